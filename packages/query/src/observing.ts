// What tools ask of an adapter, beside rows.
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel';

const queries = channel('express-cbv:query');

const TRANSACTION_CONTROL = /^(BEGIN|START TRANSACTION|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|SET TRANSACTION)\b/i;

/** A method of a `Database`, after which its models are known though it is not connected. */
export const loadModels = Symbol('loadModels');

/** An adapter tells of each statement that its ORM runs. Those that begin and end transactions are no queries. */
export function announceQuery(sql: string): void {
  if (queries.hasSubscribers && !TRANSACTION_CONTROL.test(sql)) queries.publish({ sql });
}

/** Calls `listener` for each query, within the async context that made it. It gives the way to stop. */
export function onQuery(listener: (sql: string) => void): () => void {
  const subscriber = (message: unknown): void => {
    listener((message as { sql: string }).sql);
  };
  subscribe(queries.name, subscriber);
  return () => unsubscribe(queries.name, subscriber);
}

export async function loadModelsOf(database: object | undefined): Promise<void> {
  await (Reflect.get(database ?? {}, loadModels) as (() => unknown) | undefined)?.call(database);
}
