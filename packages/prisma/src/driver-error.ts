import { isRecord } from '../../query';
import type { DriverError } from '../../sql';

/** Maps Prisma error codes to PostgreSQL error codes. */
const CODES: Record<string, string> = {
  P2000: '22001',
  P2002: '23505',
  P2003: '23503',
  P2004: '23514',
  P2007: '22000',
  P2011: '23502',
  P2014: '23503',
  P2020: '22003',
  P2034: '40001',
};

interface AdapterError {
  readonly originalCode?: string;
  readonly originalMessage?: string;
  readonly constraint?: { readonly fields?: string[]; readonly index?: string };
  readonly column?: string;
}

/** Extracts the driver's error from Prisma's. */
export function driverErrorOf(error: unknown): DriverError {
  const {
    code = '',
    meta,
    name,
    cause,
  } = Object(error) as {
    code?: string;
    name?: string;
    cause?: unknown;
    meta?: { driverAdapterError?: { cause?: unknown } };
  };
  const adapterError = name === 'DriverAdapterError' ? cause : meta?.driverAdapterError?.cause;
  const {
    originalCode,
    originalMessage: message,
    constraint,
    column,
  }: AdapterError = isRecord(adapterError) ? adapterError : {};
  const fields = constraint?.fields?.join(', ');
  return {
    code: CODES[code] ?? originalCode,
    message,
    constraint: constraint?.index,
    detail: fields && `(${fields})=(`,
    column: column ?? fields,
  };
}
