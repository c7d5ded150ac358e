import type { Awaitable } from './awaitable';
import type { QuerySet } from './query-set';

export type Class<T> = abstract new (...args: never) => T;

/** How an ORM identifies a model: by its class, or by an object that describes it. */
export type ModelReference<T> = Class<T> | Described<T> | Table<T> | Generated<T>;

/** TypeORM's `EntitySchema<T>`, matched structurally. */
interface Described<T> {
  readonly options: { readonly name: string; readonly columns: { readonly [Property in keyof T]?: unknown } };
}

/** A Drizzle table. `T` may also include relations. */
interface Table<T> {
  readonly $inferSelect: Partial<T>;
}

/** A model written by the Prisma generator. */
interface Generated<T> {
  readonly name: string;
  readonly schema: object;
  readonly $row?: T;
}

/** Returns the name of a model, if it can be determined without the database. */
export function nameOfReference(model: ModelReference<unknown> | undefined): string | undefined {
  const { name, options } = Object(model) as { name?: unknown; options?: { name?: unknown } };
  // A Drizzle table exposes its columns as properties, and one may be called `name`.
  return [name, 'getSQL' in Object(model) ? undefined : options?.name].find((text) => typeof text === 'string');
}

/** Provides an app's querysets and transactions. An adapter such as `typeorm(dataSource)` creates one. */
export interface Database {
  /** Returns a queryset of all rows of `model`. */
  objects<T>(model: ModelReference<T>): QuerySet<T>;

  /** Runs `work` in a transaction that all its queries join. A nested call uses a savepoint. */
  transaction<Result>(work: () => Awaitable<Result>): Promise<Result>;

  /** Runs `callback` after the current transaction commits, or immediately if there is none. */
  onCommit(callback: () => unknown): void;
}
