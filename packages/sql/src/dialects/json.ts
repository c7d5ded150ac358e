// How each database looks into JSON.
import type { ItemTest, JsonType } from '../../../query';
import type { Bind } from './dialect';

export interface JsonSql {
  /** The value under `keys` in `document`, if it is of `type`. Otherwise, and for JSON's null, it is NULL. */
  value(document: string, keys: readonly string[], type: JsonType, bind: Bind): string;
  /** Whether the value under `keys` is an array that has `item`. */
  hasItem(document: string, keys: readonly string[], item: ItemTest['item'], bind: Bind): string;
}

export const POSTGRES_JSON: JsonSql = {
  value(document, keys, type, bind) {
    const value = jsonbAt(document, keys, bind);
    if (type === 'json') return `NULLIF(jsonb_typeof(${value}), 'null')`;
    const [name, cast] = { text: ['string', 'text'], float: ['number', 'numeric'], boolean: ['boolean', 'boolean'] }[
      type
    ];
    return `CASE WHEN jsonb_typeof(${value}) = '${String(name)}' THEN CAST(${value} #>> '{}' AS ${String(cast)}) END`;
  },
  hasItem: (document, keys, item, bind) =>
    `${jsonbAt(document, keys, bind)} @> CAST(CAST(${bind(JSON.stringify([item]))} AS text) AS jsonb)`,
};

export const MYSQL_JSON: JsonSql = {
  value(document, keys, type, bind) {
    const value = `JSON_EXTRACT(${document}, ${bind(pathOf(keys))})`;
    const [names, result] = {
      json: ["NOT IN ('NULL')", '1'],
      text: ["= 'STRING'", `CONVERT(JSON_UNQUOTE(${value}) USING utf8mb4) COLLATE utf8mb4_bin`],
      float: ["IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')", `JSON_UNQUOTE(${value}) + 0e0`],
      boolean: ["= 'BOOLEAN'", `JSON_UNQUOTE(${value}) = 'true'`],
    }[type];
    return `CASE WHEN JSON_TYPE(${value}) ${String(names)} THEN ${String(result)} END`;
  },
  /** `JSON_CONTAINS` would also look into nested arrays, and on MariaDB it compares numbers loosely. */
  hasItem(document, keys, item, bind) {
    const items = `JSON_TABLE(JSON_EXTRACT(${document}, ${bind(pathOf(keys))}), '$[*]' COLUMNS (item JSON PATH '$')) items`;
    const type = typeof item === 'string' ? 'text' : typeof item === 'number' ? 'float' : 'boolean';
    const value = this.value('items.item', [], type, bind);
    const [left, right] = [value, bind(item)].map((sql) =>
      type === 'text' ? `CAST(CONVERT(${sql} USING utf8mb4) AS BINARY)` : sql,
    );
    return `(SELECT COUNT(*) FROM ${items} WHERE ${String(left)} = ${String(right)}) > 0`;
  },
};

const SQLITE_TYPES = {
  json: "<> 'null'",
  text: "= 'text'",
  float: "IN ('integer', 'real')",
  boolean: "IN ('true', 'false')",
};

export const SQLITE_JSON: JsonSql = {
  value(document, keys, type, bind) {
    const at = `${validJson(document)}, ${bind(pathOf(keys))}`;
    return `CASE WHEN json_type(${at}) ${SQLITE_TYPES[type]} THEN json_extract(${at}) END`;
  },
  hasItem(document, keys, item, bind) {
    const at = `${validJson(document)}, ${bind(pathOf(keys))}`;
    const test =
      typeof item === 'boolean'
        ? `items.type = '${String(item)}'`
        : typeof item === 'number'
          ? `items.type ${SQLITE_TYPES.float} AND items.atom = CAST(${bind(String(item))} AS NUMERIC)`
          : `items.type = 'text' AND items.atom = ${bind(item)}`;
    return `(json_type(${at}) = 'array' AND EXISTS (SELECT 1 FROM json_each(${at}) items WHERE ${test}))`;
  },
};

function jsonbAt(document: string, keys: readonly string[], bind: Bind): string {
  return keys.reduce((inner, key) => `(${inner} -> CAST(${bind(key)} AS text))`, `CAST(${document} AS jsonb)`);
}

/** A key has no quote or backslash, so it needs no escaping. */
function pathOf(keys: readonly string[]): string {
  return `$${keys.map((key) => `."${key}"`).join('')}`;
}

/** Any SQLite column can hold text that is not JSON, on which its functions throw. */
function validJson(column: string): string {
  return `iif(json_valid(CAST(${column} AS TEXT)), CAST(${column} AS TEXT), NULL)`;
}
