import { STATUS_CODES } from 'node:http';
import {
  AuthenticationFailed,
  DataReply,
  HttpError,
  NotAuthenticated,
  Reply,
  statusPhrase,
  synchronous,
  type APIError,
  type ExceptionHandler,
  type View,
} from '../../core';
import { listErrors, ProtectedError, ValidationError } from '../../query';

/** The codes that DRF has for a status. Any other is its reason phrase, as in `precondition_failed`. */
const CODES: Partial<Record<number, string>> = {
  400: 'parse_error',
  401: 'not_authenticated',
  403: 'permission_denied',
  429: 'throttled',
};

interface ClientError extends Error {
  readonly status: number;
  readonly headers?: Record<string, string>;
}

/** `expose` distinguishes our errors and http-errors from an HTTP client's error, whose status is another server's. */
export function isClientError(error: Error): error is ClientError {
  const { status, expose } = error as { status?: unknown; expose?: unknown };
  return expose === true && typeof status === 'number' && status >= 400 && status < 500;
}

/** Formats an error as DRF does: the messages of each field, or a `detail`. */
export function errorReply(error: ClientError): DataReply {
  const { status, headers, message } = error;
  return new DataReply(error instanceof ValidationError ? error.errors : { detail: message }, { status, headers });
}

/** Formats an error as RFC 9457 problem details. Each field error has a JSON Pointer. */
export function problemReply(error: ClientError): DataReply {
  const { status, headers } = error;
  const problem = { type: 'about:blank', title: statusPhrase(status), status, detail: error.message };
  const errors = error instanceof ValidationError ? listErrors(error.errors) : undefined;
  const data = { ...problem, errors: errors?.map(([path, detail]) => ({ detail, pointer: pointerTo(path) })) };
  return new DataReply(data, { status, headers: { ...headers, 'Content-Type': 'application/problem+json' } });
}

/** The reply that an app's `exceptionHandler` makes of `error`. It keeps the status and the headers that it does not set. */
export function handledReply(handler: ExceptionHandler, error: ClientError, view: View): Reply | undefined {
  const result = synchronous(handler(apiErrorOf(error), view), view, 'exceptionHandler');
  if (result === undefined) return undefined;
  const reply = result instanceof Reply ? result : new DataReply(result);
  if (reply.status === 200) reply.status = error.status;
  Object.assign(reply.headers, { ...error.headers, ...reply.headers });
  return reply;
}

function apiErrorOf(cause: ClientError): APIError {
  const { status, message } = cause;
  const code = codeOf(cause);
  const errors =
    cause instanceof ValidationError
      ? listErrors(cause.errors).map(([path, text, own]) => ({
          field: path.join('.') || null,
          message: text,
          code: own,
        }))
      : [{ field: null, message, code }];
  return { status, code, message, errors, cause };
}

function codeOf(error: ClientError): string {
  const { status, cause, code } = error as ClientError & { code?: unknown };
  if (error instanceof HttpError && typeof code === 'string') return code;
  if (error instanceof ValidationError) return 'invalid';
  if (error instanceof ProtectedError) return 'protected';
  // A 401 is made from the error that the authenticator threw.
  if ([error, cause].some((one) => one instanceof AuthenticationFailed)) return 'authentication_failed';
  if (error instanceof NotAuthenticated) return 'not_authenticated';
  return CODES[status] ?? (STATUS_CODES[status] ?? 'error').toLowerCase().replace(/\W+/g, '_');
}

function pointerTo(path: readonly string[]): string {
  return `#${path.map((name) => `/${encodeURIComponent(name.replaceAll('~', '~0').replaceAll('/', '~1'))}`).join('')}`;
}
