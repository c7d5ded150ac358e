import {
  classNameOf,
  ImproperlyConfigured,
  internals,
  isRecord,
  type Awaitable,
  type Database,
  type ModelReference,
  type QuerySet,
} from '../../query';
import type { ModelOptions, SqlTransactions } from '../../sql';
import { timeFormatOf, serializeQueries, transactionsOf, visibilityOf, defaultSchemaOf, type Client } from './client';
import type { PrismaModel, SchemaDescription } from './description';
import { Models } from './models';
import { PrismaOrm } from './prisma-orm';
import { PrismaSource } from './prisma-source';

/** Provides querysets and transactions for a Prisma client. */
export interface PrismaDatabase<PrismaClient> extends Database {
  /** Returns a queryset of the rows that match a Prisma `where`. Use it for queries that lookups cannot express. */
  from<T>(model: PrismaModel<T>, where: object): QuerySet<T>;
  /** The client of the current transaction, or the client itself outside a transaction. */
  readonly manager: PrismaClient;
}

/** The options for each model, keyed by model name. */
type Options = Readonly<Record<string, ModelOptions>>;

/**
 * Creates the database adapter for the generated models. Queries go through `client` and its extensions.
 * On SQLite, `timestampFormat` must match the driver adapter's.
 *
 * @example prisma(client, { Book: { rules: BookRules, ordering: ['title'] } })
 */
export function prisma<PrismaClient extends { $transaction: unknown }>(
  client: PrismaClient,
  options: Options = {},
  { timestampFormat }: { readonly timestampFormat?: 'iso8601' | 'unixepoch-ms' } = {},
): PrismaDatabase<PrismaClient> {
  if (typeof (client as Partial<PrismaClient> | undefined)?.$transaction !== 'function')
    throw new ImproperlyConfigured('prisma() takes the client: `prisma(new PrismaClient({ adapter }))`.');
  return new Adapter(client as unknown as Client, options, timestampFormat) as never;
}

class Adapter implements PrismaDatabase<Client> {
  readonly #transactions: SqlTransactions<Client>;
  #serializedClient?: Client;
  #orm?: PrismaOrm;

  constructor(
    private readonly client: Client,
    private readonly options: Options,
    private readonly timestampFormat: string | undefined,
  ) {
    this.#transactions = transactionsOf(client);
  }

  get manager(): Client {
    return (
      this.#transactions.exposeHandle() ??
      (this.#serializedClient ??= serializeQueries(this.client, this.#transactions))
    );
  }

  objects<T>(model: ModelReference<T>): QuerySet<T> {
    return this.#rowsOf(model as PrismaModel<T>, undefined);
  }

  from<T>(model: PrismaModel<T>, where: object): QuerySet<T> {
    requireDefined(where, 'where');
    return this.#rowsOf(model, where);
  }

  transaction<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.#transactions.run(work);
  }

  onCommit(callback: () => unknown): void {
    this.#transactions.onCommit(callback);
  }

  #rowsOf<T>(model: PrismaModel<T>, where: object | undefined): QuerySet<T> {
    return internals.make(() => {
      const { name, schema } = Object(model) as Partial<PrismaModel<T>>;
      if (!name || !schema)
        throw new ImproperlyConfigured(
          'A model is one that the generator express-cbv-prisma has written, not a part of the client.',
        );
      this.#orm ??= new PrismaOrm(
        this.client,
        this.#transactions,
        new Models(
          inSchema(schema, defaultSchemaOf(this.client)),
          this.options,
          timeFormatOf(this.timestampFormat),
          visibilityOf.bind(undefined, this.client),
        ),
        schema.provider,
      );
      return new PrismaSource(this.#orm.models.named(name), this.#orm, where);
    }) as QuerySet<T>;
  }
}

function inSchema(schema: SchemaDescription, name: string | undefined): SchemaDescription {
  const placed = Object.entries(schema.models).map(([model, description]) => {
    const { table } = description;
    return [model, name && table.length === 1 ? { ...description, table: [name, ...table] } : description] as const;
  });
  return { ...schema, models: Object.fromEntries(placed) };
}

/** Prisma ignores a condition that is `undefined`, which would match more rows than intended. */
function requireDefined(value: unknown, path: string): void {
  if (value === undefined)
    throw new ImproperlyConfigured(`from() was given undefined at ${path}.`, {
      cure: 'Pass a value, or leave the condition out.',
    });
  const isContainer = Array.isArray(value) || (isRecord(value) && classNameOf(value) === undefined);
  for (const [name, inner] of isContainer ? Object.entries(value as object) : [])
    requireDefined(inner, `${path}.${name}`);
}
