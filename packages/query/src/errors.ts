/** A mistake of the programmer. The message says where it is, what is wrong and how to mend it. */
export class ImproperlyConfigured extends Error {
  override name = 'ImproperlyConfigured';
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

type Messages = string | readonly string[];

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
  readonly errors: Readonly<Record<string, readonly string[]>>;

  constructor(detail: Messages | Readonly<Record<string, Messages>>, options?: ErrorOptions) {
    const byField = isMessages(detail) ? { [NON_FIELD_ERRORS]: detail } : detail;
    const entries = Object.entries(byField).map(([field, messages]) => [field, [messages].flat()] as const);
    const lines = entries.map(
      ([field, messages]) => (field === NON_FIELD_ERRORS ? '' : `${field}: `) + messages.join(' '),
    );
    super(lines.join(' '), options);
    this.errors = Object.fromEntries(entries);
  }
}

function isMessages(detail: unknown): detail is Messages {
  return typeof detail === 'string' || Array.isArray(detail);
}
