// What is used of a Prisma client. Its own type is generated for each app.
import { SqlTransactions, type Clock, type SqlField } from '../../sql';

export type Operation =
  'findMany' | 'count' | 'create' | 'createMany' | 'update' | 'updateMany' | 'delete' | 'deleteMany';

export type Treatment = Pick<SqlField, 'hidden' | 'isMasked'>;

export interface Client {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<Record<string, unknown>[]>;
  $executeRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<unknown>;
  $transaction<Result>(work: (client: Client) => Promise<Result>, options: object): Promise<Result>;
  $extends(extension: object): Client;
  /** These are Prisma's own, and nothing else tells what they do. */
  readonly _activeProvider?: string;
  readonly _engineConfig?: { readonly adapter?: { readonly options?: { readonly schema?: string } } };
  readonly _globalOmit?: Partial<Record<string, Partial<Record<string, boolean>>>>;
  readonly _extensions?: {
    getAllQueryCallbacks?(model: string, operation: string): unknown[];
    getAllComputedFields?(model: string): object | undefined;
  };
}

/** Prisma's own limits, of two and five seconds, would end an import. */
const LIMITS = { maxWait: 30_000, timeout: 60 * 60_000 };

const byClient = new WeakMap<Client, SqlTransactions<Client>>();

/** Apps that share a client must share its transactions too. */
export function transactionsOf(client: Client): SqlTransactions<Client> {
  const provider = client._activeProvider;
  // Under MySQL's default, REPEATABLE READ, a write would be worked out from rows that have since changed.
  const options = provider === 'mysql' ? { ...LIMITS, isolationLevel: 'ReadCommitted' } : LIMITS;
  const transactions =
    byClient.get(client) ??
    new SqlTransactions<Client>({
      client,
      isShared: provider === 'sqlite',
      transact: (work) => client.$transaction(work, options),
      execute: async (handle, sql) => handle.$executeRawUnsafe(sql),
    });
  byClient.set(client, transactions);
  return transactions;
}

/** SQLite has one connection, so a query of the app's must wait for the transaction of another request. */
export function takingTurns(client: Client, transactions: SqlTransactions<Client>): Client {
  if (client._activeProvider !== 'sqlite') return client;
  const $allOperations = ({
    args,
    query,
  }: {
    args: unknown;
    query: (args: unknown) => PromiseLike<unknown>;
  }): Promise<unknown> => transactions.use(() => query(args));
  return client.$extends({ query: { $allOperations } });
}

/** The schema of PostgreSQL that the client looks in for a model that names none, whatever the search path is. */
export function usualSchemaOf({ _activeProvider: provider, _engineConfig: config }: Client): string | undefined {
  return provider === 'postgresql' && config?.adapter ? (config.adapter.options?.schema ?? 'public') : undefined;
}

/** What the client calls the model `name`. */
export function propertyOf(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Whether the `omit` of the client leaves `field` out of the rows of `model`, or an extension puts another value there. */
export function treatmentOf(client: Client, model: string, field: string): Treatment {
  return {
    hidden: client._globalOmit?.[propertyOf(model)]?.[field] ?? false,
    isMasked: field in (computedFieldsOf(client, model) ?? {}),
  };
}

/** The fields that `result` extensions give `model`, if any does. */
export function computedFieldsOf({ _extensions: extensions }: Client, model: string): object | undefined {
  const fields = extensions?.getAllComputedFields?.(model);
  return fields && Object.keys(fields).length > 0 ? fields : undefined;
}

/** Where the client does not tell, it is taken to have one. */
export function hasExtension(client: Client, model: string, operation: Operation): boolean {
  return client._extensions?.getAllQueryCallbacks?.(propertyOf(model), operation).length !== 0;
}

/** By the `timestampFormat` of the driver adapter. */
export function clockOf(timestampFormat: string | undefined): Clock {
  return timestampFormat === 'unixepoch-ms' ? 'milliseconds' : 'iso';
}
