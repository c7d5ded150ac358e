import { BadRequest } from './errors';

/** The parameters of a query or a form. They are counted before they are parsed. */
export function parseParameters(text: string, most: number): URLSearchParams {
  if (text.length >= most && text !== '' && text.split('&', most + 1).length > most) throw tooManyParameters(most);
  return new URLSearchParams(`?${text}`);
}

export function tooManyParameters(most: number): BadRequest {
  return new BadRequest(`A request can have at most ${String(most)} parameters.`);
}
