import { EVERYTHING, type Aggregation, type Annotation } from '../../query';
import type { Dialect } from './dialects/dialect';
import type { SqlWriter } from './sql-writer';
import { hopsOf } from './storage';
import { whereSql } from './where';

/** Each annotation is a separate subquery, so the joins of one cannot inflate the result of another. */
export function annotationSql(sql: SqlWriter, parent: string, annotation: Annotation): string {
  if (annotation.type === 'boolean')
    return `(EXISTS ${relatedSubquery(sql, parent, annotation.aggregation, () => '1')})`;
  return relatedSubquery(sql, parent, annotation.aggregation, (value) => aggregateSql(sql.dialect, annotation, value));
}

/**
 * Builds an aggregate over all the rows of a query: `parts` is selected for each row, and `combine` aggregates those.
 * An average is computed from sums and counts, because an average of per-row averages would be wrong.
 */
export function aggregateOverRows(
  sql: SqlWriter,
  alias: string,
  annotation: Annotation,
): { parts: string[]; combine(names: readonly string[]): string } {
  const { aggregation } = annotation;
  const { dialect } = sql;
  const part = (name: string): string => {
    if (aggregation.relations.length > 0)
      return relatedSubquery(sql, alias, aggregation, (value) => `${name}(${value})`);
    const value = valueSql(sql, alias, aggregation);
    // SQLite takes the first or the last date from an index only if the column is bare.
    if (name !== 'COUNT' && aggregation.where === EVERYTHING && /^(date|instant)$/.test(aggregation.field?.type ?? ''))
      return value;
    const condition = whereSql(sql, alias, aggregation.where);
    return name === 'COUNT'
      ? `CASE WHEN ${condition} AND ${value} IS NOT NULL THEN 1 ELSE 0 END`
      : `CASE WHEN ${condition} THEN ${value} END`;
  };
  if (aggregation.name === 'count') {
    const test = annotation.type === 'boolean' ? ' > 0' : '';
    return { parts: [part('COUNT')], combine: ([count]) => `COALESCE(SUM(${String(count)}), 0)${test}` };
  }
  if (aggregation.name !== 'avg')
    return {
      parts: [part(aggregation.name.toUpperCase())],
      combine: ([value = '']) => aggregateSql(dialect, annotation, value),
    };
  return {
    parts: [part('SUM'), part('COUNT')],
    combine: ([sum, count]) => `${dialect.float(`SUM(${String(sum)})`)} / NULLIF(SUM(${String(count)}), 0)`,
  };
}

function relatedSubquery(
  sql: SqlWriter,
  parent: string,
  aggregation: Aggregation,
  select: (value: string) => string,
): string {
  const [tables, conditions]: [string[], string[]] = [[], []];
  const alias = aggregation.relations.reduce((before, relation, index) => {
    const next = sql.follow(before, hopsOf(relation));
    const visible = aggregation.along?.[index] ?? EVERYTHING;
    tables.push(...next.tables);
    conditions.push(...next.links, ...(visible === EVERYTHING ? [] : [whereSql(sql, next.alias, visible)]));
    return next.alias;
  }, parent);
  conditions.push(whereSql(sql, alias, aggregation.where));
  return `(SELECT ${select(valueSql(sql, alias, aggregation))} FROM ${tables.join(', ')} WHERE ${conditions.join(' AND ')})`;
}

function valueSql(sql: SqlWriter, alias: string, { field }: Aggregation): string {
  return field ? sql.dialect.comparable(sql.field(alias, field)) : '1';
}

function aggregateSql(dialect: Dialect, { aggregation: { name }, type, scale }: Annotation, value: string): string {
  if (name === 'avg') return `${dialect.float(`SUM(${value})`)} / NULLIF(COUNT(${value}), 0)`;
  const result = `${name.toUpperCase()}(${value})`;
  // SQLite adds decimals as floats.
  return name === 'sum' && type === 'decimal' && scale !== undefined ? `ROUND(${result}, ${String(scale)})` : result;
}
