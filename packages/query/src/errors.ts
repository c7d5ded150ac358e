import { printable } from './printable';

/** A mistake of the programmer. The message says where it is, what is wrong and how to mend it. */
export class ImproperlyConfigured extends Error {
  override name = 'ImproperlyConfigured';

  constructor(message = '', options?: ErrorOptions) {
    super(printable(message), options);
  }
}

/** `get()` found no row. Use `getObjectOr404` where that should be a 404. */
export class DoesNotExist extends Error {
  override name = 'DoesNotExist';
}

/** `get()` found more than one row. */
export class MultipleObjectsReturned extends Error {
  override name = 'MultipleObjectsReturned';
}

/** A row cannot be deleted, because other rows refer to it. */
export class ProtectedError extends Error {
  override name = 'ProtectedError';
  readonly status = 409;
  readonly statusCode = 409;
  readonly expose = true;
}

/** The key of the errors that belong to no single field. */
export const NON_FIELD_ERRORS = 'non_field_errors';

/** What is wrong with one value: its messages, or the errors of its parts by name or by index. */
export type ErrorDetail = readonly string[] | ErrorsByField;

/** What is wrong with each field, by its name. */
export interface ErrorsByField {
  readonly [field: string]: ErrorDetail;
}

type Texts = string | readonly string[];

/**
 * Values that cannot be accepted.
 *
 * @example throw new ValidationError({ title: 'Give the book a title.' });
 */
export class ValidationError extends Error {
  override name = 'ValidationError';
  readonly status = 400;
  readonly statusCode = 400;
  readonly expose = true;

  /** The messages of each field. Those of no single field are under `non_field_errors`. */
  readonly errors: ErrorsByField;

  constructor(detail: Texts | Readonly<Record<string, string | ErrorDetail>>, options?: ErrorOptions) {
    const entries = Object.entries(isTexts(detail) ? { [NON_FIELD_ERRORS]: detail } : detail);
    const errors = Object.fromEntries(
      entries.map(([field, inner]) => [field, typeof inner === 'string' ? [inner] : inner]),
    );
    const lines = listErrors(errors).map(([path, message]) => (path.length > 0 ? `${path.join('.')}: ` : '') + message);
    super(printable(lines.slice(0, 10).join(' ')), options);
    this.errors = errors;
  }
}

/** Each message in `detail`, with the names that lead to it. */
export function listErrors(
  detail: ErrorDetail,
  path: readonly string[] = [],
): [path: readonly string[], message: string][] {
  if (isTexts(detail)) return [detail].flat().map((message) => [path, message]);
  return Object.entries(detail).flatMap(([name, inner]) =>
    listErrors(inner, name === NON_FIELD_ERRORS ? path : [...path, name]),
  );
}

function isTexts(detail: unknown): detail is Texts {
  return typeof detail === 'string' || Array.isArray(detail);
}
