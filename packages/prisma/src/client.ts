// The parts of a Prisma client that the adapter uses. The client's own type is generated for each app.
import { SqlTransactions, type TimeFormat, type SqlField } from '../../sql';
import { driverErrorOf } from './driver-error';

export type Operation =
  'findMany' | 'count' | 'delete' | 'deleteMany' | `${'create' | 'update'}${'' | 'Many' | 'ManyAndReturn'}`;

export type Visibility = Pick<SqlField, 'hidden' | 'isMasked'>;

export interface Client {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<Record<string, unknown>[]>;
  $executeRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<number>;
  $transaction<Result>(work: (client: Client) => Promise<Result>, options: object): Promise<Result>;
  $extends(extension: object): Client;
  /** Prisma internals. No public API exposes this information. */
  readonly _activeProvider?: string;
  readonly _engineConfig?: { readonly adapter?: { readonly options?: { readonly schema?: string } } };
  readonly _globalOmit?: Partial<Record<string, Partial<Record<string, boolean>>>>;
  readonly _extensions?: {
    getAllQueryCallbacks?(model: string, operation: string): unknown[];
    getAllComputedFields?(model: string): object | undefined;
  };
}

/** Prisma's defaults, 2 and 5 seconds, would abort an import. */
const LIMITS = { maxWait: 30_000, timeout: 60 * 60_000 };

const byClient = new WeakMap<Client, SqlTransactions<Client>>();

/** Apps that share a client must share its transactions too. */
export function transactionsOf(client: Client): SqlTransactions<Client> {
  const known = byClient.get(client);
  if (known) return known;
  const provider = client._activeProvider;
  // Under MySQL's default, REPEATABLE READ, a write could be computed from stale rows.
  const options = provider === 'mysql' ? { ...LIMITS, isolationLevel: 'ReadCommitted' } : LIMITS;
  const transactions = new SqlTransactions<Client>({
    client,
    isShared: provider === 'sqlite',
    driverErrorOf,
    transact: (work) => guarded.$transaction(work, options),
    // MySQL cannot prepare a SAVEPOINT, and the driver adapter prepares each raw query. Prisma nests since 7.5.
    nest: (handle, work) =>
      provider === 'mysql' && Boolean(Reflect.get(handle, '$transaction'))
        ? handle.$transaction(work, LIMITS)
        : undefined,
    survivesErrors: provider === 'mysql',
    execute: async (handle, sql) => handle.$executeRawUnsafe(sql),
  });
  // The app may catch a deadlock of its own query. MySQL would then commit each later statement by itself.
  // The client of a transaction cannot be extended.
  const needsGuard = provider === 'mysql' && Boolean(Reflect.get(client, '$extends'));
  const guarded: Client = needsGuard ? intercepted(client, (query) => transactions.guard(query)) : client;
  byClient.set(client, transactions);
  return transactions;
}

/** SQLite has one connection, so the app's own queries must wait for another request's transaction. */
export function serializeQueries(client: Client, transactions: SqlTransactions<Client>): Client {
  return client._activeProvider === 'sqlite' ? intercepted(client, (query) => transactions.use(query)) : client;
}

/** Returns a client that passes each of its queries through `around`. */
function intercepted(client: Client, around: (query: () => PromiseLike<unknown>) => PromiseLike<unknown>): Client {
  const $allOperations = ({
    args,
    query,
  }: {
    args: unknown;
    query: (args: unknown) => PromiseLike<unknown>;
  }): PromiseLike<unknown> => around(() => query(args));
  return client.$extends({ query: { $allOperations } });
}

/** Returns the PostgreSQL schema that the client uses for models that set none, regardless of the search path. */
export function defaultSchemaOf({ _activeProvider: provider, _engineConfig: config }: Client): string | undefined {
  return provider === 'postgresql' && config?.adapter ? (config.adapter.options?.schema ?? 'public') : undefined;
}

/** Returns the name of the client's property for the model `name`. */
export function propertyOf(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Returns whether the client's `omit` hides `field`, and whether an extension replaces its value. */
export function visibilityOf(client: Client, model: string, field: string): Visibility {
  return {
    hidden: client._globalOmit?.[propertyOf(model)]?.[field] ?? false,
    isMasked: field in (computedFieldsOf(client, model) ?? {}),
  };
}

/** Returns the fields that `result` extensions add to `model`, if any. */
export function computedFieldsOf({ _extensions: extensions }: Client, model: string): object | undefined {
  const fields = extensions?.getAllComputedFields?.(model);
  return fields && Object.keys(fields).length > 0 ? fields : undefined;
}

/** Whether a query extension handles `operation`. Assumes so if the client does not expose its extensions. */
export function hasExtension(client: Client, model: string, operation: Operation): boolean {
  return client._extensions?.getAllQueryCallbacks?.(propertyOf(model), operation).length !== 0;
}

/** Maps the driver adapter's `timestampFormat` to a storage format. */
export function timeFormatOf(timestampFormat: string | undefined): TimeFormat {
  return timestampFormat === 'unixepoch-ms' ? 'milliseconds' : 'iso';
}
