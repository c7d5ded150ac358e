import { STATUS_CODES } from 'node:http';
import { DataReply } from '../../core';
import { listErrors, ValidationError } from '../../query';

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
  const problem = { type: 'about:blank', title: STATUS_CODES[status], status, detail: error.message };
  const errors = error instanceof ValidationError ? listErrors(error.errors) : undefined;
  const data = { ...problem, errors: errors?.map(([path, detail]) => ({ detail, pointer: pointerTo(path) })) };
  return new DataReply(data, { status, headers: { ...headers, 'Content-Type': 'application/problem+json' } });
}

function pointerTo(path: readonly string[]): string {
  return `#${path.map((name) => `/${encodeURIComponent(name.replaceAll('~', '~0').replaceAll('/', '~1'))}`).join('')}`;
}
