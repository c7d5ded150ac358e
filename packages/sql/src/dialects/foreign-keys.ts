// Reads the foreign keys that refer to a table from the database's catalog. An ORM's schema may lack them, or be stale.
import type { Bind } from './dialect';

/**
 * Selects a row for each column of each foreign key to `table`, in the order of the key: an id of the key, its schema,
 * its table, the column, the column that it refers to (null for the primary key), and its ON DELETE rule.
 */
export type ForeignKeysSql = (table: readonly string[], bind: Bind) => string;

/** A key of a partition counts as one of the partitioned table. */
export const POSTGRES_FOREIGN_KEYS: ForeignKeysSql = (table, bind) => `
  SELECT c.oid::text AS c0, n.nspname::text AS c1, t.relname::text AS c2, own.attname::text AS c3, theirs.attname::text AS c4,
    CASE c.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' ELSE 'RESTRICT' END AS c5
  FROM pg_constraint c
  JOIN pg_class t ON t.oid = coalesce(pg_partition_root(c.conrelid), c.conrelid)
  JOIN pg_namespace n ON n.oid = t.relnamespace
  CROSS JOIN unnest(c.conkey, c.confkey) WITH ORDINALITY k(own_number, their_number, place)
  JOIN pg_attribute own ON own.attrelid = c.conrelid AND own.attnum = k.own_number
  JOIN pg_attribute theirs ON theirs.attrelid = c.confrelid AND theirs.attnum = k.their_number
  WHERE c.contype = 'f' AND c.confrelid = to_regclass(${bind(table.map((part) => `"${part.replaceAll('"', '""')}"`).join('.'))}::text)
  ORDER BY t.relname, c.conname, k.place`;

export const MYSQL_FOREIGN_KEYS: ForeignKeysSql = (table, bind) => {
  const schema = (): string => (table.length > 1 ? bind(table[0]) : 'DATABASE()');
  const columns = [
    'k.CONSTRAINT_NAME',
    'k.TABLE_SCHEMA',
    'k.TABLE_NAME',
    'k.COLUMN_NAME',
    'k.REFERENCED_COLUMN_NAME',
    'r.DELETE_RULE',
  ];
  return `
    SELECT ${columns.map((column, index) => `CAST(${column} AS CHAR) AS c${String(index)}`).join(', ')}
    FROM information_schema.KEY_COLUMN_USAGE k
    JOIN information_schema.REFERENTIAL_CONSTRAINTS r ON r.CONSTRAINT_NAME = k.CONSTRAINT_NAME AND r.TABLE_NAME = k.TABLE_NAME
    WHERE k.TABLE_SCHEMA = ${schema()} AND r.CONSTRAINT_SCHEMA = ${schema()} AND k.REFERENCED_TABLE_NAME = ${bind(table.at(-1))}
    ORDER BY k.TABLE_NAME, k.CONSTRAINT_NAME, k.ORDINAL_POSITION`;
};

/** SQLite ignores its foreign keys unless the connection has turned them on. */
export const SQLITE_FOREIGN_KEYS: ForeignKeysSql = (table, bind) => `
  SELECT CAST(f.id AS TEXT) AS c0, 'main' AS c1, t.name AS c2, f."from" AS c3, f."to" AS c4, f.on_delete AS c5
  FROM sqlite_master t, pragma_foreign_key_list(t.name) f, pragma_foreign_keys enforced
  WHERE t.type = 'table' AND enforced.foreign_keys AND lower(f."table") = lower(${bind(table.at(-1))})
  ORDER BY t.name, f.id, f.seq`;
