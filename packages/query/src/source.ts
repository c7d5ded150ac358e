import type { Annotation } from './aggregates';
import type { Awaitable } from './awaitable';
import type { Changes } from './changes';
import type { Condition } from './condition';
import type { Includes } from './includes';
import type { Key } from './keys';
import type { Model, Relation } from './model';
import type { OrderTerm } from './ordering';

/** All that a queryset asks for, as plain data that has been checked against the model. */
export interface Query {
  readonly where: Condition;
  /** Ends with the primary key. It is empty when the rows are to keep the order of an `ordered` source. */
  readonly orderBy: readonly OrderTerm[];
  readonly include: Includes;
  readonly offset: number;
  readonly limit: number | undefined;
}

/** The values that a row is ordered by, in a form that loses nothing. Only the source that made it can read it. */
export type Bookmark = readonly unknown[];

/** A row, with the bookmark to go on from after it. */
export interface Marked<T> {
  readonly row: T;
  readonly bookmark: Bookmark;
}

/** The changes to the row that has `key`, or without one a new row. */
export interface Write {
  readonly key: Key | undefined;
  readonly changes: Changes;
}

/** The rows of one model, as an adapter serves them. No row appears twice in an answer. */
export interface Source<T = unknown> {
  readonly model: Model;
  /** Whether the rows have an order of their own, as an array's do. */
  readonly ordered: boolean;

  /** Whether `transaction` takes back the writes of work that fails. */
  readonly rollsBack: boolean;
  /** Whether the caller is in a transaction of the database that the rows are in. Without it, views open a savepoint. */
  readonly inTransaction?: boolean | undefined;
  read(query: Query): Awaitable<T[]>;
  /** The rows that `read` gives, at most `size` at a time, with nothing held open between batches. */
  batches(query: Query, size: number): AsyncIterable<T[]> | Iterable<T[]>;
  /** The rows that come after `bookmark` in the order of `query`, which ends with a key. */
  readAfter(query: Query, bookmark: Bookmark | undefined): Promise<Marked<T>[]>;
  /** The keys of the rows that `read` gives, in large pieces, where a key is one number or text. */
  listKeys?(query: Query): AsyncIterable<unknown[]> | undefined;
  /** How many rows `read` gives. */
  count(query: Query): Promise<number>;

  /** The indexes of those `buckets` that hold a row which meets `where`. No row is in two. */
  occupied(where: Condition, buckets: readonly Condition[]): Promise<number[]>;

  /** For each of `rows`, which this source has given, the value of each annotation. */
  annotate(rows: readonly unknown[], annotations: readonly Annotation[]): Promise<unknown[][]>;
  /** The value of each aggregate, over all the rows that `read` gives. */
  aggregate(query: Query, aggregates: readonly Annotation[]): Promise<unknown[]>;
  /** Each write is all or nothing. `update` and `delete` give the number of rows that matched. */
  create(changes: Changes, include: Includes): Promise<T>;
  update(where: Condition, changes: Changes): Promise<number>;
  delete(where: Condition): Promise<number>;
  /** All of `writes` or none, in few statements. The keys are in no order, and may lack new rows unless they are wanted. */
  saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]>;
  /** Runs `work` in a transaction of the database that the rows are in. */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Keeps others from writing these rows until the caller's transaction ends. */
  lock(where: Condition): Promise<void>;

  /** Every row of the model, or of the target of `relation`, whatever this source leaves out. */
  table(relation?: Relation): Source;
}
