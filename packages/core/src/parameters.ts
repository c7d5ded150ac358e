import { gettext } from '../../query';
import { BadRequest } from './errors';

/** Parses the parameters of a query or a form. Their number is checked first. */
export function parseParameters(text: string, max: number): URLSearchParams {
  if (text.length >= max && text !== '' && text.split('&', max + 1).length > max) throw tooManyParameters(max);
  return new URLSearchParams(`?${text}`);
}

export function tooManyParameters(max: number): BadRequest {
  return new BadRequest(gettext('A request can have at most {count} parameters.', { count: max }));
}
