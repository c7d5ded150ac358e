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

/** The driver adapter gives MySQL's errors by number, and Prisma has no code for them in raw SQL. */
const MYSQL_CODES: Record<string, string> = {
  1020: 'ER_CHECKREAD',
  1048: 'ER_BAD_NULL_ERROR',
  1062: 'ER_DUP_ENTRY',
  1213: 'ER_LOCK_DEADLOCK',
  1264: 'ER_WARN_DATA_OUT_OF_RANGE',
  1265: 'WARN_DATA_TRUNCATED',
  1292: 'ER_TRUNCATED_WRONG_VALUE',
  1364: 'ER_NO_DEFAULT_FOR_FIELD',
  1366: 'ER_TRUNCATED_WRONG_VALUE_FOR_FIELD',
  1406: 'ER_DATA_TOO_LONG',
  1416: 'ER_CANT_CREATE_GEOMETRY_OBJECT',
  1451: 'ER_ROW_IS_REFERENCED_2',
  1452: 'ER_NO_REFERENCED_ROW_2',
  1644: 'ER_SIGNAL_EXCEPTION',
  3819: 'ER_CHECK_CONSTRAINT_VIOLATED',
  3988: 'ER_TRUNCATED_WRONG_VALUE',
};

/** The driver adapter of libSQL gives them by number too, and starts its message with the general code. */
const LIBSQL_PREFIX = /^SQLITE_CONSTRAINT\w*: /;
const LIBSQL_CODES: Record<string, string> = {
  275: 'SQLITE_CONSTRAINT_CHECK',
  787: 'SQLITE_CONSTRAINT_FOREIGNKEY',
  1299: 'SQLITE_CONSTRAINT_NOTNULL',
  1555: 'SQLITE_CONSTRAINT_PRIMARYKEY',
  1811: 'SQLITE_CONSTRAINT_TRIGGER',
  2067: 'SQLITE_CONSTRAINT_UNIQUE',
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
    originalCode = code,
    originalMessage: message,
    constraint,
    column,
  }: AdapterError = isRecord(adapterError) ? adapterError : {};
  const fields = constraint?.fields?.join(', ');
  const byNumber = LIBSQL_PREFIX.test(message ?? '') ? LIBSQL_CODES : MYSQL_CODES;
  return {
    code: byNumber[originalCode] ?? CODES[code] ?? originalCode,
    message: message?.replace(LIBSQL_PREFIX, ''),
    constraint: constraint?.index,
    detail: fields && `(${fields})=(`,
    column: column ?? fields,
  };
}
