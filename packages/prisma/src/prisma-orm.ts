import { announceQuery, type Key } from '../../query';
import {
  matchingKeys,
  MysqlDialect,
  PostgresDialect,
  SqlWriter,
  valuesIn,
  whereSql,
  type Dialect,
  type Orm,
  type Run,
  type SqlField,
  type SqlTransactions,
  type TableModel,
  type TableSource,
  type Values,
} from '../../sql';
import { dataOf, whereKeys } from './arguments';
import { computedFieldsOf, hasExtension, propertyOf, type Client, type Operation } from './client';
import { fromPrisma, type PrismaField } from './fields';
import type { Models } from './models';
import { LinkSource, PrismaSource } from './prisma-source';
import { PrismaSqliteDialect } from './sqlite-dialect';

/** Runs queries and writes through the Prisma client. */
export class PrismaOrm implements Orm {
  readonly dialect: Dialect;
  readonly isCaseSensitive: boolean;

  constructor(
    private readonly client: Client,
    readonly transactions: SqlTransactions<Client>,
    readonly models: Models,
    provider: string,
  ) {
    this.dialect =
      provider === 'sqlite'
        ? new PrismaSqliteDialect()
        : provider === 'mysql'
          ? new MysqlDialect()
          : new PostgresDialect();
    this.isCaseSensitive = provider !== 'mysql';
  }

  readonly run: Run = async (sql, parameters) => {
    announceQuery(sql);
    const rows = await this.transactions.use((client) => client.$queryRawUnsafe(sql, ...parameters));
    return rows.map((row) =>
      Object.values(row).map((value) => (typeof value === 'bigint' ? plainInteger(value) : value)),
    );
  };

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
    return this.isCaseSensitive && !this.hasExtension(model, 'findMany') && !computedFieldsOf(this.client, name);
  }

  maySoftDelete(model: TableModel): boolean {
    return this.hasExtension(model, 'delete') || this.hasExtension(model, 'deleteMany');
  }

  sourceOf(model: TableModel): TableSource {
    return this.models.nameOf(model) ? new PrismaSource(model, this) : new LinkSource(model, this);
  }

  async insert(model: TableModel, rows: readonly Values[], wantsKeys: boolean): Promise<Key[]> {
    const keys: Key[] = [];
    if (!this.models.nameOf(model)) await this.#insertLinks(model, rows);
    else if (!wantsKeys && !this.hasExtension(model, 'create'))
      await this.call(model, 'createMany', { data: rows.map(dataOf) });
    else {
      for (const values of rows) {
        const created = valuesIn(await this.call(model, 'create', { data: dataOf(values) }), model.key);
        keys.push(model.key.map((field, index) => fromPrisma(field as PrismaField, created[index])));
      }
    }
    return keys;
  }

  update(model: TableModel, by: readonly SqlField[], keys: readonly Key[], values: Values): Promise<unknown> {
    return this.#change(model, 'update', by, keys, { data: dataOf(values) });
  }

  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<unknown> {
    if (this.models.nameOf(model)) return this.#change(model, 'delete', by, keys, {});
    const sql = new SqlWriter(this.dialect);
    return this.#execute(
      sql,
      `DELETE FROM ${sql.table(model)} WHERE ${whereSql(sql, model.table.at(-1) ?? '', matchingKeys(by, keys))}`,
    );
  }

  /** An `update` or `delete` extension is not called for `updateMany` or `deleteMany`, so rows then go one by one. */
  async #change(
    model: TableModel,
    operation: 'update' | 'delete',
    by: readonly SqlField[],
    keys: readonly Key[],
    args: object,
  ): Promise<void> {
    if (!this.hasExtension(model, operation)) {
      await this.call(model, `${operation}Many`, { ...args, where: whereKeys(by, keys) });
      return;
    }
    const { keyName } = this.models.descriptionOf(this.models.nameOf(model) ?? '');
    for (const key of by === model.key ? keys : await this.sourceOf(model).keys(matchingKeys(by, keys))) {
      const where = dataOf(model.key.map((field, index) => [field, key[index]]));
      await this.call(model, operation, { ...args, where: keyName ? { [keyName]: where } : where });
    }
  }

  #insertLinks(model: TableModel, rows: readonly Values[]): Promise<unknown> {
    const sql = new SqlWriter(this.dialect);
    const names = model.fields.map(({ columnName }) => this.dialect.escape(columnName));
    const lists = rows.map((values) => `(${model.fields.map((field) => sql.bind(values.get(field))).join(', ')})`);
    return this.#execute(sql, `INSERT INTO ${sql.table(model)} (${names.join(', ')}) VALUES ${lists.join(', ')}`);
  }

  #execute(writer: SqlWriter, text: string): Promise<unknown> {
    const [sql, parameters] = writer.finish(text);
    announceQuery(sql);
    return this.transactions.use((client) => client.$executeRawUnsafe(sql, ...parameters));
  }
}

function plainInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
