import type { DriverError } from '../../sql';

/** Extracts the driver's error from Drizzle's. */
export function driverErrorOf(error: unknown): DriverError {
  const { cause } = Object(error) as { cause?: unknown };
  const driverError = Object(
    ((error as Error | undefined)?.message ?? '').startsWith('Failed query') ? cause : error,
  ) as DriverError & { constraint_name?: string; column_name?: string; table_name?: string };
  const {
    code,
    message,
    detail,
    where,
    constraint = driverError.constraint_name,
    column = driverError.column_name,
    table = driverError.table_name,
  } = driverError;
  return { code, message, detail, where, constraint, column, table };
}
