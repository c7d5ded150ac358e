import {
  forbiddenValuesMessage,
  gettext,
  labelOf,
  noSuchRowMessage,
  notUnique,
  ProtectedError,
  ValidationError,
  WriteConflict,
  WriteForbidden,
  type Changes,
  type Model,
} from '../../query';
import { storageOf } from './storage';

/** The properties that the PostgreSQL, MySQL and SQLite drivers set on the error of a failed query. */
export type DriverError = Readonly<
  Partial<Record<'code' | 'message' | 'detail' | 'where' | 'constraint' | 'column' | 'table', string | undefined>>
>;

/** A model that can map the column and constraint names in a database error to its own members. */
export interface ConstraintNames extends Model {
  readonly table: readonly string[];
  memberOfColumn(columnName: string): string | undefined;
  columnsOfConstraint(name: string): readonly string[] | undefined;
}

const UNIQUE = /^(23505|ER_DUP_ENTRY|SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY))$/;
const FOREIGN_KEY = /^(23503|23001|ER_(ROW_IS_REFERENCED|NO_REFERENCED_ROW)(_2)?|SQLITE_CONSTRAINT_FOREIGNKEY)$/;
const NOT_NULL = /^(23502|ER_BAD_NULL_ERROR|ER_NO_DEFAULT_FOR_FIELD|SQLITE_CONSTRAINT_NOTNULL)$/;
const EXCLUSION = '23P01';
/** An error that a trigger raises. Its text is the schema's own, so it is not shown to the client. */
const RAISED = /^(P0001|23000|ER_SIGNAL_EXCEPTION|SQLITE_CONSTRAINT_TRIGGER)$/;
/** A deadlock, or a serialization failure. */
const CONFLICT = /^(40P01|40001|ER_LOCK_DEADLOCK|ER_CHECKREAD)$/;
/** A failed CHECK constraint, or a value that is invalid for its column's type. */
const INVALID_VALUE =
  /^(23514|22...|428C9|54000|WARN_DATA_TRUNCATED|SQLITE_CONSTRAINT_CHECK|ER_(CHECK_CONSTRAINT_VIOLATED|CANT_CREATE_GEOMETRY_OBJECT|DATA_TOO_LONG|TRUNCATED_WRONG_VALUE\w*|WARN_DATA_OUT_OF_RANGE))$/;
/** PostgreSQL's context for a parameter that it cannot parse. For `tsvector` and others, the code is a syntax error. */
const INVALID_PARAMETER = /portal .*parameter \$\d+/;
/** MySQL's error for a character that its column cannot hold, in the CASE that updates several rows. */
const INVALID_CHARACTER = /^Illegal mix of collations .* for operation 'case'/;
/** The same in a prepared statement. It names no column. */
const UNCONVERTIBLE_PARAMETER = /^Conversion from collation .* impossible for parameter/;

/** Converts a constraint violation to a `ValidationError` or `ProtectedError`. Returns other errors unchanged. */
export function translateConstraintError(
  error: unknown,
  driverError: DriverError,
  model: ConstraintNames,
  deleting: boolean,
): unknown {
  const options = { cause: error };
  if (isUniqueViolation(driverError)) {
    const names = uniqueColumns(driverError, model).flatMap((column) => model.memberOfColumn(column) ?? []);
    return notUnique(model, [...new Set(names)], options);
  }
  if (!deleting && NOT_NULL.test(driverError.code ?? ''))
    return columnError(driverError, model, gettext('This field is required.'), options);
  if (
    INVALID_VALUE.test(driverError.code ?? '') ||
    INVALID_PARAMETER.test(driverError.where ?? '') ||
    INVALID_CHARACTER.test(driverError.message ?? '') ||
    /^CONSTRAINT .* failed/.test(driverError.message ?? '')
  ) {
    return columnError(driverError, model, gettext('The database does not accept this value.'), options);
  }
  if (driverError.code === EXCLUSION)
    return new ValidationError(
      gettext('These values conflict with those of another {model}.', { model: model.name ?? gettext('row') }),
      options,
    );
  if (!isForeignKeyViolation(driverError)) return error;
  if (deleting)
    return new ProtectedError(
      gettext('This {model} cannot be deleted, because other rows refer to it.', { model: labelOf(model) }),
      options,
    );
  const member = model.memberOfColumn(foreignKeyColumn(driverError) ?? '');
  return new ValidationError(
    member ? { [member]: noSuchRowMessage() } : gettext('A row that this one refers to does not exist.'),
    options,
  );
}

/** Every character set has ASCII. So if only one column is given other characters, that is the one which refused them. */
export function withBlamedColumn(driverError: DriverError, changes: readonly Changes[]): DriverError {
  if (!UNCONVERTIBLE_PARAMETER.test(driverError.message ?? '')) return driverError;
  const suspects = changes
    .flatMap(({ fields }) => [...fields])
    .filter(([, value]) => typeof value === 'string' && /\P{ASCII}/u.test(value));
  const [column, other] = new Set(suspects.map(([field]) => storageOf(field).columnName));
  return other === undefined ? { ...driverError, column } : driverError;
}

export function isUniqueViolation({ code = '' }: DriverError): boolean {
  return UNIQUE.test(code);
}

/** SQLite reports ON DELETE RESTRICT with the error code of a trigger. */
export function isForeignKeyViolation({ code = '', message }: DriverError): boolean {
  return FOREIGN_KEY.test(code) || message === 'FOREIGN KEY constraint failed';
}

/** The client error for a refusal that is not about a constraint: a deadlock, a policy or a trigger. */
export function translateRefusal(error: unknown, { code = '', message = '' }: DriverError): Error | undefined {
  const options = { cause: error };
  if (CONFLICT.test(code))
    return new WriteConflict(gettext('Another request changed the same rows. Nothing was stored: try again.'), options);
  // The same code also means a missing GRANT, which is not the client's fault.
  if (code === '42501' && message.includes('row-level security'))
    return new WriteForbidden(forbiddenValuesMessage(), options);
  return RAISED.test(code)
    ? new ValidationError(gettext('The database does not accept this change.'), options)
    : undefined;
}

function columnError(
  { column, message = '' }: DriverError,
  model: ConstraintNames,
  text: string,
  options: ErrorOptions,
): ValidationError {
  const name =
    column ?? /(?:(?:column|field) (?:`.*`\.)?['`]|NOT NULL constraint failed: .*\.)([^'`]+)/i.exec(message)?.[1];
  const member = name && model.memberOfColumn(name);
  return new ValidationError(member ? { [member]: text } : text, options);
}

/** The last column of a foreign key whose row is missing. Those before it are often shared, as a tenant is. */
function foreignKeyColumn({ message = '', detail = '' }: DriverError): string | undefined {
  const listed =
    /^Key \((.+?)\)=.* is not present/s.exec(detail) ?? /a child row.* FOREIGN KEY \((.+?)\)/.exec(message);
  return listed?.[1]?.split(', ').at(-1)?.replace(/["`]/g, '');
}

function uniqueColumns(
  { message = '', detail = '', constraint }: DriverError,
  model: ConstraintNames,
): readonly string[] {
  const name = constraint ?? /for key '(?:[^']*\.)?([^']+)'$/.exec(message)?.[1];
  // The model may not know a constraint that a migration created. PostgreSQL and SQLite list its columns in the error,
  // and MySQL names it after its first column.
  const listed = /\((.+?)\)=\(/.exec(detail)?.[1] ?? /^UNIQUE constraint failed: (.+)/.exec(message)?.[1] ?? name ?? '';
  const names = listed
    .split(', ')
    .map((column) => column.replace(`${String(model.table.at(-1))}.`, '').replaceAll('"', ''));
  return model.columnsOfConstraint(name ?? '') ?? names;
}
