import type { Changes } from './changes';
import type { Condition } from './condition';
import type { Includes } from './includes';
import type { Model } from './model';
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

/** The rows of one model, as an adapter serves them. No row appears twice in an answer. */
export interface Source<T = unknown> {
  readonly model: Model;
  /** Whether the rows have an order of their own, as an array's do. */
  readonly ordered: boolean;

  read(query: Query): Promise<T[]>;
  /** The rows that `read` gives, at most `size` at a time, with nothing held open between batches. */
  batches(query: Query, size: number): AsyncIterable<T[]> | Iterable<T[]>;
  /** How many rows `read` gives. */
  count(query: Query): Promise<number>;

  /** Each write is all or nothing. `update` and `delete` give the number of rows that matched. */
  create(changes: Changes, include: Includes): Promise<T>;
  update(where: Condition, changes: Changes): Promise<number>;
  delete(where: Condition): Promise<number>;
}
