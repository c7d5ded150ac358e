import {
  EVERYTHING,
  isAnnotation,
  type Condition,
  type Field,
  type Model,
  type Operand,
  type Relation,
  type Value,
  type Visibility,
  type ZoneOffset,
} from '../../query';
import type { Expression } from './dialects/dialect';
import type { SqlWriter } from './sql-writer';
import { hopsOf, storageOf } from './storage';

/** SQLite counts each AND or OR in a chain as a level of nesting, and allows 1,000 levels. */
const MAX_CHAIN_LENGTH = 100;

/**
 * Builds the SQL for `condition` on the table `alias`. Relations become subqueries instead of joins, so no row can
 * appear twice.
 */
export function whereSql(sql: SqlWriter, alias: string, condition: Condition): string {
  const { dialect, bind } = sql;
  switch (condition.kind) {
    case 'and':
    case 'or':
      return (
        (condition.kind === 'or' ? sharedExistsSql(sql, alias, condition.parts) : undefined) ??
        joinSql(
          condition.kind,
          condition.parts.map((part) => whereSql(sql, alias, part)),
        )
      );
    case 'not':
      return negate(condition.part, whereSql(sql, alias, condition.part));
    case 'some':
      return existsSql(sql, alias, condition.relation, condition.where);
    case 'null':
      return `${sql.field(alias, condition.field).sql} IS NULL`;
    case 'text':
      return dialect.hasText(sql.field(alias, condition.field), condition, bind);
    case 'compare': {
      const { field, comparison, value } = condition;
      const part = partSql(sql, alias, condition);
      if (part) return `${part} ${comparison} ${dialect.number(value, bind)}`;
      return dialect.compare(sql.field(alias, field), comparison, toStoredChoice(field, value), bind);
    }
    case 'in': {
      const { field, values } = condition;
      const part = partSql(sql, alias, condition);
      if (part) return `${part} IN (${values.map((value) => dialect.number(value, bind)).join(', ')})`;
      return dialect.isIn(
        sql.field(alias, field),
        values.map((value) => toStoredChoice(field, value)),
        bind,
      );
    }
  }
}

/** The condition that the scope of `model` puts on the table `alias`, if it hides any row. */
export function scopeSql(sql: SqlWriter, alias: string, model: Model, visibility?: Visibility): string | undefined {
  const condition = visibility?.isScoped(model) ? visibility.of(model) : EVERYTHING;
  return condition === EVERYTHING ? undefined : whereSql(sql, alias, condition);
}

/** Whether `condition` tests only columns of its own table. */
export function isLocal(condition: Condition): boolean {
  if (condition.kind === 'some') return false;
  if (condition.kind === 'not') return isLocal(condition.part);
  return 'parts' in condition
    ? condition.parts.every(isLocal)
    : !isAnnotation(condition.field) && !storageOf(condition.field).expression;
}

export function joinSql(connector: 'and' | 'or', parts: readonly string[]): string {
  if (parts.length === 0) return connector === 'and' ? '1 = 1' : '1 = 0';
  if (parts.length <= MAX_CHAIN_LENGTH) return `(${parts.join(` ${connector.toUpperCase()} `)})`;
  const half = parts.length >> 1;
  return joinSql(connector, [joinSql(connector, parts.slice(0, half)), joinSql(connector, parts.slice(half))]);
}

/** Uses `IS NOT TRUE`, because with `NOT` a null would match neither the condition nor its negation. */
function negate({ kind }: Condition, test: string): string {
  return kind === 'some' || kind === 'null' ? `NOT (${test})` : `(${test}) IS NOT TRUE`;
}

function partSql(sql: SqlWriter, alias: string, { field, part, offsets }: Operand): string | undefined {
  if (!part) return undefined;
  const column = sql.field(alias, field);
  return sql.dialect.datePart(column, part, offsets && offsetSql(sql, column, offsets));
}

/** The database may not know a time zone by its name, so this is a binary search among its offsets. */
function offsetSql(sql: SqlWriter, column: Expression, offsets: readonly ZoneOffset[]): string {
  const [earlier, later] = [offsets.slice(0, offsets.length >> 1), offsets.slice(offsets.length >> 1)];
  const { from = new Date(0), seconds = 0 } = later[0] ?? {};
  if (earlier.length === 0) return String(seconds);
  const isEarlier = sql.dialect.compare(column, '<', from, sql.bind);
  return `CASE WHEN ${isEarlier} THEN ${offsetSql(sql, column, earlier)} ELSE ${offsetSql(sql, column, later)} END`;
}

function existsSql(sql: SqlWriter, parent: string, relation: Relation, where: Condition): string {
  const { tables, links, alias } = sql.follow(parent, hopsOf(relation));
  return `EXISTS (SELECT 1 FROM ${tables.join(', ')} WHERE ${[...links, whereSql(sql, alias, where)].join(' AND ')})`;
}

/**
 * Builds one subquery for `alternatives`, if they all test the same to-one relations, as a list of composite keys does.
 * With a subquery for each, PostgreSQL takes minutes to compile a few hundred.
 */
function sharedExistsSql(sql: SqlWriter, parent: string, alternatives: readonly Condition[]): string | undefined {
  const relationOf = (test: Condition | undefined): Relation | undefined =>
    test?.kind === 'some' && !test.relation.many ? test.relation : undefined;
  const testLists = alternatives.map((alternative) => (alternative.kind === 'and' ? alternative.parts : [alternative]));
  const relations = (testLists[0] ?? []).map(relationOf);
  const isAlike = (tests: readonly Condition[]): boolean =>
    tests.length === relations.length && tests.every((test, index) => relationOf(test) === relations[index]);
  if (!relations.some(Boolean) || !testLists.every(isAlike)) return undefined;

  const joins = relations.map((relation) => relation && sql.follow(parent, hopsOf(relation)));
  const testSql = (test: Condition, index: number): string =>
    test.kind === 'some' && joins[index] ? whereSql(sql, joins[index].alias, test.where) : whereSql(sql, parent, test);
  const either = joinSql(
    'or',
    testLists.map((tests) => joinSql('and', tests.map(testSql))),
  );
  const [tables, links] = [joins.flatMap((join) => join?.tables ?? []), joins.flatMap((join) => join?.links ?? [])];
  return `EXISTS (SELECT 1 FROM ${tables.join(', ')} WHERE ${[...links, either].join(' AND ')})`;
}

function toStoredChoice(field: Field, value: Value): Value {
  const { storedChoices } = storageOf(field);
  return storedChoices && Object.hasOwn(storedChoices, String(value)) ? (storedChoices[String(value)] ?? value) : value;
}
