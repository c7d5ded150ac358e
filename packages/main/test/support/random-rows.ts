// Fills a schema with awkward values, and dumps it. Both use plain SQL, so no ORM cleans a value.
import type { Engine } from '../../../typeorm/test/support/engines';
import type { ColumnType, Orm } from './column-types';
import type { Random } from './random';
import type { RawDatabase } from './raw-database';
import { columnsOf, foreignKeysOf, quoted, type Schema, type Table } from './schema';

/** The clocks of the tests' time zone skip this. A driver that uses local time reads it as another, so it is never a key. */
const SKIPPED_TIME = '2020-09-27 02:30:00.000000';

// prettier-ignore
const TEXTS = [
  '', ' ', ' padded ', 'a\nb', 'a\r\nb', 'a\rb', '\nends\n', '\ttab', '=1+1', "'=1", '-5', '@a', '007', '1,5', '1.50', 'a;b', '"q"', "it's", 'a\\b',
  '<b>&amp;', 'null', 'true', '[1]', 'e\u0301', 'no\u00a0break', '１２', '😀', '\u000b', '_x000B_', '\ufeffmark', '2020-01-02',
];

/** The values of each type, as the text of an SQL literal. */
// prettier-ignore
const VALUES: Record<Exclude<ColumnType, 'serial' | 'version'>, readonly string[]> = {
  integer: ['0', '1', '-1', '7', '1000', '2147483647', '-2147483648'],
  bigint: ['0', '-1', '12', '9007199254740992', '9007199254740993', '9223372036854775807', '-9223372036854775808'],
  decimal: ['0', '1.5', '-0.0000000001', '1.234', '1000', '12345678901234567890.0123456789', '0.1000000001'],
  float: ['0', '0.1', '-1.5', '1.234', '0.30000000000000004', '1e-7', '1e21', '1.7976931348623157e308'],
  boolean: ['0', '1'],
  code: [
    '', '.', '..', ' ', 'a', 'A', ' a', 'a ', 'a,b', ',', '100%', '%2C', '%2E', 'a/b', '/', 'a\\b', 'a b', 'a+b', '?a=1#b', 'a.json', 'a;b', '007', '7',
    '=1', '"q"', '[1]', 'null', 'é', 'e\u0301', '😀', 'a\nb', 'a\r\nb', '~key~', '__proto__',
  ],
  varchar: TEXTS,
  text: [...TEXTS, 'long '.repeat(100)],
  citext: TEXTS,
  char: ['', 'a', ' a', 'abcde'],
  uuid: [
    '00000000-0000-0000-0000-000000000000', 'ffffffff-ffff-ffff-ffff-ffffffffffff', '123e4567-e89b-42d3-a456-426614174000',
    '018f3c5e-7b1a-7c3d-9e4f-0a1b2c3d4e5f', '12345678-1234-1234-1234-123456789012', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
  ],
  date: ['2020-02-29', '2020-01-02', '1970-01-01', '1899-12-31', '1000-01-01', '9999-12-31'],
  time: ['00:00:00', '12:30:00', '23:59:59.999999', '01:02:03.5', '01:02:03.000001'],
  instant: [
    '2020-01-02 03:04:05.678', '2020-01-02 03:04:05.679', '2020-01-02 00:00:00.000', '1970-01-01 00:00:00.000', '1969-12-31 23:59:59.999',
    '2999-12-31 23:59:59.000',
  ],
  microInstant: ['2020-01-02 03:04:05.678901', '2020-01-02 03:04:05.000001', '1999-12-31 23:59:59.999999', SKIPPED_TIME, '1950-06-01 12:00:00.000000'],
  timestamp: ['2020-01-02 03:04:05.678901', '2020-09-27 02:30:00', '2020-04-05 02:30:00'],
  updatedAt: ['2001-02-03 04:05:06.789'],
  json: [
    'null', '""', '"text"', '" padded "', '"1"', '"null"', '"=1"', '0', '1.50', '12345678901234567890', 'false', '[]', '{}', '[null]', '["a,b", 1]',
    '{"b": {"a": [1, {"c": null}]}, "a": "x\\r\\ny"}', '{"__proto__": 1}',
  ],
  binary: ['', '00', 'ff00fe', 'fbefbe', 'd76df8', '68656c6c6f'],
  shortBinary: ['00', 'ff00fe', 'fbefbe', 'd76df8', '2c', '123e4567e89b42d3a456426614174000'],
  textArray: ['{}', '{""}', '{a,b}', '{"a,b"," c "}', '{NULL}', '{"a\nb"}', '{"=1"}', '{{a,b},{c,d}}'],
  integerArray: ['{}', '{1}', '{1,234}', '{-1,NULL}', '{2,1,2}'],
  interval: ['0', '1 day', '1 year 2 mons 3 days 04:05:06.789012', '-00:00:01'],
  range: ['empty', '[1,5)', '(,0)'],
  tsvector: ['', 'a:1 fat:2A', 'cat'],
  domain: ['1', '2147483647'],
};

type Row = Record<string, string | null>;

/** Inserts `perTable` rows in each table, and more where an awkward text is the whole key. */
export async function insertRandomRows(
  random: Random,
  schema: Schema,
  { sql }: Pick<RawDatabase, 'sql'>,
  orm: Orm,
  engine: Engine,
  perTable: number,
) {
  const inserted: Record<string, Row[]> = {};
  const valueOf = (type: ColumnType, index: number): string => {
    if (type === 'serial' || type === 'version') return String(1000 + index);
    const value = random.deal(VALUES[type]);
    return isReadable(type, value, orm) ? value : valueOf(type, index);
  };

  for (const [name, table] of Object.entries(schema).filter(([, { viewOf }]) => !viewOf)) {
    const rows = (inserted[name] = [] as Row[]);
    const count = table.key.map((column) => table.columns[column]).join() === 'code' ? perTable ** 2 : perTable;
    for (let attempt = 0; rows.length < count && attempt < count * 3; attempt++) {
      const row = referencesOf(random, schema, name, inserted);
      for (const { name: column, type, nullable } of columnsOf(table))
        if (!(column in row)) row[column] = nullable && random.oneIn(5) ? null : valueOf(type, rows.length);
      const isTaken = table.key.length > 0 && rows.some((other) => table.key.every((key) => other[key] === row[key]));
      if (isTaken || table.key.some((key) => row[key] === SKIPPED_TIME)) continue;
      rows.push(row);
      const values = columnsOf(table).map(({ name: column, type }) => literalOf(type, row[column]!, orm, engine));
      await sql(`INSERT INTO "${name}" (${quoted(Object.keys(table.columns))}) VALUES (${values.join(', ')})`);
    }
  }
}

/** The foreign key columns of a new row. Where two foreign keys share a column, the first decides its value. */
function referencesOf(random: Random, schema: Schema, name: string, inserted: Record<string, Row[]>): Row {
  const row: Row = {};
  for (const { columns, references, target, nullable } of foreignKeysOf(schema).filter(
    ({ source }) => source === name,
  )) {
    const candidates = inserted[target]!.filter((other) =>
      columns.every((column, index) => !(column in row) || row[column] === other[references[index]!]),
    );
    const chosen = nullable && random.oneIn(4) ? undefined : random.pick(candidates);
    for (const [index, column] of columns.entries()) row[column] ??= chosen?.[references[index]!] ?? null;
  }
  return row;
}

/** Prisma's own client cannot read an array that has null or an array in it. */
function isReadable(type: ColumnType, value: string, orm: Orm): boolean {
  return orm !== 'prisma' || !type.endsWith('Array') || !/NULL|\{\{/.test(value);
}

function isBinary(type: ColumnType): boolean {
  return type === 'binary' || type === 'shortBinary';
}

function literalOf(type: ColumnType, value: string | null, orm: Orm, engine: Engine): string {
  if (value === null) return 'NULL';
  if (isBinary(type)) return engine === 'postgres' ? `'\\x${value}'` : `X'${value}'`;
  const isInstant = ['instant', 'microInstant', 'updatedAt'].includes(type);
  if (engine === 'postgres' && isInstant) return `'${value}+00'`;
  // SQLite has no such types, and each ORM has its own format for them.
  if (engine === 'sqlite' && isInstant && orm === 'drizzle') return String(Date.parse(`${value}Z`));
  if (engine === 'sqlite' && isInstant && orm === 'prisma') return `'${value.replace(' ', 'T')}+00:00'`;
  if (engine === 'sqlite' && isInstant) return `'${value.slice(0, 23)}'`;
  if (engine === 'sqlite' && type === 'date' && orm === 'prisma') return `'${value}T00:00:00.000+00:00'`;
  return `'${value.replaceAll("'", "''")}'`;
}

/** Every row of every table, each as a line with the database's own text for its values. */
export async function dump(schema: Schema, { sql }: Pick<RawDatabase, 'sql'>, engine: Engine): Promise<string[]> {
  const textOf = (table: Table) => {
    const values = columnsOf(table).map(({ name, type }) => {
      if (engine === 'postgres') return `quote_nullable("${name}")`;
      if (engine === 'sqlite') return `quote("${name}")`;
      return `CONVERT(quote(${isBinary(type) ? `hex("${name}")` : `"${name}"`}) USING utf8mb4) COLLATE utf8mb4_bin`;
    });
    return `concat_ws(' ', ${values.join(', ')})`;
  };
  const selects = Object.entries(schema)
    .filter(([, { viewOf }]) => !viewOf)
    .map(([name, table]) => `SELECT '${name}' AS name, ${textOf(table)} AS line FROM "${name}"`);
  return (await sql(selects.join(' UNION ALL '))).map(({ name, line }) => `${name}: ${line}`).sort();
}
