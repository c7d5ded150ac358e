// The SQL of writes, for what an ORM's own methods cannot do in one statement.
import { totalOrdering } from '../../../query';
import { Select } from '../select';
import type { SqlWriter } from '../sql-writer';
import type { SqlField } from '../storage';
import { matchingKeys, type Values } from '../tables/rows';
import { whereSql } from '../where';
import type { LockPurpose } from './locked-rows';
import type { Matching, RowUpdate } from './orm';
import type { StoredModel } from './stored-model';

/** Returns the SQL of a value for a column, as the ORM would store it. */
type ValueSql = (field: SqlField, value: unknown) => string;

/** Each of `rows` has the SQL of a value for each of `fields`. */
export function insertSql(
  sql: SqlWriter,
  model: StoredModel,
  fields: readonly SqlField[],
  rows: readonly (readonly string[])[],
): string {
  const names = fields.map(({ columnName }) => sql.dialect.escape(columnName));
  return `INSERT INTO ${sql.table(model)} (${names.join(', ')}) VALUES (${rows.map((row) => row.join(', ')).join('), (')})`;
}

export function updateSql(
  sql: SqlWriter,
  model: StoredModel,
  assignments: ReadonlyMap<SqlField, string>,
  where: string,
): string {
  const set = [...assignments].map(([{ columnName }, value]) => `${sql.dialect.escape(columnName)} = ${value}`);
  return `UPDATE ${sql.table(model)} SET ${set.join(', ')} WHERE ${where}`;
}

export function deleteSql(sql: SqlWriter, model: StoredModel, rows: Matching): string {
  return `DELETE FROM ${sql.table(model)} WHERE ${matchingSql(sql, model, rows, 'delete')}`;
}

/** As `matchingSql`, for the keys of the `rows` of an update. */
export function rowsSql(sql: SqlWriter, model: StoredModel, rows: readonly RowUpdate[]): string {
  const keys = rows.map(({ key }) => key);
  return matchingSql(sql, model, { where: matchingKeys(model.key, keys) }, 'update');
}

/** The condition of a statement that writes `rows`, in which the table has no alias. */
export function matchingSql(
  sql: SqlWriter,
  model: StoredModel,
  { where, needsLock }: Matching,
  purpose: LockPurpose,
): string {
  const test = whereSql(sql, model.table.at(-1) ?? '', where);
  const lock = needsLock && sql.dialect.locks?.[purpose];
  if (!lock) return test;
  const rows = new Select(sql, model).where(where);
  rows.orderAndSlice(totalOrdering(model, []));
  // The first test is always true. It runs once, before the scan, and is there only to take the locks.
  return `(SELECT COUNT(*) FROM (${String(rows)} ${lock}) locked) >= 0 AND ${test}`;
}

/** The assignments that give every row the same `values`. */
export function sameAssignments(values: Values, valueSql: ValueSql): Map<SqlField, string> {
  const assignments = new Map<SqlField, string>();
  for (const [field, value] of values) assignments.set(field, valueSql(field, value));
  return assignments;
}

/** Returns the new value of each column that `rows` change. Where they differ, that is a CASE on the key. */
export function assignmentsOf(
  sql: SqlWriter,
  model: StoredModel,
  rows: readonly RowUpdate[],
  valueSql: ValueSql,
): Map<SqlField, string> {
  const [only] = rows;
  if (only && rows.length === 1) return sameAssignments(only.values, valueSql);
  const tests: string[] = [];
  const assignmentOf = (field: SqlField): string => {
    const first = rows[0]?.values.get(field);
    if (rows.every(({ values }) => values.has(field) && values.get(field) === first)) return valueSql(field, first);
    const cases = rows.flatMap((row, index) =>
      row.values.has(field)
        ? `WHEN ${(tests[index] ??= rowsSql(sql, model, [row]))} THEN ${valueSql(field, row.values.get(field))}`
        : [],
    );
    // The ELSE also tells PostgreSQL the type of the parameters.
    return `CASE ${cases.join(' ')} ELSE ${sql.dialect.escape(field.columnName)} END`;
  };
  const fields = new Set(rows.flatMap(({ values }) => [...values.keys()]));
  return new Map(Array.from(fields, (field) => [field, assignmentOf(field)]));
}
