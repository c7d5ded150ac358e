import { STATUS_CODES } from 'node:http';
import { clientErrorFor, gettext, printable } from '../../query';

/** An error with an HTTP status. It has the properties that Express's error handlers read. */
export class HttpError extends Error {
  override name = this.constructor.name;
  readonly statusCode: number;
  /** Whether the message is meant for the client. */
  readonly expose: boolean;
  /** Headers to send with the error response. */
  readonly headers: Record<string, string> = {};

  constructor(
    readonly status: number,
    message = statusPhrase(status),
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.statusCode = status;
    this.expose = status < 500;
  }
}

/** 400: the request is malformed. */
export class BadRequest extends HttpError {
  constructor(message?: string, options?: ErrorOptions) {
    super(400, message, options);
  }
}

/** 403: the user may not do this. */
export class PermissionDenied extends HttpError {
  constructor(message = gettext('You do not have permission to do this.'), options?: ErrorOptions) {
    super(403, message, options);
  }
}

/** The user must sign in. It results in 403, or in a redirect to `loginUrl` if there is one. */
export class NotAuthenticated extends PermissionDenied {
  constructor(message = gettext('You must sign in to do this.'), options?: ErrorOptions) {
    super(message, options);
  }
}

/** The request has invalid credentials. */
export class AuthenticationFailed extends NotAuthenticated {
  constructor(message = gettext('The credentials are not valid.'), options?: ErrorOptions) {
    super(message, options);
  }
}

/** 404: the resource does not exist, or this user may not see it. */
export class NotFound extends HttpError {
  constructor(message?: string, options?: ErrorOptions) {
    super(404, message, options);
  }
}

/** 405: the view has no handler for the method. */
export class MethodNotAllowed extends HttpError {
  constructor(allowed: readonly string[]) {
    super(405);
    this.headers.Allow = allowed.join(', ');
  }
}

/** 429: the client has sent too many requests. */
export class Throttled extends HttpError {
  constructor(seconds: number) {
    super(429, gettext('Too many requests. Try again in {count} seconds.', { count: Math.ceil(seconds) }));
    this.headers['Retry-After'] = String(Math.ceil(seconds));
  }
}

/** Returns the reason phrase of `status`, such as "Not Found", in the language of the request. */
export function statusPhrase(status: number): string | undefined {
  const phrase = STATUS_CODES[status];
  return phrase && gettext(phrase);
}

/** Wraps a thrown non-object, because Express would not treat `next(undefined)` or `next('route')` as an error. */
export function asError(thrown: unknown): Error {
  if (typeof thrown === 'object' && thrown !== null) return clientErrorFor(thrown as Error);
  return new Error(
    `A view threw ${typeof thrown === 'string' ? `"${printable(thrown)}"` : typeof thrown}, not an error.`,
  );
}
