import type { Awaitable } from './awaitable';
import type { QuerySet } from './query-set';

export type Class<T> = abstract new (...args: never) => T;

/** What an ORM knows a model by: its class, or an object that describes it. */
export type ModelReference<T> = Class<T> | Described<T> | Table<T> | Generated<T>;

/** TypeORM's `EntitySchema<T>`, by its shape. */
interface Described<T> {
  readonly options: { readonly name: string; readonly columns: { readonly [Property in keyof T]?: unknown } };
}

/** A table of Drizzle's. `T` may have relations too. */
interface Table<T> {
  readonly $inferSelect: Partial<T>;
}

/** What the generator for Prisma writes. */
interface Generated<T> {
  readonly name: string;
  readonly schema: object;
  readonly $row?: T;
}

/** The name of a model, as far as it can be told without its database. */
export function nameOfReference(model: ModelReference<unknown> | undefined): string | undefined {
  const { name, options } = Object(model) as { name?: unknown; options?: { name?: unknown } };
  // A table has its columns as properties, and one may be called `name`.
  return [name, 'getSQL' in Object(model) ? undefined : options?.name].find((text) => typeof text === 'string');
}

/** Where an app's rows are. An adapter such as `typeorm(dataSource)` makes one. */
export interface Database {
  /** All rows of `model`. */
  objects<T>(model: ModelReference<T>): QuerySet<T>;

  /** Runs `work` in a transaction, which every query that it makes joins. Inside another, it is a savepoint. */
  transaction<Result>(work: () => Awaitable<Result>): Promise<Result>;

  /** Runs `callback` once the current transaction has committed, or at once when there is none. */
  onCommit(callback: () => unknown): void;
}
