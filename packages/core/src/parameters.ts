import { BadRequest } from './errors';

/** Parses the parameters of a query or a form. Their number is checked first. */
export function parseParameters(text: string, most: number): URLSearchParams {
  if (text.length >= most && text !== '' && text.split('&', most + 1).length > most) throw tooManyParameters(most);
  return new URLSearchParams(`?${text}`);
}

export function tooManyParameters(most: number): BadRequest {
  return new BadRequest(`A request can have at most ${String(most)} parameters.`);
}
