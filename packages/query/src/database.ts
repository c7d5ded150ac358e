import type { Awaitable } from './awaitable';
import type { QuerySet } from './query-set';

export type Class<T> = abstract new (...args: never) => T;

/** What an ORM knows a model by: its class, or an object that describes it, such as TypeORM's `EntitySchema`. */
export type ModelReference<T> = Class<T> | Described<T>;

/** TypeORM's `EntitySchema<T>`, by its shape. */
interface Described<T> {
  readonly options: { readonly name: string; readonly columns: { readonly [Property in keyof T]?: unknown } };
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
