// The column types of a schema description, and how each database and ORM declares them.
import { MYSQL_BINARY, type Engine } from '../../../typeorm/test/support/engines';

export type Orm = 'typeorm' | 'drizzle' | 'prisma';

/** One value for all databases, or one for each that has the type. */
type PerEngine<T> = T | readonly [postgres: T, mysql?: T, sqlite?: T];

interface Declaration {
  readonly sql: PerEngine<string>;
  /** The options of a TypeORM column. */
  readonly typeorm: PerEngine<Record<string, unknown>>;
  /** Takes Drizzle's module for the dialect. Without it, the column is a `customType`. */
  readonly drizzle?: PerEngine<(core: any) => any>;
  /** Without it, the field is `Unsupported`, and the client does not have it. */
  readonly prisma?: PerEngine<string>;
  /** The `fields` option of Drizzle and Prisma, for what SQLite's types cannot say. */
  readonly onSqlite?: unknown;
  /** Whether the database or the ORM sets the value. */
  readonly generated?: boolean;
}

const varchar = (length: number, collation = ''): Declaration => ({
  sql: [`varchar(${length})`, `varchar(${length}) ${collation}`, `varchar(${length})`],
  typeorm: { type: 'varchar', length },
  drizzle: (core) => (core.varchar ?? core.text)({ length }),
  prisma: `String @db.VarChar(${length})`,
});

const instant = (precision: number): Declaration => ({
  sql: [`timestamptz(${precision})`, `datetime(${precision})`, 'datetime'],
  typeorm: [{ type: 'timestamptz', precision }, { type: 'datetime', precision }, { type: 'datetime' }],
  drizzle: [
    (core) => core.timestamp({ withTimezone: true, precision }),
    (core) => core.datetime({ fsp: precision }),
    (core) => core.integer({ mode: 'timestamp_ms' }),
  ],
  prisma: [`DateTime @db.Timestamptz(${precision})`, `DateTime @db.DateTime(${precision})`, 'DateTime'],
});

const integer: Declaration = {
  sql: 'integer',
  typeorm: { type: 'integer' },
  drizzle: (core) => (core.integer ?? core.int)(),
  prisma: 'Int',
};

const onPostgres = (type: string, others: Partial<Declaration> = {}): Declaration => ({
  sql: [type],
  typeorm: { type },
  ...others,
});

const TYPES = {
  /** An integer key that the database generates. */
  serial: {
    sql: ['serial', 'integer AUTO_INCREMENT', 'integer'],
    typeorm: { type: 'integer', generated: 'increment' },
    drizzle: [(core) => core.serial(), (core) => core.int().autoincrement(), (core) => core.integer()],
    prisma: 'Int @default(autoincrement())',
    generated: true,
  },
  integer,
  bigint: {
    sql: 'bigint',
    typeorm: { type: 'bigint' },
    drizzle: (core) => (core.bigint ?? core.numeric)({ mode: 'bigint' }),
    prisma: 'BigInt',
  },
  decimal: {
    sql: ['decimal(30, 10)', 'decimal(30, 10)', 'decimal'],
    typeorm: { type: 'decimal', precision: 30, scale: 10 },
    drizzle: (core) => (core.decimal ?? core.numeric)({ precision: 30, scale: 10 }),
    prisma: 'Decimal @db.Decimal(30, 10)',
    onSqlite: { precision: 30, scale: 10 },
  },
  float: {
    sql: 'double precision',
    typeorm: { type: 'double precision' },
    drizzle: (core) => (core.doublePrecision ?? core.double ?? core.real)(),
    prisma: 'Float',
  },
  boolean: {
    sql: 'boolean',
    typeorm: { type: 'boolean' },
    drizzle: (core) => core.boolean?.() ?? core.integer({ mode: 'boolean' }),
    prisma: 'Boolean',
  },
  /** Text that is compared exactly on every database, for keys. */
  code: varchar(40, `COLLATE ${MYSQL_BINARY}`),
  varchar: varchar(40),
  text: { sql: 'text', typeorm: { type: 'text' }, drizzle: (core) => core.text(), prisma: 'String @db.Text' },
  char: {
    sql: ['char(5)', 'char(5)'],
    typeorm: { type: 'char', length: 5 },
    drizzle: (core) => core.char({ length: 5 }),
    prisma: 'String @db.Char(5)',
  },
  uuid: {
    sql: ['uuid', 'char(36)', 'varchar(36)'],
    typeorm: [{ type: 'uuid' }, { type: 'char', length: 36 }, { type: 'uuid' }],
    drizzle: (core) => core.uuid?.() ?? (core.char ?? core.text)({ length: 36 }),
    prisma: ['String @db.Uuid', 'String @db.Char(36)', 'String'],
    onSqlite: 'uuid',
  },
  date: {
    sql: 'date',
    typeorm: { type: 'date' },
    drizzle: (core) => core.date?.({ mode: 'string' }) ?? core.text(),
    prisma: 'DateTime @db.Date',
    onSqlite: 'date',
  },
  time: {
    sql: ['time(6)', 'time(6)'],
    typeorm: { type: 'time', precision: 6 },
    drizzle: (core) => core.time({ precision: 6, fsp: 6 }),
    prisma: 'DateTime @db.Time(6)',
  },
  /** An instant with milliseconds, which is all that a `Date` holds. */
  instant: instant(3),
  microInstant: instant(6),
  /** A timestamp without a time zone. */
  timestamp: onPostgres('timestamp', { drizzle: (core) => core.timestamp(), prisma: 'DateTime @db.Timestamp(6)' }),
  json: {
    sql: ['jsonb', 'json', 'text'],
    typeorm: [{ type: 'jsonb' }, { type: 'json' }, { type: 'simple-json' }],
    drizzle: (core) => (core.jsonb ?? core.json)?.() ?? core.text({ mode: 'json' }),
    prisma: 'Json',
  },
  binary: {
    sql: ['bytea', 'blob', 'blob'],
    typeorm: [{ type: 'bytea' }, { type: 'blob' }, { type: 'blob' }],
    drizzle: [
      (core) => core.customType({ dataType: () => 'bytea' })(),
      (core) => core.customType({ dataType: () => 'blob' })(),
      (core) => core.blob({ mode: 'buffer' }),
    ],
    prisma: 'Bytes',
  },
  /** Binary data that is short enough for a key. */
  shortBinary: {
    sql: ['bytea', 'varbinary(16)', 'blob'],
    typeorm: [{ type: 'bytea' }, { type: 'varbinary', length: 16 }, { type: 'blob' }],
    drizzle: [
      (core) => core.customType({ dataType: () => 'bytea' })(),
      (core) => core.customType({ dataType: () => 'varbinary(16)' })(),
      (core) => core.blob({ mode: 'buffer' }),
    ],
    prisma: ['Bytes', 'Bytes @db.VarBinary(16)', 'Bytes'],
  },
  textArray: onPostgres('text[]', {
    typeorm: { type: 'text', array: true },
    drizzle: (core) => core.text().array(),
    prisma: 'String[]',
  }),
  integerArray: onPostgres('integer[]', {
    typeorm: { type: 'integer', array: true },
    drizzle: (core) => core.integer().array(),
    prisma: 'Int[]',
  }),
  interval: onPostgres('interval', { drizzle: (core) => core.interval() }),
  range: onPostgres('int4range'),
  tsvector: onPostgres('tsvector'),
  citext: onPostgres('citext', { prisma: 'String @db.Citext' }),
  /** A domain of positive integers. TypeORM and Prisma can only declare its base type. */
  domain: onPostgres('positive', { typeorm: integer.typeorm, prisma: integer.prisma }),
  /** Counts the writes to a row, except with Prisma, which has no such field. */
  version: {
    sql: 'integer DEFAULT 1',
    typeorm: { type: 'integer', version: true },
    drizzle: (core) => (core.integer ?? core.int)().$onUpdate(() => ++writes),
    prisma: 'Int @default(1)',
    generated: true,
  },
  updatedAt: {
    sql: ['timestamptz(3) DEFAULT now()', 'datetime(3) DEFAULT now(3)', 'datetime DEFAULT CURRENT_TIMESTAMP'],
    typeorm: [
      { type: 'timestamptz', updateDate: true },
      { type: 'datetime', updateDate: true },
      { type: 'datetime', updateDate: true },
    ],
    drizzle: [
      (core) => core.timestamp({ withTimezone: true }).$onUpdate(() => new Date()),
      (core) => core.datetime({ fsp: 3 }).$onUpdate(() => new Date()),
      (core) => core.integer({ mode: 'timestamp_ms' }).$onUpdate(() => new Date()),
    ],
    prisma: ['DateTime @updatedAt @db.Timestamptz(3)', 'DateTime @updatedAt', 'DateTime @updatedAt'],
    generated: true,
  },
} satisfies Record<string, Declaration>;

let writes = 1;

export type ColumnType = keyof typeof TYPES;

/** How `type` is declared on `engine`. Its `sql` is undefined if that database has no such type. */
export function declarationOf(type: ColumnType, engine: Engine) {
  const { sql, typeorm, drizzle, prisma, onSqlite, generated = false }: Declaration = TYPES[type];
  const pick = <T>(value: PerEngine<T>): T | undefined =>
    Array.isArray(value) ? value[['postgres', 'mysql', 'sqlite'].indexOf(engine)] : (value as T);
  return {
    sql: pick<string>(sql),
    typeorm: pick<Record<string, unknown>>(typeorm),
    drizzle: drizzle && pick<(core: any) => any>(drizzle),
    prisma: prisma && pick<string>(prisma),
    fieldOptions: engine === 'sqlite' ? onSqlite : undefined,
    generated,
  };
}

/** Whether `engine` has the type, and `orm` can read it. */
export function isAvailable(type: ColumnType, orm: Orm, engine: Engine): boolean {
  const { sql, prisma } = declarationOf(type, engine);
  return sql !== undefined && (orm !== 'prisma' || prisma !== undefined);
}
