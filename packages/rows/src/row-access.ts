import {
  authorizationOf,
  contextOf,
  HttpError,
  isSafe,
  meetsPreconditions,
  NotFound,
  perRequest,
  requestScopesOf,
  stepsOf,
  whenAuthorized,
  type Steps,
  type View,
} from '../../core';
import {
  blameScope,
  contains,
  DoesNotExist,
  forbiddenValuesMessage,
  forUpdate,
  gettext,
  ImproperlyConfigured,
  isNullish,
  isRecord,
  isSameModel,
  lockRows,
  modelOf,
  requireWriteRule,
  scopesOfQuerySet,
  sourceOf,
  storedModelOf,
  storedSourceOf,
  tableOf,
  ValidationError,
  withAnnotationsOf,
  type Awaitable,
  type Model,
  type QuerySet,
  type Relation,
} from '../../query';
import { claimsOn } from './claims';
import { keyInUrl } from './key-in-url';
import { isUncheckedArray, tableOfView, visibleAmong, visibleArray } from './loaded-rows';
import { OwnRowLock } from './own-row';
import { RouteParents, type Parent } from './parents';
import { Restriction } from './restriction';
import { isRowOf, RowSet } from './row-set';
import { RowWrites } from './row-writes';
import type { Rows, RowView } from './settings';
import { asQuerySet, defaultQueryset, hasRows, withIncludes } from './view-queryset';
import { WriteGuard, WriteRefused } from './write-guard';

/** The steps by which a family of views adds to `RowAccess`. */
export interface RowSteps<V extends View = View> extends Steps<V> {
  /** Runs before `getQueryset`. */
  beforeQueryset?(view: V): Promise<void>;
  /** Whether the parents are shown, so that each must itself be below the parents above it. */
  readonly showsParents?: boolean;
  /** Whether a GET shows a form, which starts with the values of a new row. */
  readonly showsForm?: boolean;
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
  /** Whether the request only asks if a write would be allowed, so that it locks no row. */
  isDryRun = false;
  #rows?: Promise<QuerySet<T>>;
  #loaded?: QuerySet<T>;
  #parents?: RouteParents;
  #writes?: RowWrites;
  #restriction?: Restriction;
  #lock?: OwnRowLock<T>;
  #isReadingQueryset = false;
  /** The rows that `find` has returned. */
  readonly #found: unknown[] = [];
  #meetsPreconditions = false;

  constructor(private readonly view: RowView<T>) {}

  /** The rows of `getQueryset`, which is called once, with the view's `include` and below its parents. */
  rows(): Promise<QuerySet<T>> {
    return (this.#rows ??= this.#callGetQueryset().then((rows) => this.use(rows)));
  }

  /** Takes `rows` as the view's rows, as an action does that lists others than those of `getQueryset`. */
  async use(rows: Rows<T>): Promise<QuerySet<T>> {
    const { view } = this;
    let queryset = (this.#loaded = withIncludes(view, rows));
    if (requestScopesOf(view) && hasRows(queryset)) {
      if (isUncheckedArray(view, queryset))
        queryset = this.#loaded = await visibleArray(view, queryset, this.#presumedTable);
      // The values that a new row claims are known once the rules have run.
      if (this.#mayWrite) await scopesOfQuerySet(queryset)?.writable(storedModelOf(queryset));
    }
    const lookups = this.#parentLookups;
    if (!lookups || !hasRows(queryset)) return queryset;
    this.#parents ??= await RouteParents.find(view, queryset, lookups, stepsOf<RowSteps>(view).showsParents);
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
    return { ...claimsOn(this.view, model, this.loaded), ...this.#parents?.defaults };
  }

  /** The values that the route fixes for every written row. */
  get fixedValues(): Readonly<Record<string, unknown>> | undefined {
    return this.#parents?.fixed;
  }

  /** The values that a new row of the view's model starts with: the defaults, and those that the route fixes. */
  get valuesOfNewRow(): Record<string, unknown> {
    return { ...this.defaultsFor(modelOf(this.table)), ...this.fixedValues };
  }

  /** The parents that the route names, once the view's rows are known. */
  get parents(): readonly Parent[] {
    return this.#parents?.found ?? [];
  }

  /** The last step before rows are read: keeps those that are within the scope and below the parents. */
  async restrict(rows: Rows<T>): Promise<QuerySet<T>> {
    let queryset = asQuerySet(this.view, rows, 'filterQueryset()');
    if (isUncheckedArray(this.view, queryset)) queryset = await visibleArray(this.view, queryset, this.#presumedTable);
    const { hasScope } = await whenAuthorized(this.view);
    return hasScope || this.#parents?.isEmpty === false ? this.#restricting.queryset(queryset, this.loaded) : queryset;
  }

  /** Keeps the rows that are below the parents, if they are of the view's model. */
  async belowParents<Row>(queryset: QuerySet<Row>): Promise<QuerySet<Row>> {
    await this.#findParents();
    return this.#parents?.applyTo(queryset) ? this.#parents.narrow(queryset) : queryset;
  }

  /** Drops from a page, which a hook has read, the rows that `restrict` would have left out. */
  async restrictPage(page: T[]): Promise<T[]> {
    const visible = requestScopesOf(this.view)
      ? await visibleAmong(this.view, page, { table: this.#presumedTable })
      : page;
    return this.#restriction && this.loaded ? await this.#restriction.page(visible, this.loaded) : visible;
  }

  /** The one row that matches: within the scope or 404, and then allowed by the object permissions. A write locks it first. */
  async find(rows: Rows<T>, lookups: Record<string, string>): Promise<T> {
    const queryset: QuerySet<unknown> = await this.restrict(rows);
    const authorization = authorizationOf(this.view);
    const { pk } = lookups;
    const matching = queryset.filter(pk === undefined ? lookups : { ...lookups, pk: keyInUrl(modelOf(queryset), pk) });
    const read = (): Promise<T> =>
      (this.isDryRun || isSafe(this.view.request) ? matching : forUpdate(matching)).get() as Promise<T>;
    const object = await (this.#lock?.alreadyLocked(read) ?? read()).catch((error: unknown) => {
      throw error instanceof DoesNotExist ? authorization.blameScope(new NotFound(undefined, { cause: error })) : error;
    });
    await authorization.checkObject(object, queryset);
    this.#found.push(object);
    return object;
  }

  /** Calls `getObject`, and holds its result to the same rules as `find`. No row is 404. */
  async findWith(getObject: GetObject<T>, queryset?: QuerySet<T>): Promise<T> {
    if (queryset) await this.#findParents();
    const rows = queryset ? asQuerySet(this.view, queryset, 'getObject()') : await this.rows();
    const lock = (this.#lock = this.isDryRun || isSafe(this.view.request) ? undefined : OwnRowLock.for(rows));
    let object = lock
      ? await lock.around(async () => orNotFound(await getObject(rows)))
      : orNotFound(await getObject(rows));
    if (!this.#found.includes(object)) object = await this.#checkOwnRow(rows, object);
    const guard = hasRows(rows) && WriteGuard.current;
    if (guard && isRowOf(modelOf(rows), object)) await guard.noteFound(storedSourceOf(sourceOf(rows)).table(), object);
    return object;
  }

  /** Whether a row has been compared with the request's preconditions, and has met them. */
  get meetsPreconditions(): boolean {
    return this.#meetsPreconditions;
  }

  /** Throws 412 unless the stored row meets the request's preconditions. It is locked first, so they hold until the commit. */
  async checkPreconditions(object: T, etagsOf: (stored: T) => Promise<string[]>): Promise<void> {
    await lockRows(this.table.filter({ pk: object }));
    const rows: QuerySet<unknown> = await this.rows();
    const stored = (await rows.filter({ pk: object }).first()) as T | null;
    if (!stored || !meetsPreconditions(this.view.request, ...(await etagsOf(stored)))) throw rowHasChanged();
    this.#meetsPreconditions = true;
  }

  /** Throws 403 at once if the `write` rule of the model's scope refuses `object`, whatever the request would change. */
  async requireWritable(object: T, action: 'change' | 'delete'): Promise<T> {
    const { loaded } = this;
    if (loaded && requestScopesOf(this.view) && isRowOf(modelOf(loaded), object))
      await requireWriteRule(loaded, object, action);
    return object;
  }

  /** A view that writes rows must state who may. */
  requirePermissions(): void {
    if (authorizationOf(this.view).permissions.length === 0) throw noPermissionsError(this.view.constructor.name);
  }

  /**
   * Runs `work` as one write. Every row of the view's model that it writes through a queryset, by whichever hook, must
   * be within the scope before and after. Otherwise the request is refused with 403, and the write is rolled back.
   */
  write<Result>(work: () => Promise<Result>, { atomic }: { readonly atomic: boolean }): Promise<Result> {
    return atomic ? this.#writing.inBothDatabases(work) : this.#writing.withoutTransaction(work);
  }

  /** As `write`, around a whole handler. That may not use `getQueryset`, so it is not called just to find the database. */
  writeInHandler<Result>(handler: () => Promise<Result>, { atomic }: { readonly atomic: boolean }): Promise<Result> {
    if (!atomic) return handler();
    const needsRows = this.view.queryset ?? !contextOf(this.view).settings.database;
    return needsRows ? this.#writing.inBothDatabases(handler) : this.#writing.inConfiguredDatabase(handler);
  }

  /** Within a write: runs `work` in a savepoint, and undoes only that if it writes a row that is not among `rows`. */
  writeAmong<Result>(rows: QuerySet<T>, work: () => Promise<Result>): Promise<Result> {
    return this.#writing.savepoint(rows, work);
  }

  /** Lets a delete or an app's action take rows out of the scope, as by archiving them, but not give them away. */
  allowLeavingScope(): void {
    this.#writing.allowsLeaving = true;
  }

  /** Checks the row that a form or a serializer says it has saved, since that may have used the ORM directly. */
  async checkSaved(row: unknown): Promise<void> {
    const authorization = authorizationOf(this.view);
    if (authorization.hasScope) {
      if (!(await contains(await authorization.narrow(this.table), row)))
        throw new WriteRefused(forbiddenValuesMessage());
      WriteGuard.current?.forget(modelOf(this.table), row);
    }
    if (this.#parents?.isEmpty === false && !(await contains(this.#parents.narrow(this.table), row)))
      throw new ValidationError(gettext('The row must belong to the parent that the URL names.'));
  }

  /** The parents come with the view's rows, unless `getQueryset` itself is the caller. */
  async #findParents(): Promise<void> {
    if (!this.#isReadingQueryset && this.#parentLookups) await this.rows();
  }

  async #callGetQueryset(): Promise<Rows<T>> {
    const { view } = this;
    const steps = stepsOf<RowSteps>(view);
    this.#isReadingQueryset = true;
    try {
      if (steps.beforeQueryset) await steps.beforeQueryset(view);
      return await (view as unknown as { getQueryset(): Awaitable<Rows<T>> }).getQueryset();
    } finally {
      this.#isReadingQueryset = false;
    }
  }

  /** Returns the row as it may be shown. */
  async #checkOwnRow(rows: QuerySet<T>, found: T): Promise<T> {
    const { view } = this;
    const [object] = requestScopesOf(view)
      ? await visibleAmong(view, [found], { table: tableOfView(view, rows), mayBeNew: this.#mayWrite })
      : [found];
    if (object === undefined) throw hiddenRowError(rows);
    const parents = this.#parents;
    if (parents?.applyTo(rows) && isRowOf(modelOf(rows), object)) {
      const table = tableOf(rows);
      if (await new RowSet(modelOf(table), [object]).escapes(parents.narrow(table), table)) throw new NotFound();
    }
    await (await whenAuthorized(this.view)).check(object, rows);
    return object;
  }

  async #reachableIn(rows: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined> {
    const own = this.loaded ?? (await this.#rowsOfModel());
    if (!hasRows(own) || !isSameModel(modelOf(own), modelOf(rows))) return undefined;
    return authorizationOf(this.view).narrow(withAnnotationsOf(rows, own));
  }

  /**
   * Tells the view's model to a write that comes before `rows()`. Only where no setting names it, `getQueryset` is
   * asked. That may be too early for the hook, so its rows are not kept and its error is ignored.
   */
  async #rowsOfModel(): Promise<QuerySet<T> | undefined> {
    const { view } = this;
    if (view.queryset ?? (view.model && contextOf(view).settings.database)) return defaultQueryset(view);
    if (this.#isReadingQueryset) return undefined;
    return this.#callGetQueryset()
      .then((rows) => withIncludes(view, rows))
      .catch(() => undefined);
  }

  get #mayWrite(): boolean {
    return !isSafe(this.view.request) || stepsOf<RowSteps>(this.view).showsForm === true;
  }

  get #presumedTable(): QuerySet<unknown> | undefined {
    return tableOfView(this.view, this.loaded);
  }

  get #restricting(): Restriction {
    return (this.#restriction ??= new Restriction(authorizationOf(this.view), () => this.#parents));
  }

  get #parentLookups(): Readonly<Record<string, string>> | undefined {
    const { parentLookups } = this.view;
    return isRecord(parentLookups) && Object.keys(parentLookups).length > 0 ? parentLookups : undefined;
  }

  get #writing(): RowWrites {
    return (this.#writes ??= new RowWrites(this.view, {
      rows: () => this.rows(),
      reachableIn: (rows) => this.#reachableIn(rows),
    }));
  }
}

function hiddenRowError(rows: QuerySet<unknown>): Error {
  const scopes = hasRows(rows) ? scopesOfQuerySet(rows) : undefined;
  return scopes ? blameScope(new NotFound(), scopes, storedModelOf(rows)) : new NotFound();
}

function orNotFound<T>(object: T | null | undefined): T {
  if (isNullish(object)) throw new NotFound();
  return object;
}

export function rowHasChanged(): HttpError {
  return new HttpError(412, gettext('The row has changed since it was read.'));
}

export function noPermissionsError(viewName: string): ImproperlyConfigured {
  return new ImproperlyConfigured(`${viewName} writes, and states no permissions.`, {
    cure: 'Set `permissions`, to [AllowAny] if anyone may.',
  });
}
