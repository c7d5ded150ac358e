// What is used of a Prisma client. Its own type is generated for each app.
import { SqlTransactions, type Clock } from '../../sql';

export type Operation =
  'findMany' | 'count' | 'create' | 'createMany' | 'update' | 'updateMany' | 'delete' | 'deleteMany';

export interface Client {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<Record<string, unknown>[]>;
  $executeRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<unknown>;
  $transaction<Result>(work: (client: Client) => Promise<Result>, options: object): Promise<Result>;
  $extends(extension: object): Client;
  /** These are Prisma's own, and nothing else tells what they do. */
  readonly _activeProvider?: string;
  readonly _extensions?: { getAllQueryCallbacks?(model: string, operation: string): unknown[] };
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

/** What the client calls the model `name`. */
export function propertyOf(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Where the client does not tell, it is taken to have one. */
export function hasExtension(client: Client, model: string, operation: Operation): boolean {
  return client._extensions?.getAllQueryCallbacks?.(propertyOf(model), operation).length !== 0;
}

/** By the `timestampFormat` of the driver adapter. */
export function clockOf(timestampFormat: string | undefined): Clock {
  return timestampFormat === 'unixepoch-ms' ? 'milliseconds' : 'iso';
}
