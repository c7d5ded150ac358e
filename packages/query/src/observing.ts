// Hooks that let tools observe an adapter's queries and load its models.
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel';

const queries = channel('express-cbv:query');

const TRANSACTION_CONTROL = /^(BEGIN|START TRANSACTION|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|SET TRANSACTION)\b/i;

/** Starts a statement that only tunes another. Whether it is sent may depend on timing, so it counts as no query. */
export const UNCOUNTED = '/* express-cbv */';

/** The key of a `Database` method that loads the model metadata without connecting. */
export const loadModels = Symbol('loadModels');

/** An adapter calls this for each statement that its ORM runs. Transaction control and `UNCOUNTED` ones are ignored. */
export function announceQuery(sql: string): void {
  if (queries.hasSubscribers && !TRANSACTION_CONTROL.test(sql) && !sql.startsWith(UNCOUNTED)) queries.publish({ sql });
}

/** Calls `listener` for each query, in the async context that ran it. Returns a function that unsubscribes. */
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
