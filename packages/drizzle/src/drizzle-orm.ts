import { and, eq, inArray, or, type SQL } from 'drizzle-orm';
import type { Key } from '../../query';
import {
  usesPreparedStatements,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
  type AdapterOptions,
  type Dialect,
  type Orm,
  type Run,
  type SqlField,
  type SqlTransactions,
  type TableModel,
  type Values,
} from '../../sql';
import { transactionsOf, type Client, type Kind } from './client';
import { toDrizzle, type DrizzleField } from './columns';
import { DrizzleSource } from './drizzle-source';
import { Statements } from './statements';
import type { Tables } from './tables';

const DIALECTS = { postgres: PostgresDialect, mysql: MysqlDialect, sqlite: SqliteDialect };

/** Runs queries and writes through Drizzle. */
export class DrizzleOrm implements Orm {
  readonly dialect: Dialect;
  readonly transactions: SqlTransactions<Client>;
  readonly #statements: Statements;

  constructor(
    private readonly client: Client,
    private readonly kind: Kind,
    private readonly tables: Tables,
    options: AdapterOptions,
  ) {
    this.#statements = new Statements(kind);
    this.#statements.names.isEnabled = usesPreparedStatements(options);
    this.dialect = new DIALECTS[kind]();
    this.transactions = transactionsOf(client, kind);
  }

  readonly run: Run = (sql, parameters) =>
    this.transactions.isFree
      ? this.#statements.run(this.client, sql, parameters, true)
      : this.transactions.use((client) => this.#statements.run(client, sql, parameters, false));

  sourceOf(model: TableModel): DrizzleSource {
    return new DrizzleSource(model, this);
  }

  /**
   * Only PostgreSQL returns the keys of a multi-row insert in order. Elsewhere, getting keys takes one insert per row.
   */
  async insert(model: TableModel, all: readonly Values[], wantsKeys: boolean): Promise<Key[]> {
    const rows = all.map(objectOf);
    const keyColumns = Object.fromEntries(model.key.map((field) => [field.name, (field as DrizzleField).column]));
    const keys: Key[] = [];
    for (const batch of wantsKeys && this.kind !== 'postgres' ? rows.map((row) => [row]) : [rows]) {
      const returned = await this.transactions.use(async (client) => {
        const insert = client.insert(this.tables.tableOf(model)).values(batch);
        if (wantsKeys) return this.kind === 'mysql' ? insert.$returningId() : insert.returning(keyColumns);
        return insert.then(() => []);
      });
      if (wantsKeys)
        keys.push(...batch.map((row, index) => model.key.map(({ name }) => row[name] ?? returned[index]?.[name])));
    }
    return keys;
  }

  update(model: TableModel, by: readonly SqlField[], keys: readonly Key[], values: Values): Promise<unknown> {
    return this.transactions.use((client) =>
      client.update(this.tables.tableOf(model)).set(objectOf(values)).where(whereOf(by, keys)),
    );
  }

  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<unknown> {
    return this.transactions.use((client) => client.delete(this.tables.tableOf(model)).where(whereOf(by, keys)));
  }
}

function objectOf(values: Values): Record<string, unknown> {
  return Object.fromEntries(
    Array.from(values, ([field, value]) => [field.name, toDrizzle(field as DrizzleField, value)]),
  );
}

function whereOf(by: readonly SqlField[], keys: readonly Key[]): SQL | undefined {
  const fields = by as readonly DrizzleField[];
  const [only, other] = fields;
  if (only && !other)
    return inArray(
      only.column,
      keys.map(([value]) => toDrizzle(only, value)),
    );
  return or(...keys.map((key) => and(...fields.map((field, index) => eq(field.column, toDrizzle(field, key[index]))))));
}
