import {
  EVERYTHING,
  ImproperlyConfigured,
  isAnnotation,
  labelOf,
  type Column,
  type ColumnTest,
  type Condition,
  type Field,
  type Model,
  type Operand,
  type Rank,
  type Relation,
  type SubqueryTest,
  type Value,
  type Visibility,
  type ZoneOffset,
} from '../../query';
import type { Expression } from './dialects/dialect';
import { joinSql } from './join-sql';
import type { SqlWriter } from './sql-writer';
import { hopsOf, storageOf, type Hop } from './storage';
import { itemSql, jsonValueSql } from './structured';

/** A source whose rows our own SQL can select. */
export interface SubquerySource {
  /** Returns `undefined` if it cannot be a part of the statement of `sql`. */
  subquerySql(sql: SqlWriter, test: SubqueryTest): string | undefined;
}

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
      return relatedSql(sql, alias, condition.relation, condition.where);
    case 'null':
      return `${sql.field(alias, condition.field).sql} IS NULL`;
    case 'text':
      return dialect.hasText(sql.field(alias, condition.field), condition, bind);
    case 'regex':
      return dialect.hasPattern(sql.field(alias, condition.field), condition.pattern, bind);
    case 'columns':
      return comparisonSql(sql, alias, condition);
    case 'subquery':
      return subquerySql(sql, alias, condition);
    case 'item':
      return itemSql(sql, alias, condition);
    case 'json': {
      const value = jsonValueSql(sql, alias, condition);
      return whereSql(
        sql,
        sql.derived(() => value),
        condition.test,
      );
    }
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
  if (condition.kind === 'some' || condition.kind === 'columns' || condition.kind === 'subquery') return false;
  if (condition.kind === 'not') return isLocal(condition.part);
  return 'parts' in condition
    ? condition.parts.every(isLocal)
    : !isAnnotation(condition.field) && !storageOf(condition.field).expression;
}

export function rankSql(sql: SqlWriter, alias: string, { ranked: field, order }: Rank): string {
  const tests = order.map((value) => whereSql(sql, alias, { kind: 'compare', field, comparison: '=', value }));
  const cases = [...tests, `${sql.field(alias, field).sql} IS NOT NULL`].map(
    (test, index) => `WHEN ${test} THEN ${String(index)}`,
  );
  return `(CASE ${cases.join(' ')} END)`;
}

function comparisonSql(sql: SqlWriter, alias: string, { left, comparison, right }: ColumnTest): string {
  const operandSql = ({ relations, field }: Column): string => {
    const { tables, links, alias: last } = sql.follow(alias, relations.flatMap(hopsOf));
    const value = sql.dialect.operand(sql.field(last, field), comparison === '=');
    return tables.length === 0 ? value : `(SELECT ${value} FROM ${tables.join(', ')} WHERE ${links.join(' AND ')})`;
  };
  return `${operandSql(left)} ${comparison} ${operandSql(right)}`;
}

function subquerySql(sql: SqlWriter, alias: string, test: SubqueryTest): string {
  const select = (test.source as Partial<SubquerySource>).subquerySql?.(sql, test);
  if (select === undefined)
    throw new ImproperlyConfigured(`This queryset of ${labelOf(test.source.model)} cannot be a subquery.`, {
      cure: 'It is of another database, or only its ORM can read it. Read it first, with `toArray()`.',
    });
  const values = test.fields.map((field) => sql.dialect.operand(sql.field(alias, field), true));
  return `(${values.join(', ')}) IN (${select})`;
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
  return existsIn(tables, [...links, whereSql(sql, alias, where)]);
}

function existsIn(tables: readonly string[], tests: readonly string[]): string {
  return `EXISTS (SELECT 1 FROM ${tables.join(', ')} WHERE ${tests.join(' AND ')})`;
}

/** Tests for a related row. If `where` names those by key, the SQL lets an index on the foreign key find the rows. */
function relatedSql(sql: SqlWriter, parent: string, relation: Relation, where: Condition): string {
  const [first, ...later] = hopsOf(relation);
  const onlyPair = first?.pairs.length === 1 ? first.pairs[0] : undefined;
  const byKey = keyTestIn(where, relation.target);
  if (!first || !onlyPair || !byKey) return existsSql(sql, parent, relation, where);
  const own = sql.column(parent, onlyPair[0]);
  const isForeignKey = later.length === 0 && onlyPair[1] === storageOf(byKey.field).columnName;
  // A null in the column must give false, so that NOT gives true.
  const isSet = `${own} IS NOT NULL`;

  // Beside a test of the column, a subquery is still needed: the row that it names may be hidden or missing.
  if (isForeignKey && isOneInteger(byKey))
    return `(${columnTestSql(sql, own, byKey)} AND ${isSet} AND ${anyRowSql(sql, first, where)})`;
  if (sql.dialect.scansForExists) return `(${own} IN (${linkedValuesSql(sql, first, later, where)}) AND ${isSet})`;
  const exists = existsSql(sql, parent, relation, where);
  return isForeignKey ? `(${columnTestSql(sql, own, byKey)} AND ${exists})` : exists;
}

/** Applies `test` to `column`, in place of its own field. */
function columnTestSql(sql: SqlWriter, column: string, test: KeyTest): string {
  const alias = sql.derived(() => column);
  return whereSql(sql, alias, test);
}

/** Whether the table of `hop` has a row that meets `where`. It refers to no outer row, so it runs once. */
function anyRowSql(sql: SqlWriter, hop: Hop, where: Condition): string {
  const { tables, links, alias } = sql.follow('', [{ ...hop, pairs: [] }]);
  return existsIn(tables, [...links, whereSql(sql, alias, where)]);
}

/** Selects the join column of each row of `first` from which the `later` hops lead to a row that meets `where`. */
function linkedValuesSql(sql: SqlWriter, first: Hop, later: readonly Hop[], where: Condition): string {
  const start = sql.follow('', [{ ...first, pairs: [] }]);
  const rest = sql.follow(start.alias, later);
  const column = sql.column(start.alias, first.pairs[0]?.[1] ?? '');
  const tests = [...start.links, ...rest.links, `${column} IS NOT NULL`, whereSql(sql, rest.alias, where)];
  return `SELECT ${column} FROM ${[...start.tables, ...rest.tables].join(', ')} WHERE ${tests.join(' AND ')}`;
}

type KeyTest = Extract<Condition, { kind: 'in' | 'compare' }>;

function isOneInteger(test: KeyTest): boolean {
  return /^(integer|bigint)$/.test(test.field.type) && (test.kind === 'compare' || test.values.length === 1);
}

/** The part of `where` that lists the keys of `model`. Text is left out, since each column has its own collation. */
function keyTestIn(where: Condition, model: Model): KeyTest | undefined {
  if (where.kind === 'and') return where.parts.map((part) => keyTestIn(part, model)).find(Boolean);
  const isList = where.kind === 'in' || (where.kind === 'compare' && where.comparison === '=');
  return isList && where.field === model.key[0] && /^(integer|bigint|uuid)$/.test(where.field.type) ? where : undefined;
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
  return existsIn(tables, [...links, either]);
}

function toStoredChoice(field: Field, value: Value): Value {
  const { storedChoices } = storageOf(field);
  return storedChoices && Object.hasOwn(storedChoices, String(value)) ? (storedChoices[String(value)] ?? value) : value;
}
