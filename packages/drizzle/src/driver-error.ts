import type { DriverError } from '../../sql';

/** Extracts the driver's error from Drizzle's. */
export function driverErrorOf(error: unknown): DriverError {
  const { cause } = Object(error) as { cause?: unknown };
  const driverError = Object(
    ((error as Error | undefined)?.message ?? '').startsWith('Failed query') ? cause : error,
  ) as DriverError & { constraint_name?: string; column_name?: string; table_name?: string; extendedCode?: string };
  const {
    code,
    message,
    detail,
    where,
    constraint = driverError.constraint_name,
    column = driverError.column_name,
    table = driverError.table_name,
  } = driverError;
  // libSQL starts its message with the general code.
  const { extendedCode } = driverError;
  if (extendedCode) return { code: extendedCode, message: message?.replace(/^SQLITE_\w+: /, '') };
  return { code, message, detail, where, constraint, column, table };
}
