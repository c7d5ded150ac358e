import type { Expression } from './dialects/dialect';
import type { SqlWriter } from './sql-writer';
import { joinSql } from './where';

export interface SortKey {
  readonly column: Expression;
  readonly descending: boolean;
  readonly nullable: boolean;
}

/** One term of ORDER BY, in its parts. */
export type OrderClause = [sql: string, order: 'ASC' | 'DESC', nulls?: 'NULLS FIRST' | 'NULLS LAST'];

/** Null is the greatest value. A column that has none is ordered plainly, so that its index is used. */
export function orderClauses({ dialect }: SqlWriter, keys: readonly SortKey[]): OrderClause[] {
  return keys.flatMap(({ column, descending, nullable }): OrderClause[] => {
    const [value, order] = [dialect.comparable(column), descending ? 'DESC' : 'ASC'] as const;
    if (!nullable) return [[value, order]];
    if (dialect.ordersNulls) return [[value, order, descending ? 'NULLS FIRST' : 'NULLS LAST']];
    return [
      [`${column.sql} IS NULL`, order],
      [value, order],
    ];
  });
}

/** The rows that come after the one whose sort keys were `bookmarks`. */
export function afterSql(sql: SqlWriter, keys: readonly SortKey[], bookmarks: readonly unknown[]): string {
  const [key, ...laterKeys] = keys;
  if (!key) return joinSql('or', []);
  const [bookmark, ...laterBookmarks] = bookmarks;
  const { column, descending, nullable } = key;
  const isNull = `${column.sql} IS NULL`;
  const breaksTie = afterSql(sql, laterKeys, laterBookmarks);

  if (bookmark === null) return descending ? `(NOT (${isNull}) OR ${breaksTie})` : `(${isNull} AND ${breaksTie})`;
  const [value, mark] = [sql.dialect.comparable(column), sql.dialect.fromBookmark(column.field, bookmark, sql.bind)];
  const beyond = descending ? '<' : '>';
  // The first test says nothing new, but it is the one that an index can answer.
  const after = `(${value} ${beyond}= ${mark} AND (${value} ${beyond} ${mark} OR ${breaksTie}))`;
  return nullable && !descending ? `(${after} OR ${isNull})` : after;
}
