import { announceQuery, groupBy, memoizeWeak, serializeTypedKey, type Key } from '../../query';
import {
  assignmentsOf,
  deleteSql,
  insertSql,
  matchingKeys,
  MysqlDialect,
  pick,
  PostgresDialect,
  rowsSql,
  SqlWriter,
  updateSql,
  type WriteAction,
  type Dialect,
  type Matching,
  type Orm,
  type Raw,
  type Row,
  type RowUpdate,
  type RowWrite,
  type RunSql,
  type SqlField,
  type SqlTransactions,
  type TableModel,
  type TableSource,
  type WriteResult,
  type Values,
  type InsertResultKind,
} from '../../sql';
import { dataOf, keyBatches, whereKeys, whereOf } from './arguments';
import { computedFieldsOf, hasExtension, propertyOf, type Client, type Operation } from './client';
import { toParameter, type PrismaField } from './fields';
import type { Models } from './models';
import { LinkSource, PrismaSource, rowOf } from './prisma-source';
import { PrismaSqliteDialect } from './sqlite-dialect';

const OPERATIONS = { insert: 'create', update: 'update', delete: 'delete' } as const;

/** Prisma's code for a row that an operation on one row has not found. */
const NOT_FOUND = 'P2025';

/** Runs queries and writes through the Prisma client. */
export class PrismaOrm implements Orm<TableModel> {
  readonly dialect: Dialect;
  readonly isCaseSensitive: boolean;
  readonly run: RunSql;

  constructor(
    private readonly client: Client,
    readonly transactions: SqlTransactions<Client>,
    readonly models: Models,
    private readonly provider: string,
  ) {
    this.dialect =
      provider === 'sqlite'
        ? new PrismaSqliteDialect()
        : provider === 'mysql'
          ? new MysqlDialect()
          : new PostgresDialect();
    this.isCaseSensitive = provider !== 'mysql';
    const run: RunSql = (...query) => transactions.use((handle) => readRaw(handle, ...query));
    this.run = provider === 'postgresql' ? transactions.withoutJit(run, readRaw) : run;
  }

  readonly sourceOf = memoizeWeak((model: TableModel): TableSource =>
    this.models.nameOf(model) ? new PrismaSource(model, this) : new LinkSource(model, this),
  );

  call(model: TableModel, operation: Operation, args: object): Promise<unknown> {
    const name = this.models.nameOf(model) ?? '';
    const given = Object.fromEntries(Object.entries(args).filter(([, value]) => value !== undefined));
    announceQuery(`${name}.${operation}()`);
    return this.transactions.use((client) => {
      const delegate = Reflect.get(client, propertyOf(name)) as Record<
        Operation,
        (args: object) => PromiseLike<unknown>
      >;
      return delegate[operation](given);
    });
  }

  hasExtension(model: TableModel, operation: Operation): boolean {
    return hasExtension(this.client, this.models.nameOf(model) ?? '', operation);
  }

  /**
   * Whether raw SQL returns the same rows as the client: no extension changes them, and the database is not MySQL,
   * whose driver adapter uses different types for raw results.
   */
  canReadRaw(model: TableModel): boolean {
    const name = this.models.nameOf(model) ?? '';
    return !this.hasExtension(model, 'findMany') && !computedFieldsOf(this.client, name);
  }

  allModels(): TableModel[] {
    return this.models.all;
  }

  hasListeners(model: TableModel, action: WriteAction): boolean {
    const operation = OPERATIONS[action];
    const isLinkTable = this.models.nameOf(model) === undefined;
    return !isLinkTable && (this.hasExtension(model, operation) || this.hasExtension(model, `${operation}Many`));
  }

  returnsRows(model: TableModel, action: WriteAction): boolean {
    return this.provider === 'postgresql' && !this.hasListeners(model, action) && !this.hasExtension(model, 'findMany');
  }

  /** An extension may keep the rows, as a soft delete does. */
  maxOwnLinks(model: TableModel, action: WriteAction): number {
    return action === 'delete' && this.hasListeners(model, action) ? Infinity : 0;
  }

  async insert(model: TableModel, rows: readonly RowWrite[], wanted: InsertResultKind): Promise<WriteResult> {
    const count = rows.length;
    if (!this.models.nameOf(model)) return { count: await this.#insertLinks(model, rows) };
    const data = rows.map(({ values }) => dataOf(values));
    if (wanted === 'nothing' && !this.hasExtension(model, 'create'))
      return this.call(model, 'createMany', { data }).then(() => ({ count }));
    if (wanted === 'keys' && rows.length > 1 && !this.hasListeners(model, 'insert')) {
      const keys = await this.#insertMany(model, rows, data);
      if (keys) return { count, rows: keys };
    }
    const created: Row[] = [];
    for (const one of data) created.push(rowOf(model, (await this.call(model, 'create', { data: one })) as Row));
    return { count, rows: created };
  }

  async update(model: TableModel, rows: readonly RowUpdate[], wantsRows: boolean): Promise<WriteResult> {
    const groups = groupBy(rows, ({ values }) =>
      Array.from(values, ([field, value]) => field.name + serializeTypedKey([field], [value])).join(),
    );
    if (groups.length > 1 && !this.hasListeners(model, 'update'))
      return { count: await this.#updateByCase(model, rows) };
    let count = 0;
    for (const group of groups) {
      const [data, keys] = [dataOf(group[0].values), group.map(({ key }) => key)];
      if (wantsRows) {
        const where = whereKeys(model.key, keys);
        const updated = (await this.call(model, 'updateManyAndReturn', { data, where })) as Row[];
        return { count: updated.length, rows: updated.map((row) => rowOf(model, row)) };
      }
      count += await this.#change(model, 'update', model.key, keys, { data });
    }
    return { count };
  }

  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<number> {
    if (this.models.nameOf(model)) return this.#change(model, 'delete', by, keys, {});
    const sql = new SqlWriter(this.dialect);
    return this.#execute(sql, deleteSql(sql, model, { where: matchingKeys(by, keys) }));
  }

  updateWhere(model: TableModel, rows: Matching, values: Values): Promise<number | undefined> {
    return this.#changeWhere(model, 'update', rows, { data: dataOf(values) });
  }

  deleteWhere(model: TableModel, rows: Matching): Promise<number | undefined> {
    return this.#changeWhere(model, 'delete', rows, {});
  }

  /** Goes through the client, which may emulate foreign keys. Its statement cannot order its locks. */
  async #changeWhere(
    model: TableModel,
    operation: 'update' | 'delete',
    rows: Matching,
    args: object,
  ): Promise<number | undefined> {
    const where = this.models.nameOf(model) ? whereOf(rows.where, this.isCaseSensitive) : undefined;
    if (!where) return undefined;
    if (rows.needsLock) await this.sourceOf(model).lockRows(rows.where, operation);
    return ((await this.call(model, `${operation}Many`, { ...args, where })) as { count: number }).count;
  }

  /** Returns the keys of the new rows, or inserts nothing if one call cannot tell them in order. */
  async #insertMany(model: TableModel, rows: readonly RowWrite[], data: readonly Row[]): Promise<Row[] | undefined> {
    if (rows.every(({ values }) => !pick(values, model.key).includes(undefined))) {
      await this.call(model, 'createMany', { data });
      return rows.map(({ values }) => Object.fromEntries(model.key.map((field) => [field.name, values.get(field)])));
    }
    if (this.provider === 'mysql') return undefined;
    const select = Object.fromEntries(model.key.map(({ name }) => [name, true]));
    // SQLite has no DEFAULT in a list of values, so Prisma inserts the rows that give the same columns together.
    const batches = groupBy(data, (one) => this.provider === 'sqlite' && Object.keys(one).sort().join());
    const keys = new Map<Row, Row | undefined>();
    for (const batch of batches) {
      const created = (await this.call(model, 'createManyAndReturn', { data: batch, select })) as Row[];
      for (const [index, one] of batch.entries()) keys.set(one, created[index]);
    }
    return data.map((one) => rowOf(model, keys.get(one) ?? {}));
  }

  /** An `update` or `delete` extension is not called for `updateMany` or `deleteMany`, so rows then go one by one. */
  async #change(
    model: TableModel,
    operation: 'update' | 'delete',
    by: readonly SqlField[],
    keys: readonly Key[],
    args: object,
  ): Promise<number> {
    let count = 0;
    if (!this.hasExtension(model, operation)) {
      for (const some of keyBatches(by, keys)) {
        const result = await this.call(model, `${operation}Many`, { ...args, where: whereKeys(by, some) });
        count += (result as { count?: number } | undefined)?.count ?? some.length;
      }
      return count;
    }
    const { keyName } = this.models.descriptionOf(this.models.nameOf(model) ?? '');
    for (const key of by === model.key ? keys : await this.sourceOf(model).keys(matchingKeys(by, keys))) {
      const where = dataOf(model.key.map((field, index) => [field, key[index]]));
      try {
        await this.call(model, operation, { ...args, where: keyName ? { [keyName]: where } : where });
        count++;
      } catch (error) {
        if ((Object(error) as { code?: unknown }).code !== NOT_FOUND) throw error;
      }
    }
    return count;
  }

  /** The client has no way to give each row other values in one statement. */
  #updateByCase(model: TableModel, rows: readonly RowUpdate[]): Promise<number> {
    const sql = new SqlWriter(this.dialect);
    const valueSql = this.#valueSql.bind(this, sql);
    const assignments = assignmentsOf(sql, model, rows, valueSql);
    for (const field of model.fields.filter((candidate) => candidate.tracksWrites && !assignments.has(candidate)))
      assignments.set(field, valueSql(field, new Date()));
    return this.#execute(sql, updateSql(sql, model, assignments, rowsSql(sql, model, rows)));
  }

  #insertLinks(model: TableModel, rows: readonly RowWrite[]): Promise<number> {
    const sql = new SqlWriter(this.dialect);
    const lists = rows.map(({ values }) => model.fields.map((field) => this.#valueSql(sql, field, values.get(field))));
    return this.#execute(sql, insertSql(sql, model, model.fields, lists));
  }

  #valueSql(sql: SqlWriter, field: SqlField, value: unknown): string {
    return sql.bind(toParameter(field as PrismaField, value, this.provider));
  }

  #execute(writer: SqlWriter, text: string): Promise<number> {
    const [sql, parameters] = writer.finish(text);
    announceQuery(sql);
    return this.transactions.use((client) => client.$executeRawUnsafe(sql, ...parameters));
  }
}

function plainInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

async function readRaw(client: Client, sql: string, parameters: unknown[]): Promise<Raw[]> {
  announceQuery(sql);
  const rows = await client.$queryRawUnsafe(sql, ...parameters);
  return rows.map((row) =>
    Object.values(row).map((value) => (typeof value === 'bigint' ? plainInteger(value) : value)),
  );
}
