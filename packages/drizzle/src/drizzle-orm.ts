import { is, Param, sql as drizzleSql, type SQL } from 'drizzle-orm';
import { chunk, memoizeWeak, type Key } from '../../query';
import {
  assignmentsOf,
  GlobSqliteDialect,
  matchingKeys,
  matchingSql,
  sameAssignments,
  MysqlDialect,
  PostgresDialect,
  Returning,
  rowsSql,
  SqliteDialect,
  SqlWriter,
  type AdapterOptions,
  type Dialect,
  type Orm,
  type Matching,
  type Row,
  type RowUpdate,
  type RowWrite,
  type RunSql,
  type SqlField,
  type SqlTransactions,
  type TableModel,
  type Values,
  type InsertResultKind,
  type WriteResult,
} from '../../sql';
import { transactionsOf, type Client, type Insert, type Returns } from './client';
import { toDrizzle, type DrizzleField } from './columns';
import { affectedCountOf, hasSeveralConnections, type Driver } from './drivers';
import { DrizzleSource, rowTypeOf } from './drizzle-source';
import { Statements } from './statements';
import type { Tables } from './tables';

const DIALECTS = { postgres: PostgresDialect, mysql: MysqlDialect, sqlite: GlobSqliteDialect };

/** Runs queries and writes through Drizzle. */
export class DrizzleOrm implements Orm<TableModel> {
  readonly dialect: Dialect;
  readonly transactions: SqlTransactions<Client>;
  readonly run: RunSql;
  readonly #statements: Statements;

  constructor(
    private readonly client: Client,
    private readonly driver: Driver,
    private readonly tables: Tables,
    options: AdapterOptions,
  ) {
    this.#statements = new Statements(driver);
    this.#statements.names.configure(options);
    this.dialect = driver.isSynchronous ? new SqliteDialect() : new DIALECTS[driver.kind]();
    const transactions = (this.transactions = transactionsOf(client, driver));
    const run: RunSql = (sql, parameters) =>
      transactions.isFree
        ? this.#statements.run(client, sql, parameters, false)
        : transactions.use((handle) => this.#statements.run(handle, sql, parameters, true));
    // Another driver may have no transactions. On a single connection, ours would commit one that the app has open.
    const isPooled = /^(NodePg|PostgresJs)$/.test(driver.name) && hasSeveralConnections(client, driver);
    this.run = isPooled ? transactions.withoutJit(run, (...query) => this.#statements.runUnprepared(...query)) : run;
  }

  readonly sourceOf = memoizeWeak((model: TableModel): DrizzleSource => new DrizzleSource(model, this));

  allModels(): TableModel[] {
    return this.tables.models;
  }

  /** Drizzle's own defaults, such as `$defaultFn`, never replace a value that is given. */
  hasListeners(): boolean {
    return false;
  }

  returnsRows(): boolean {
    return this.dialect.hasLateTriggers !== undefined;
  }

  maxOwnLinks(): number {
    return 0;
  }

  insert(model: TableModel, rows: readonly RowWrite[], wanted: InsertResultKind): Promise<WriteResult> {
    const objects = rows.map(({ values }) => objectOf(values));
    return this.transactions.use(async (client) => {
      const insert = (some: object[]): Insert => client.insert(this.tables.tableOf(model)).values(some);
      if (wanted === 'nothing') {
        await this.#statements.write(client, insert(objects), 'run');
        return { count: rows.length };
      }
      if (this.driver.kind !== 'mysql') return this.#returned(client, insert(objects), model, wanted);
      // The keys that MySQL generates for several rows cannot be told if some rows bring their own.
      const keys: Row[] = [];
      for (const batch of model.key.some(({ isAutoIncrement }) => isAutoIncrement) ? chunk(objects, 1) : [objects]) {
        const generated = await generatedKeys(insert(batch), model);
        keys.push(...batch.map((object, index) => ({ ...generated[index], ...object })));
      }
      return { count: rows.length, rows: keys };
    });
  }

  update(model: TableModel, rows: readonly RowUpdate[], wantsRows: boolean): Promise<WriteResult> {
    const sql = new SqlWriter(this.dialect);
    const assignments = assignmentsOf(sql, model, rows, (field, value) => sql.bind(parameterOf(field, value)));
    return this.#update(model, sql, assignments, rowsSql(sql, model, rows), wantsRows);
  }

  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<number> {
    return this.deleteWhere(model, { where: matchingKeys(by, keys) });
  }

  async updateWhere(model: TableModel, rows: Matching, values: Values): Promise<number> {
    const sql = new SqlWriter(this.dialect);
    const assignments = sameAssignments(values, (field, value) => sql.bind(parameterOf(field, value)));
    return (await this.#update(model, sql, assignments, matchingSql(sql, model, rows, 'update'), false)).count;
  }

  async deleteWhere(model: TableModel, rows: Matching): Promise<number> {
    const sql = new SqlWriter(this.dialect);
    const test = this.#toDrizzleSql(sql, matchingSql(sql, model, rows, 'delete'));
    return await this.transactions.use((client) =>
      this.#count(client, client.delete(this.tables.tableOf(model)).where(test)),
    );
  }

  #update(
    model: TableModel,
    sql: SqlWriter,
    assignments: ReadonlyMap<SqlField, string>,
    where: string,
    wantsRows: boolean,
  ): Promise<WriteResult> {
    const set = Object.fromEntries(
      Array.from(assignments, ([{ name }, text]) => [name, this.#toDrizzleSql(sql, text)]),
    );
    return this.transactions.use(async (client) => {
      const update = client.update(this.tables.tableOf(model)).set(set).where(this.#toDrizzleSql(sql, where));
      return wantsRows ? this.#returned(client, update, model, 'rows') : { count: await this.#count(client, update) };
    });
  }

  #toDrizzleSql(sql: SqlWriter, text: string): SQL {
    const chunks = sql.split(text).map((part) => {
      if (typeof part === 'string') return drizzleSql.raw(part);
      return is(part.value, Param) ? part.value : new Param(this.#statements.parameterOf(part.value));
    });
    return drizzleSql.join(chunks);
  }

  async #count(client: Client, write: Returns): Promise<number> {
    return affectedCountOf(await this.#statements.write(client, write, 'run'), this.driver);
  }

  /** Selects raw values, so that the rows are decoded as those of a read are. */
  async #returned(client: Client, write: Returns, model: TableModel, wanted: 'keys' | 'rows'): Promise<WriteResult> {
    const returning = new Returning(model, rowTypeOf(model), this.dialect, wanted);
    const columns = returning.expressions.map(
      (text, position) => [`c${String(position)}`, drizzleSql.raw(text)] as const,
    );
    const records = await this.#statements.write(client, write.returning(Object.fromEntries(columns)), 'all');
    return returning.read(records as object[]);
  }
}

function objectOf(values: Values): Row {
  return Object.fromEntries(
    Array.from(values, ([field, value]) => [field.name, toDrizzle(field as DrizzleField, value)]),
  );
}

/** A parameter that the column encodes, as in Drizzle's own statements. */
function parameterOf(field: SqlField, value: unknown): Param {
  return new Param(toDrizzle(field as DrizzleField, value), (field as DrizzleField).column);
}

/** `$returningId()` misses a key that the table declares, and not the column, as `drizzle-kit pull` does. */
async function generatedKeys(insert: Insert, { key }: TableModel): Promise<Row[]> {
  const missed = key.find((field) => field.isAutoIncrement && !(field as DrizzleField).column.primary);
  if (!missed) return insert.$returningId();
  // mysql2 gives the result first in a pair, and other drivers give it alone.
  const [result] = [await insert].flat() as { insertId?: unknown }[];
  return [{ [missed.name]: result?.insertId }];
}
