import { UNORDERED, type Grouping, type Query } from '../../query';
import { aggregateOverRows } from './aggregates';
import { decodeBookmark } from './bookmarks';
import { orderClauses } from './order';
import type { Raw } from './reading/row-type';
import { sliceSql, sortKeysOf, type Select } from './select';
import { storageOf } from './storage';
import { whereSql } from './where';

/** Builds the statement that groups the rows of `select`. Its columns are the `fields` of `grouping`. */
export function groupsSql(select: Select, query: Query, { by, totals, fields, having, orderBy }: Grouping): string {
  const { sql } = select;
  const nameOf = (expression: string): string => `c${String(select.positionOf(expression))}`;
  const columns = by.map(({ relations, field }) => sql.field(select.join(relations), field));
  const keys = columns.map((column) => nameOf(column.sql));
  // A collation may take different texts for the same.
  const exactKeys = columns.map((column) => nameOf(sql.dialect.operand(column, true)));
  const results = totals.map((field) => {
    const total = aggregateOverRows(sql, select.alias, field);
    return total.combine(total.parts.map(nameOf));
  });
  select.finishWith({ ...query, orderBy: UNORDERED, offset: 0, limit: undefined });
  const values = [...keys, ...results].map((value, index) => `${value} AS g${String(index)}`);
  const groups = `SELECT ${values.join(', ')} FROM (${String(select)}) all_rows GROUP BY ${[...new Set([...keys, ...exactKeys])].join(', ')}`;

  const alias = sql.derived(({ name }) => `all_groups.g${String(fields.findIndex((field) => field.name === name))}`);
  const shown = fields.map((field, index) => `${sql.dialect.bookmark(sql.field(alias, field))} AS r${String(index)}`);
  const order = orderClauses(
    sql,
    sortKeysOf(orderBy, sql, () => alias),
  ).map((clause) => clause.join(' '));
  return `SELECT ${shown.join(', ')} FROM (${groups}) all_groups WHERE ${whereSql(sql, alias, having)} ORDER BY ${order.join(', ')}${sliceSql(query.offset, query.limit)}`;
}

/** The values of one result row of `groupsSql`. */
export function decodeGroup({ by, fields }: Grouping, row: Raw): unknown[] {
  return fields.map((field, index) => {
    const stored = decodeBookmark(field, row[index]);
    const { fromStored } = storageOf(field);
    return fromStored && stored !== null && index < by.length ? fromStored(stored) : stored;
  });
}
