import type { Awaitable } from '../awaitable';
import type { Condition } from '../condition';
import type { Key } from '../keys';
import type { Model } from '../model';
import type { Query } from '../source';

/** Which rows a request may see, for the models that one query reads. */
export interface Visibility {
  /** Whether rows of `model` may be hidden. All requests of an app have the same function, so plans are cached by it. */
  readonly isScoped: (model: Model) => boolean;
  /** The condition that the visible rows of `model` meet. Its values belong to one request, so never cache them. */
  of(model: Model): Condition;
}

/** The scopes of an app's models, as they apply to one request. Each is evaluated when it is first needed. */
export interface Scopes {
  readonly isScoped: Visibility['isScoped'];
  /** The values that `perScopes` has created. */
  readonly state: Map<object, unknown>;
  /** Whether the caller is a rule, whose own lookups see every row. */
  readonly isEvaluating: boolean;
  /** Whether a scope limits the reads or the writes of `model`. */
  isGuarded(model: Model): boolean;
  /** Whether `model` is guarded, or its relations may lead to a model that is. */
  affect(model: Model): boolean;
  /** Evaluates the scopes of `models`. The result answers only for those. */
  visibility(models: Iterable<Model>): Awaitable<Visibility>;
  /** The condition that a row must meet before and after it is written. */
  writable(model: Model): Promise<Condition>;
  /** The values that put a new row within the scope, such as its tenant. Call `writable` first. */
  claimsOn(model: Model): Record<string, unknown>;
  /** Describes the scope of `model`, for traces. */
  nameOf(model: Model): string;
}

/** Memoizes `make` for each request. A WeakMap would do, but V8 then moves every request to its old generation. */
export function perScopes<Value extends object>(make: (scopes: Scopes) => Value): (scopes: Scopes) => Value {
  return (scopes) => {
    let value = scopes.state.get(make) as Value | undefined;
    if (!value) scopes.state.set(make, (value = make(scopes)));
    return value;
  };
}

/** Checks that run at the end of a transaction, and roll it back if they throw. */
export interface CommitChecks {
  /** The transaction or savepoint that the caller is in. */
  readonly level: { readonly isRolledBack: boolean } | undefined;
  beforeCommit(check: () => Promise<void>): void;
  /** Runs the checks that the current transaction or savepoint has collected so far. */
  runChecks(): Promise<void>;
}

/** What scopes need of a source. */
export interface ScopeSupport {
  /** Undefined if the source has no transactions. */
  readonly checks: CommitChecks | undefined;
  /** The keys of the rows that match `where`. */
  keys(where: Condition): Promise<Key[]>;
  /** Whether a read of `query` leaves hidden rows out of relations and foreign keys. If not, that is done afterwards. */
  hidesLinks(query: Query): boolean;
}
