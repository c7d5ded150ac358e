import { notUnique, ProtectedError, ValidationError } from '../../query';
import type { ColumnMetadata } from './column-type';
import type { EntityModel } from './entity-model';

/** What the drivers of the three databases say about a failed query. */
interface DriverError {
  readonly code?: string;
  readonly message?: string;
  readonly detail?: string;
  readonly constraint?: string;
  readonly column?: string;
}

const UNIQUE = /^(23505|ER_DUP_ENTRY|SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY))$/;
const FOREIGN_KEY = /^(23503|23001|ER_(ROW_IS_REFERENCED|NO_REFERENCED_ROW)(_2)?|SQLITE_CONSTRAINT_FOREIGNKEY)$/;
const NOT_NULL = /^(23502|ER_BAD_NULL_ERROR|ER_NO_DEFAULT_FOR_FIELD|SQLITE_CONSTRAINT_NOTNULL)$/;
/** A CHECK, or a value that the type of its column does not take. */
const REFUSED =
  /^(23514|22...|54000|WARN_DATA_TRUNCATED|SQLITE_CONSTRAINT_CHECK|ER_(CHECK_CONSTRAINT_VIOLATED|DATA_TOO_LONG|TRUNCATED_WRONG_VALUE\w*|WARN_DATA_OUT_OF_RANGE))$/;

/** The error that an app can act on when `error` is a broken constraint; else `error` itself. */
export function explainConstraint(error: unknown, model: EntityModel, deleting: boolean): unknown {
  const fault = (error as { driverError?: DriverError } | undefined)?.driverError ?? {};
  const options = { cause: error };
  if (UNIQUE.test(fault.code ?? '')) {
    return notUnique(
      model,
      [...new Set(uniqueColumns(fault, model).map((column) => model.nameOfColumn(column)))],
      options,
    );
  }
  if (!deleting && NOT_NULL.test(fault.code ?? ''))
    return faultOfColumn(fault, model, 'This field is required.', options);
  if (REFUSED.test(fault.code ?? '') || /^CONSTRAINT .* failed/.test(fault.message ?? '')) {
    return faultOfColumn(fault, model, 'The database does not accept this value.', options);
  }
  // SQLite reports ON DELETE RESTRICT under the code of a trigger.
  if (!FOREIGN_KEY.test(fault.code ?? '') && fault.message !== 'FOREIGN KEY constraint failed') return error;
  if (deleting)
    return new ProtectedError(`This ${model.name} cannot be deleted, because other rows refer to it.`, options);
  return new ValidationError('A row that this one refers to does not exist.', options);
}

function faultOfColumn(
  { column, message = '' }: DriverError,
  model: EntityModel,
  text: string,
  options: ErrorOptions,
): ValidationError {
  const name =
    column ?? /(?:(?:column|field) (?:`.*`\.)?['`]|NOT NULL constraint failed: .*\.)([^'`]+)/i.exec(message)?.[1];
  const found = model.metadata.columns.find((candidate) => candidate.databaseName === name);
  return new ValidationError(found ? { [model.nameOfColumn(found)]: text } : text, options);
}

function uniqueColumns(
  { message = '', detail = '', constraint }: DriverError,
  { metadata }: EntityModel,
): ColumnMetadata[] {
  const name = constraint ?? /for key '(?:[^']*\.)?([^']+)'$/.exec(message)?.[1];
  if (name === 'PRIMARY') return metadata.primaryColumns;
  const declared = [...metadata.uniques, ...metadata.indices].find((candidate) => candidate.name === name);
  if (declared) return declared.columns;

  // A constraint that a migration made: PostgreSQL and SQLite list its columns, and MySQL names it after the first.
  const listed = /\((.+?)\)=\(/.exec(detail)?.[1] ?? /^UNIQUE constraint failed: (.+)/.exec(message)?.[1] ?? name ?? '';
  const names = listed.split(', ').map((column) => column.replace(`${metadata.tableName}.`, '').replaceAll('"', ''));
  return metadata.columns.filter((column) => names.includes(column.databaseName));
}
