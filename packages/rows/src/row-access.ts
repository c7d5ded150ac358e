import {
  authorizationOf,
  contextOf,
  HttpError,
  isSafe,
  meetsPreconditions,
  NotFound,
  perRequest,
  stepsOf,
  whenAuthorized,
  type Steps,
  type View,
} from '../../core';
import {
  contains,
  DoesNotExist,
  ImproperlyConfigured,
  isNullish,
  isRecord,
  isSameModel,
  lockRows,
  modelOf,
  observeReads,
  sourceOf,
  tableOf,
  ValidationError,
  withAnnotationsOf,
  type Awaitable,
  type Model,
  type QuerySet,
  type Relation,
} from '../../query';
import { lockOwnRow } from './own-row';
import { Parents } from './parents';
import { identityOfRow, isRowOf, RowSet } from './row-set';
import { RowWrites } from './row-writes';
import type { Rows, RowView } from './settings';
import { asQuerySet, defaultQueryset, hasRows, withIncludes } from './view-queryset';
import { OUT_OF_SCOPE, WriteGuard, WriteRefused } from './write-guard';

/** The steps by which a family of views adds to `RowAccess`. */
export interface RowSteps<V extends View = View> extends Steps<V> {
  /** Runs before `getQueryset`. */
  beforeQueryset?(view: V): Promise<void>;
  /** For a route below a parent: the lookup of each route parameter. */
  parentLookups?(view: V): Readonly<Record<string, string>>;
}

/** A view's `getObject`, which may be an app's override. */
export type GetObject<T> = (queryset?: QuerySet<T>) => Awaitable<T | null | undefined>;

/** The `RowAccess` of the request that `view` is serving. */
export const rowAccessOf = perRequest((view: RowView) => new RowAccess(view)) as <T>(view: RowView<T>) => RowAccess<T>;

/**
 * One request's way to the rows of one view. Views say what to show, and this restricts, finds, locks and writes.
 * It works from outside the hooks, on whatever they return, so that no override can lose a check.
 */
export class RowAccess<T> {
  #rows?: Promise<QuerySet<T>>;
  #loaded?: QuerySet<T>;
  #parents?: Parents;
  #writes?: RowWrites;
  /** The rows that came from a restricted queryset, and so need no further check of their scope. */
  #trusted?: WeakSet<object>;
  /** The rows that `find` has returned. */
  readonly #found: unknown[] = [];
  #meetsPreconditions = false;

  constructor(private readonly view: RowView<T>) {}

  /** The rows of `getQueryset`, which is called once, with the view's `include` and below its parents. */
  rows(): Promise<QuerySet<T>> {
    return (this.#rows ??= this.#readQueryset());
  }

  /** Takes `rows` as the view's rows, as an action does that lists others than those of `getQueryset`. */
  async use(rows: Rows<T>): Promise<QuerySet<T>> {
    const { view } = this;
    const queryset = (this.#loaded = withIncludes(view, rows));
    const lookups = this.#parentLookups;
    if (!lookups || !hasRows(queryset)) return queryset;
    this.#parents ??= await Parents.find(view, queryset, lookups);
    return this.#parents.narrow(queryset);
  }

  /** The view's rows, if it has any and they are known yet. */
  get loaded(): QuerySet<T> | undefined {
    return hasRows(this.#loaded) ? this.#loaded : undefined;
  }

  /** Every row of the view's model, in the database that the view reads. */
  get table(): QuerySet<unknown> {
    return tableOf(this.#loaded ?? defaultQueryset(this.view));
  }

  /** The rows that `relations` lead to, which may be shown or chosen. */
  related(...relations: readonly Relation[]): QuerySet<unknown> {
    return tableOf(this.table, ...relations);
  }

  /** The values that a new row of `model` gets by default, such as its owner and its parent. */
  defaultsFor(model: Model): Record<string, unknown> {
    return { ...authorizationOf(this.view).claimsOn(model), ...this.#parents?.defaults };
  }

  /** The values that the route fixes for every written row. */
  get fixedValues(): Readonly<Record<string, unknown>> | undefined {
    return this.#parents?.fixed;
  }

  /** The last step before rows are read: keeps those that are within the scope and below the parents. */
  async restrict(rows: Rows<T>): Promise<QuerySet<T>> {
    const queryset = asQuerySet(this.view, rows, 'filterQueryset()');
    const authorization = await whenAuthorized(this.view);
    const hasParents = this.#parents?.applyTo(queryset);
    if (!authorization.hasScope && !hasParents) return queryset;
    const trusted = (this.#trusted ??= new WeakSet());
    const scoped = await authorization.narrow(queryset);
    return observeReads(this.#parents && hasParents ? this.#parents.narrow(scoped) : scoped, (read) => {
      for (const row of read) if (isRecord(row)) trusted.add(row);
    });
  }

  /** Drops from a page, which a hook has read, the rows that `restrict` would have left out. */
  async restrictPage(page: T[]): Promise<T[]> {
    const { loaded } = this;
    const trusted = this.#trusted;
    const unknown = trusted && loaded ? page.filter((row) => isRecord(row) && !trusted.has(row)) : [];
    if (!loaded || unknown.length === 0) return page;
    const model = modelOf(loaded);
    const reachable = await this.restrict(tableOf(loaded) as QuerySet<T>);
    const hidden = await new RowSet(
      model,
      unknown.filter((row) => isRowOf(model, row)),
    ).outside(reachable, tableOf(loaded));
    return hidden.size === 0
      ? page
      : page.filter((row) => !isRowOf(model, row) || !hidden.has(identityOfRow(model, row)));
  }

  /** The one row that matches: within the scope or 404, and then allowed by the object permissions. A write locks it first. */
  async find(rows: Rows<T>, lookups: Record<string, string>): Promise<T> {
    const queryset: QuerySet<unknown> = await this.restrict(rows);
    const authorization = authorizationOf(this.view);
    const matching = queryset.filter(lookups);
    if (!isSafe(this.view.request)) await lockRows(matching);
    const object = await matching.get().catch((error: unknown) => {
      throw error instanceof DoesNotExist ? authorization.blameScope(new NotFound(undefined, { cause: error })) : error;
    });
    await authorization.checkObject(object, queryset);
    this.#found.push(object);
    return object as T;
  }

  /** Calls `getObject`, and holds its result to the same rules as `find`. No row is 404. */
  async findWith(getObject: GetObject<T>, queryset?: QuerySet<T>): Promise<T> {
    // The parents come with the view's rows. If those are being read, `getQueryset` itself may be the caller.
    if (queryset && !this.#rows && this.#parentLookups) await this.rows();
    const rows = queryset ?? (await this.rows());
    let object = orNotFound(await getObject(rows));
    if (!this.#found.includes(object)) {
      const findAgain = async (): Promise<T> => orNotFound(await getObject(rows));
      if (!isSafe(this.view.request) && hasRows(rows)) object = await lockOwnRow(rows, object, findAgain);
      await this.#checkOwnRow(rows, object);
    }
    if (this.#writes) await this.#writes.noteFound(rows, object);
    return object;
  }

  /** Whether a row has been compared with the request's preconditions, and has met them. */
  get meetsPreconditions(): boolean {
    return this.#meetsPreconditions;
  }

  /** Throws 412 unless the stored row meets the request's preconditions. It is locked first, so they hold until the commit. */
  async checkPreconditions(object: T, etagOf: (stored: T) => Promise<string>): Promise<void> {
    await lockRows(this.table.filter({ pk: object }));
    const rows: QuerySet<unknown> = await this.rows();
    const stored = (await rows.filter({ pk: object }).first()) as T | null;
    if (!stored || !meetsPreconditions(this.view.request, await etagOf(stored)))
      throw new HttpError(412, 'The row has changed since it was read.');
    this.#meetsPreconditions = true;
  }

  /** A view that writes rows must state who may. */
  requirePermissions(): void {
    if (authorizationOf(this.view).permissions.length === 0) throw noPermissions(this.view.constructor.name);
  }

  /**
   * Runs `work` as one write. Every row of the view's model that it writes through a queryset, by whichever hook, must
   * be within the scope before and after. Otherwise the request is refused with 403, and the write is rolled back.
   */
  write<Result>(work: () => Promise<Result>, { atomic }: { readonly atomic: boolean }): Promise<Result> {
    return atomic ? this.#writing.transaction(work, true) : this.#writing.withoutTransaction(work);
  }

  /** As `write`, around a whole handler. That may not use `getQueryset`, so it is not called just to find the database. */
  writeInHandler<Result>(handler: () => Promise<Result>, { atomic }: { readonly atomic: boolean }): Promise<Result> {
    const ofRows = Boolean(this.view.queryset) || !contextOf(this.view).settings.database;
    return atomic ? this.#writing.transaction(handler, ofRows) : handler();
  }

  /** Within a write: runs `work` in a savepoint, and undoes only that if it writes a row that is not among `rows`. */
  writeAmong<Result>(rows: QuerySet<T>, work: () => Promise<Result>): Promise<Result> {
    return this.#writing.savepoint(rows, work);
  }

  /** Announces that `object` is about to be deleted. A soft delete may then take it out of the scope, but not give it away. */
  allowRemoval(object: T): void {
    if (this.loaded && authorizationOf(this.view).hasScope) this.#writing.noteDeleting(modelOf(this.loaded), object);
  }

  /** Checks the row that a form or a serializer says it has saved, since that may have used the ORM directly. */
  async checkSaved(row: unknown): Promise<void> {
    const authorization = authorizationOf(this.view);
    if (authorization.hasScope) {
      if (!(await contains(await authorization.narrow(this.table), row))) throw new WriteRefused(OUT_OF_SCOPE);
      await WriteGuard.current?.forget(sourceOf(this.table), row);
    }
    if (this.#parents?.isEmpty === false && !(await contains(this.#parents.narrow(this.table), row)))
      throw new ValidationError('The row must belong to the parent that the URL names.');
  }

  async #readQueryset(): Promise<QuerySet<T>> {
    const { view } = this;
    const steps = stepsOf<RowSteps>(view);
    if (steps.beforeQueryset) await steps.beforeQueryset(view);
    return await this.use(await (view as unknown as { getQueryset(): Awaitable<Rows<T>> }).getQueryset());
  }

  async #checkOwnRow(rows: QuerySet<T>, object: T): Promise<void> {
    const parents = this.#parents;
    if (parents?.applyTo(rows) && isRowOf(modelOf(rows), object)) {
      const table = tableOf(rows);
      if (await new RowSet(modelOf(table), [object]).escapes(parents.narrow(table), table)) throw new NotFound();
    }
    await (await whenAuthorized(this.view)).check(object, rows);
  }

  /** A handler may write before it has asked for the view's rows, or from within `getQueryset`. */
  async #reachableIn(table: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined> {
    if (!this.#rows) await this.rows().catch(() => undefined);
    const own = this.loaded ?? defaultQueryset(this.view);
    if (!hasRows(own) || !isSameModel(modelOf(own), modelOf(table))) return undefined;
    return authorizationOf(this.view).narrow(withAnnotationsOf(table, own));
  }

  get #parentLookups(): Readonly<Record<string, string>> | undefined {
    const lookups = stepsOf<RowSteps>(this.view).parentLookups?.(this.view);
    return lookups && Object.keys(lookups).length > 0 ? lookups : undefined;
  }

  get #writing(): RowWrites {
    return (this.#writes ??= new RowWrites(this.view, {
      rows: () => this.rows(),
      reachableIn: (table) => this.#reachableIn(table),
    }));
  }
}

function orNotFound<T>(object: T | null | undefined): T {
  if (isNullish(object)) throw new NotFound();
  return object;
}

export function noPermissions(viewName: string): ImproperlyConfigured {
  return new ImproperlyConfigured(`${viewName} writes, and states no permissions.`, {
    cure: 'Set `permissions`, to [AllowAny] if anyone may.',
  });
}
