import {
  begin,
  defaultQueryset,
  defaults,
  filterRows,
  final,
  findObject,
  guarded,
  hasPreconditions,
  hasRows,
  HttpError,
  isSafe,
  json,
  meetsPreconditions,
  ordered,
  Reply,
  requirePermissions,
  synchronous,
  untraced,
  viewInternals,
  warnOfUnscoped,
  withIncludes,
  type FilterBackend,
  type FilterFields,
  type HookResult,
  type Pagination,
  type ResultPage,
  type Rows,
} from '../../../core';
import {
  andThen,
  atomically,
  rejecting,
  contains,
  ImproperlyConfigured,
  lockRows,
  modelOf,
  resolvePath,
  tableOf,
  ValidationError,
  type Awaitable,
  type ModelReference,
  type QuerySet,
} from '../../../query';
import type { SerializerBinding } from '../serializers/bound-field';
import type { SerializerContext } from '../serializers/declared';
import { keptIncludesOf } from '../serializers/kept-includes';
import type { Serializer, SerializerClass, SerializerOptions } from '../serializers/serializer';
import { includesOf, makeSerializer, saving } from '../serializers/serializer-internals';
import { actionsOf } from './action';
import { APIView, asAction, handle } from './api-view';
import { Parents } from './parents';
import { etagOf, locationIn } from './row-headers';
import { sparseFieldsOf } from './sparse-fields';

/** Gives the rows of a list, scoped and not yet filtered. */
export const listedRows = Symbol('listedRows');

/**
 * An API view of rows. It has each action, and no handler: a subclass says which answers what.
 *
 * @example
 * class Books extends GenericAPIView<Book> {
 *   override model = Book;
 *   override serializerClass = BookSerializer;
 *   get() {
 *     return this.list();
 *   }
 * }
 */
export class GenericAPIView<T = unknown> extends APIView {
  /** The model of the rows. */
  model?: ModelReference<T>;
  /** The rows, if not all of `model`. */
  queryset?: Rows<T>;
  /** Relations to load beside those that the serializer reads, such as for a permission. */
  include: readonly string[] = [];
  /** Reads input, and writes the rows of replies. */
  serializerClass?: SerializerClass;
  /** The serializer of replies, when it is not that of input. */
  outputSerializerClass?: SerializerClass;
  /** The field that one row is looked up by. */
  lookupField = 'pk';
  /** The parameter of the route that holds it. The default is `lookupField`. */
  lookupUrlKwarg?: string;
  /** For a route below a parent: the lookup of each parameter, such as `{ publisher: 'publisher__slug' }`. */
  parentLookups: Readonly<Record<string, string>> = {};
  /** The default is that of `configure`. Null is none. */
  pagination?: Pagination | null;
  /** The order of rows when the client asks for none. */
  ordering?: string | readonly string[] | null;
  /** The fields that a client may filter by, each with its lookups. */
  filterFields?: FilterFields;
  /** The fields that a search looks in. */
  searchFields?: readonly string[];
  /** The fields that the query may order by. */
  orderingFields?: readonly string[];
  /** The parameter of the query that holds the search. */
  searchParam = 'search';
  /** The parameter of the query that holds the order. */
  orderingParam = 'ordering';
  /** More filters, which run after those three. The default is that of `configure`. */
  filterBackends?: readonly FilterBackend[];
  /** The parameter by which a client asks for only some fields, such as `fields`. By default there is none. */
  fieldsParam?: string | null;
  /** Whether `create` also takes a list of items. */
  allowBulkCreate = false;
  override atomic = true;

  #rows?: Awaitable<QuerySet<T>>;
  #source?: QuerySet<T>;
  #parents?: Parents;
  #page?: ResultPage<T>;
  #isCompared = false;

  /** Answers with the rows of `getQueryset`, or of `rows`: scoped, filtered, paginated and serialized. */
  protected async list(rows?: Rows<T>): Promise<Reply> {
    const queryset = this.#forOutput(await this.filterQueryset<unknown>(await this[listedRows](rows)));
    const page = await this.paginateQueryset(queryset);
    const data = await (await this.getSerializer<unknown>(page ?? (await queryset.toArray()))).data;
    return page ? this.getPaginatedResponse(data) : json(data);
  }

  /** Answers with the row of `getObject`, and its ETag. */
  protected async retrieve(): Promise<Reply> {
    return await this.#answer(await this.getObject(), 200);
  }

  /** Validates the body, calls `performCreate`, and answers 201. */
  protected async create(): Promise<Reply> {
    await this.#readQueryset();
    const many = this.allowBulkCreate && Array.isArray(this.data);
    const serializer = await this.getSerializer<unknown>(undefined, { data: this.data, many });
    await serializer.isValid({ raiseException: true });
    await this.performCreate(serializer);
    return this.#answerWrite(serializer, 201);
  }

  /** Validates the body against the row of `getObject`, and calls `performUpdate`. */
  protected async update({ partial = false } = {}): Promise<Reply> {
    const serializer = await this.getSerializer<unknown>(await this.getObject(), { data: this.data, partial });
    await serializer.isValid({ raiseException: true });
    await this.performUpdate(serializer);
    return this.#answerWrite(serializer, 200);
  }

  /** `update`, in which fields that are absent stay as they are. */
  protected partialUpdate(): Promise<Reply> {
    return this.update({ partial: true });
  }

  /** Calls `performDestroy` on the row of `getObject`, and answers 204. */
  protected async destroy(): Promise<Reply> {
    await this.performDestroy(await this.getObject());
    return new Reply(undefined, { status: 204 });
  }

  /** Saves. Override to add values: `serializer.save({ owner: this.user })`. */
  protected performCreate(serializer: Serializer<T>): Awaitable<unknown> {
    return serializer.save();
  }

  /** Saves. Override to add values, or to act on the change. */
  protected performUpdate(serializer: Serializer<T>): Awaitable<unknown> {
    return serializer.save();
  }

  /** Deletes. Override to keep the row and mark it instead. */
  protected performDestroy(object: T): Awaitable<unknown> {
    return this.#table.filter({ pk: object }).delete();
  }

  /** The rows: `queryset`, else all of `model`, in the order of `ordering`. Override to narrow them by the request. */
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset(): Awaitable<Rows<T>> {
    return ordered(this, defaultQueryset(this), this.ordering);
  }

  /** Applies the scopes of the permissions, the filters, the search, the ordering and then the `filterBackends`. */
  protected filterQueryset<Override = never>(
    queryset: QuerySet<T>,
  ): HookResult<Override, Promise<QuerySet<T>>, Awaitable<QuerySet<T>>>;
  protected filterQueryset<Override = never>(
    queryset: QuerySet<T>,
  ): HookResult<Override, Promise<QuerySet<T>>, Awaitable<QuerySet<T>>>;
  protected async filterQueryset(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    let rows = andThen(viewInternals.accessOf(this).narrow(queryset), (scoped) => filterRows(this, scoped));
    for (const backend of this.filterBackends ?? this[defaults]().filterBackends ?? []) {
      rows = backend.filterQueryset(await rows, this.request, this) as Awaitable<QuerySet<T>>;
    }
    return rows;
  }

  /** The rows of the page that the request asks for, or null when there is no `pagination`. */
  protected async paginateQueryset(queryset: QuerySet<T>): Promise<T[] | null> {
    const { pagination = this[defaults]().pagination } = this;
    this.#page = await pagination?.paginate(queryset, this);
    return this.#page?.rows ?? null;
  }

  /** `data` with the count and the links of the page that has been read. */
  protected getPaginatedResponse(data: unknown): Awaitable<Reply> {
    return andThen(data, (results) => json(this.#page?.wrap(results) ?? results));
  }

  /** The row that the route names, or 404. Override to find it another way: null is 404, and a row is checked too. */
  protected getObject<Override = never>(
    queryset?: QuerySet<T>,
  ): HookResult<Override, Promise<T>, Awaitable<T | null | undefined>>;
  protected getObject<Override = never>(
    queryset?: QuerySet<T>,
  ): HookResult<Override, Promise<T>, Awaitable<T | null | undefined>>;
  protected async getObject(queryset?: QuerySet<T>): Promise<T | null | undefined> {
    const { lookupField, lookupUrlKwarg = lookupField } = this;
    const rows = queryset ?? (await this.#readQueryset());
    const value = this.params[lookupUrlKwarg];
    resolvePath(modelOf(rows), lookupField, `${this.constructor.name}.lookupField`);
    if (value === undefined) {
      throw new ImproperlyConfigured(`${this.constructor.name} needs :${lookupUrlKwarg} in its route.`, {
        cure: 'Add it, or set `lookupField`.',
      });
    }
    return await findObject(this, this.#forOutput(await this.filterQueryset<unknown>(rows)), { [lookupField]: value });
  }

  /** A serializer for a row, for an array of rows, or for the `data` in `options`. */
  protected getSerializer<Override = never>(
    instance?: T | readonly T[],
    options?: SerializerOptions,
  ): HookResult<Override, Serializer<T>, Awaitable<Serializer<T>>>;
  protected getSerializer<Override = never>(
    instance?: T | readonly T[],
    options?: SerializerOptions,
  ): HookResult<Override, Serializer<T>, Awaitable<Serializer<T>>>;
  protected getSerializer(instance?: T | readonly T[], options?: SerializerOptions): Awaitable<Serializer<T>> {
    if (!options || !('data' in options))
      return this.#make(this.#outputClass(), instance, options, { only: sparseFieldsOf(this) });
    const Class = this.#inputClass();
    return this.#make(Class, instance, options, this.#forInput(Class));
  }

  /** `serializerClass`. Override to choose by the request, or by `this.action`. It cannot be async. */
  protected getSerializerClass(): SerializerClass | undefined {
    return this.serializerClass;
  }

  /** The view and the request. Override to give serializers more. It cannot be async. */
  protected getSerializerContext(): SerializerContext {
    return { view: this, request: this.request };
  }

  /** A digest of `data`, which is what GET shows of `object`, and of the columns that count its writes. */
  protected getETag(object: T, data: unknown): Awaitable<string> {
    return etagOf(object, data, hasRows(this.#source) ? modelOf(this.#source) : undefined);
  }

  /** Answers 412 unless the row meets `If-Match`. It is locked first, so that comparing and writing are one step. */
  @final
  protected async checkPreconditions(object: T): Promise<void> {
    await lockRows(this.#table.filter({ pk: object }));
    const rows: QuerySet<unknown> = await this.#readQueryset();
    const current = (await rows.filter({ pk: object }).first()) as T | null;
    const serializer = current && (this.#asRetrieved(current) ?? (await this.getSerializer<unknown>(current)));
    if (!serializer || !meetsPreconditions(this.request, await this.getETag(current, await serializer.data)))
      throw new HttpError(412, 'The row has changed since it was read.');
    this.#isCompared = true;
  }

  protected override [begin](): void {
    super[begin]();
    const getObject = guarded(this, this.getObject.bind(this), () => this.#readQueryset());
    const compared = async (queryset?: QuerySet<T>): Promise<T> => {
      const object = await getObject(queryset);
      if (hasPreconditions(this.request) && !this.#isCompared) await this.checkPreconditions(object);
      return object;
    };
    this.getObject = isSafe(this.request) ? getObject : compared;
  }

  /** An action about one row is given it, checked. */
  protected override [handle](handler: (...args: unknown[]) => unknown): unknown {
    const isDetail = actionsOf(Object.getPrototypeOf(this) as object).get(this.action ?? '')?.detail;
    const run = (): unknown => (isDetail ? andThen(this.getObject<unknown>(), handler) : handler());
    return isSafe(this.request) ? run() : this.#write(run);
  }

  protected [listedRows](rows?: Rows<T>): Awaitable<QuerySet<T>> {
    const access = viewInternals.accessOf(this);
    warnOfUnscoped(this.constructor.name, access.permissions);
    return andThen(rows ? this.#prepare(rows) : this.#readQueryset(), (all) => access.narrow(all));
  }

  async #write(run: () => unknown): Promise<unknown> {
    requirePermissions(this);
    if (!this.atomic && !hasPreconditions(this.request)) return run();
    const { database } = this[defaults]();
    if (database && !this.queryset) return database.transaction(run);
    return (this.queryset ?? untraced(this, 'getQueryset') !== GenericAPIView.prototype.getQueryset)
      ? atomically(await this.#readQueryset(), async () => await run())
      : run();
  }

  #readQueryset(): Awaitable<QuerySet<T>> {
    return (this.#rows ??= rejecting(() => andThen(this.getQueryset<unknown>(), (rows) => this.#prepare(rows))));
  }

  #prepare(rows: Rows<T>): Awaitable<QuerySet<T>> {
    const queryset = (this.#source = withIncludes(this, rows));
    const parents = this.#parents ?? Parents.find(this, queryset, this.parentLookups);
    return andThen(parents, (found) => (this.#parents = found).narrow(queryset));
  }

  get #table(): QuerySet<unknown> {
    return tableOf(this.#source ?? defaultQueryset(this));
  }

  /** `queryset`, loading what the serializer of the reply reads. */
  #forOutput(queryset: QuerySet<T>): QuerySet<T> {
    const Class = this.#replyClass();
    if (!Class) return queryset;
    const only = sparseFieldsOf(this);
    const serializer = this.#make(Class, undefined, undefined, { only });
    const names = only ? includesOf(serializer) : keptIncludesOf(serializer);
    return (queryset as QuerySet<unknown>).include(...names) as QuerySet<T>;
  }

  /** An action may write rows of another model, to which none of this applies. */
  #forInput(Class: SerializerClass): SerializerBinding {
    const { fixed, defaults: ofParents } = this.#parents ?? {};
    const { model } = new Class() as { model?: unknown };
    if (model && this.model && model !== this.model) return {};
    return { fixed, defaults: (rows) => ({ ...viewInternals.accessOf(this).claimsOn(rows), ...ofParents }) };
  }

  #inputClass(): SerializerClass {
    const Class = synchronous(this.getSerializerClass(), this, 'getSerializerClass');
    if (Class) return Class;
    throw new ImproperlyConfigured(`${this.constructor.name} has no serializer.`, {
      cure: 'Set `serializerClass`, or override `getSerializerClass()`.',
    });
  }

  #replyClass(): SerializerClass | undefined {
    return this.outputSerializerClass ?? this.getSerializerClass();
  }

  #outputClass(): SerializerClass {
    return this.outputSerializerClass ?? this.#inputClass();
  }

  #make(
    Class: SerializerClass,
    instance: unknown,
    options: SerializerOptions | undefined,
    placed: SerializerBinding,
  ): Serializer<T> {
    const own = synchronous(this.getSerializerContext(), this, 'getSerializerContext');
    const rows = hasRows(this.#source) ? this.#source : this.queryset && defaultQueryset(this);
    const { only, fixed, defaults: given } = placed;
    const place = { table: () => this.#table, rows, only, fixed, defaults: given };
    return makeSerializer(Class, instance, options, Object.assign({}, own, options?.context), place) as Serializer<T>;
  }

  async #answerWrite(serializer: Serializer<T>, status: number): Promise<Reply> {
    // A hook may have called `save` without awaiting it.
    await serializer[saving];
    const { instance } = serializer;
    if (instance === undefined) return json(await serializer.data, { status });
    for (const row of [instance].flat()) await this.#checkWritten(row);
    if (Array.isArray(instance)) return json(await (await this.getSerializer<unknown>(instance)).data, { status });
    return this.#answer(instance as T, status);
  }

  async #checkWritten(row: unknown): Promise<void> {
    await viewInternals.accessOf(this).checkWritten(row, this.#table);
    if (!this.#parents || this.#parents.isEmpty || (await contains(this.#parents.narrow(this.#table), row))) return;
    throw new ValidationError('The row must belong to the parent that the URL names.');
  }

  async #answer(object: T, status: number): Promise<Reply> {
    const serializer = await this.getSerializer<unknown>(object);
    const data = await serializer.data;
    const other = this.#asRetrieved(object, sparseFieldsOf(this) ? undefined : serializer.constructor);
    const headers: Record<string, string> = { ETag: await this.getETag(object, other ? await other.data : data) };
    const location = status === 201 && locationIn(data, this.request);
    if (location) headers.Location = location;
    return json(data, { status, headers });
  }

  /** The serializer that GET would show `object` with, unless it is of the class `except`. An ETag is of that, whichever method asks. */
  #asRetrieved(object: unknown, except?: object): Serializer<T> | undefined {
    const { request } = this;
    const { method } = request;
    try {
      request.method = 'GET';
      return this[asAction]('retrieve', () => {
        const Class = this.#replyClass();
        return Class && Class !== except ? this.#make(Class, object, undefined, {}) : undefined;
      });
    } finally {
      request.method = method;
    }
  }
}
