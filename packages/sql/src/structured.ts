// Decides how a structured column is stored, which decides how it is searched.
import { ImproperlyConfigured, type Field, type ItemTest, type JsonTest } from '../../query';
import { joinSql } from './join-sql';
import type { SqlWriter } from './sql-writer';
import { storedTypeOf } from './storage';

const HOLDS_JSON = /json|text|char|blob|clob/;

/** The value that `test` is about. */
export function jsonValueSql(sql: SqlWriter, alias: string, { field, keys, type }: JsonTest): string {
  return `(${sql.dialect.json.value(documentSql(sql, alias, field), keys, type, sql.bind)})`;
}

export function itemSql(sql: SqlWriter, alias: string, { field, keys, item }: ItemTest): string {
  const { dialect, bind } = sql;
  const { items } = field;
  if (!items) return dialect.json.hasItem(documentSql(sql, alias, field), keys, item, bind);
  const column = sql.field(alias, field).sql;
  // Only a list that is stored as comma-separated text limits its items by a pattern. All others are PostgreSQL's.
  if (items.pattern !== undefined) return commaListSql(sql, column, field, String(item));
  if (items.type === 'json') return dialect.json.hasItem(`to_jsonb(${column})`, keys, item, bind);
  const stored = (field as { storedChoices?: Record<string, string> }).storedChoices;
  const text = stored && Object.hasOwn(stored, String(item)) ? stored[String(item)] : String(item);
  return `CAST(${column} AS text[]) @> ARRAY[CAST(${bind(text)} AS text)]`;
}

function commaListSql({ dialect, bind }: SqlWriter, column: string, { name, path }: Field, item: string): string {
  if (item === '' || item.includes(',')) return joinSql('or', []);
  const field: Field = { kind: 'field', name, path, nullable: true, type: 'text' };
  const places = [true, false].flatMap((atStart) => [true, false].map((atEnd) => ({ atStart, atEnd })));
  const tests = places.map(({ atStart, atEnd }) => {
    const value = (atStart ? '' : ',') + item + (atEnd ? '' : ',');
    return dialect.hasText(
      { sql: column, field },
      { kind: 'text', field, value, atStart, atEnd, ignoreCase: false },
      bind,
    );
  });
  return joinSql('or', tests);
}

function documentSql(sql: SqlWriter, alias: string, field: Field): string {
  const type = storedTypeOf(field);
  if (HOLDS_JSON.test(type)) return sql.field(alias, field).sql;
  throw new ImproperlyConfigured(
    `A lookup looks into "${field.name}", whose type ${type} is neither JSON nor an array.`,
    {
      cure: 'Only `isnull` can test it.',
    },
  );
}
