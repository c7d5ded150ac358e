import {
  addMembers,
  authorizationOf,
  contextOf,
  defineSteps,
  type FilterBackend,
  final,
  hasPreconditions,
  type HookResult,
  bindToRequest,
  isOn,
  isSafe,
  json,
  type Pagination,
  Reply,
  type ResultPage,
} from '../../../core';
import {
  asArray,
  deleteRow,
  ImproperlyConfigured,
  isThenable,
  modelOf,
  resolvePath,
  type Awaitable,
  type QuerySet,
} from '../../../query';
import {
  defaultQueryset,
  type FilteredResult,
  filterRows,
  FilterSettings,
  guardDispatch,
  guardGetObject,
  guardGetQueryset,
  type ObjectResult,
  applyOrdering,
  type PublicFieldSteps,
  type QuerysetResult,
  type RowAccess,
  rowAccessOf,
  type Rows,
  RowSettings,
  type RowSteps,
  warnOfUnscoped,
} from '../../../rows';
import type { SerializerContext } from '../serializers/declared';
import type { Serializer, SerializerClass, SerializerOptions } from '../serializers/serializer';
import { serializerStateOf } from '../serializers/serializer-binding';
import { declaredAction } from './action';
import { apiRequestOf, renderersOf } from './api-request';
import { API_STEPS, type ApiSteps } from './api-steps';
import { APIView } from './api-view';
import { handleEach, isBulk } from './bulk';
import { errorsRollBack, skipSavepointIfSafe } from './savepoints';
import { etagAs, etagOf, locationIn } from './row-headers';
import { sparseFieldsOf } from './sparse-fields';
import {
  hiddenFieldsOf,
  inputSerializer,
  outputSerializer,
  pathOfField,
  retrieveSerializer,
  withOutputIncludes,
} from './view-serializers';

type SerializerResult<O, T> = HookResult<O, Serializer<T>, Awaitable<Serializer<T>>>;

export interface GenericAPIView<T = unknown> extends RowSettings<T>, FilterSettings {}

/**
 * An API view for rows. It has every action but no handlers: a subclass maps HTTP methods to actions.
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
  /** The serializer that validates input and serializes the rows in replies. */
  serializerClass?: SerializerClass;
  /** The serializer for replies, if it differs from the one for input. */
  outputSerializerClass?: SerializerClass;
  /** The field that one row is looked up by. */
  lookupField = 'pk';
  /** The route parameter that holds the lookup value. The default is `lookupField`. */
  lookupUrlKwarg?: string;
  /** How lists are paginated. Defaults to the `configure` setting. Null turns pagination off. */
  pagination?: Pagination | null;
  /** Extra filters, which run after the field filters, search and ordering. Defaults to the `configure` setting. */
  filterBackends?: readonly FilterBackend[];
  /** The query parameter that lets a client select fields, such as `fields`. By default there is none. */
  fieldsParam?: string | null;
  /** Whether `create` also takes a list of items. */
  allowBulkCreate = false;
  /** Whether a PATCH to the list URL updates several rows, one for each item in its body. */
  declare allowBulkUpdate: boolean;
  /** Whether a DELETE to the list URL deletes the rows whose keys are in its body. */
  declare allowBulkDestroy: boolean;
  /** Whether PUT leaves absent fields unchanged, as PATCH does. */
  declare partialPut: boolean;
  override atomic = true;

  #page?: ResultPage<T>;

  constructor() {
    super();
    RowSettings.addTo(this);
    FilterSettings.addTo(this);
    addMembers(this, { allowBulkUpdate: false, allowBulkDestroy: false, partialPut: false });
  }

  /** Responds with `rows`, or else the rows of `getQueryset`: scoped, filtered, paginated and serialized. */
  protected async list(rows?: Rows<T>): Promise<Reply> {
    const queryset = withOutputIncludes(this, await filteredRows(this, rows));
    const page = await this.paginateQueryset(queryset);
    const shown = page ? await this.#access.restrictPage(page) : await queryset.toArray();
    const data = await (await this.getSerializer<unknown>(shown)).data;
    return page ? this.getPaginatedResponse(data) : json(data);
  }

  /** Responds with the row of `getObject` and its ETag. */
  protected async retrieve(): Promise<Reply> {
    return await this.#reply(await this.getObject(), 200);
  }

  /** Validates the body, calls `performCreate`, and responds with 201. */
  protected create(): Promise<Reply> {
    return this.#access.write(async () => {
      await this.#access.rows(); // The serializer needs their model and their parents.
      const many = this.allowBulkCreate && Array.isArray(this.data);
      const serializer = await this.getSerializer<unknown>(undefined, { data: this.data, many });
      await serializer.isValid({ raiseException: true });
      skipSavepointIfSafe(this, serializer, ['create', 'performCreate']);
      await this.performCreate(serializer);
      return this.#replyToWrite(serializer, 201);
    }, writeOptions(this));
  }

  /** Validates the body against the row of `getObject`, and calls `performUpdate`. */
  protected update({ partial = isOn(this.partialPut) } = {}): Promise<Reply> {
    return this.#access.write(async () => {
      const object = await this.#access.requireWritable(await this.getObject(), 'change');
      const serializer = await this.getSerializer<unknown>(object, { data: this.data, partial });
      await serializer.isValid({ raiseException: true });
      skipSavepointIfSafe(this, serializer, ['update', 'partialUpdate', 'performUpdate']);
      await this.performUpdate(serializer);
      return this.#replyToWrite(serializer, 200);
    }, writeOptions(this));
  }

  /** Like `update`, but leaves absent fields unchanged. */
  protected partialUpdate(): Promise<Reply> {
    return this.update({ partial: true });
  }

  /** Calls `performDestroy` on the row of `getObject`, and responds with 204. */
  protected destroy(): Promise<Reply> {
    return this.#access.write(async () => {
      this.#access.allowLeavingScope();
      await this.performDestroy(await this.#access.requireWritable(await this.getObject(), 'delete'));
      return new Reply(undefined, { status: 204 });
    }, writeOptions(this));
  }

  /** Saves the new row. Override to add values: `serializer.save({ owner: this.user })`. */
  protected performCreate(serializer: Serializer<T>): Awaitable<unknown> {
    return serializer.save();
  }

  /** Saves the changes. Override to add values, or to act on the change. */
  protected performUpdate(serializer: Serializer<T>): Awaitable<unknown> {
    return serializer.save();
  }

  /** Deletes the row. Override to soft-delete it instead. */
  protected performDestroy(object: T): Awaitable<unknown> {
    return deleteRow(this.#access.table, object, {
      needsNoSavepoint: errorsRollBack(this, ['destroy', 'performDestroy']),
    });
  }

  /** Returns `queryset`, or else all of `model`, sorted by `ordering`. Override to filter the rows per request. */
  protected getQueryset<O = never>(): QuerysetResult<O, T>;
  protected getQueryset<O = never>(): QuerysetResult<O, T>;
  protected getQueryset(): Awaitable<Rows<T>> {
    return applyOrdering(this, defaultQueryset(this), this.ordering);
  }

  /** Applies the scopes of the permissions, the filters, the search, the ordering and then the `filterBackends`. */
  protected filterQueryset<O = never>(queryset: QuerySet<T>): FilteredResult<O, T>;
  protected filterQueryset<O = never>(queryset: QuerySet<T>): FilteredResult<O, T>;
  protected async filterQueryset(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    let rows = await filterRows(this, await this.scoped(queryset));
    for (const backend of this.filterBackends ?? contextOf(this).settings.filterBackends ?? [])
      rows = await this.#access.restrict((await backend.filterQueryset(rows, this.request, this)) as QuerySet<T>);
    return rows;
  }

  /** Returns the rows of the requested page, or null if there is no `pagination`. */
  protected async paginateQueryset(queryset: QuerySet<T>): Promise<T[] | null> {
    const { pagination = contextOf(this).settings.pagination } = this;
    this.#page = await pagination?.paginate(bindToRequest(this, queryset), this);
    return this.#page?.rows ?? null;
  }

  /** Responds with `data`, plus the count and the links of the current page. */
  protected getPaginatedResponse(data: unknown): Awaitable<Reply> {
    const reply = (results: unknown): Reply => {
      apiRequestOf(this).results = results;
      return json(this.#page?.wrap(results) ?? results);
    };
    return isThenable(data) ? Promise.resolve(data).then(reply) : reply(data);
  }

  /** Returns the route's row, or throws 404. Override to find it another way: null is 404, and permissions apply. */
  protected getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected async getObject(queryset?: QuerySet<T>): Promise<T | null | undefined> {
    const rows = queryset ?? (await this.#access.rows());
    const lookups = lookupsOf(this, rows);
    return await this.#access.find(withOutputIncludes(this, await this.filterQueryset<unknown>(rows)), lookups);
  }

  /** Creates a serializer for a row, for an array of rows, or for the `data` in `options`. */
  protected getSerializer<O = never>(instance?: T | readonly T[], options?: SerializerOptions): SerializerResult<O, T>;
  protected getSerializer<O = never>(instance?: T | readonly T[], options?: SerializerOptions): SerializerResult<O, T>;
  protected getSerializer(instance?: T | readonly T[], options?: SerializerOptions): Awaitable<Serializer<T>> {
    const hasInput = options && 'data' in options;
    return hasInput ? inputSerializer(this, instance, options) : outputSerializer(this, instance, options);
  }

  /** Returns `serializerClass`. Override to choose it per request or by `this.action`. It cannot be async. */
  protected getSerializerClass(): SerializerClass | undefined {
    return this.serializerClass;
  }

  /** Returns the view and the request. Override to pass more to serializers. It cannot be async. */
  protected getSerializerContext(): SerializerContext {
    return { view: this, request: this.request };
  }

  /** Returns a digest of `data`, which is what GET shows of `object`, and of its version and timestamp columns. */
  protected getETag(object: T, data: unknown): Awaitable<string> {
    const { loaded } = this.#access;
    return etagOf(object, data, loaded && modelOf(loaded));
  }

  /** Throws 412 unless the row meets `If-Match`. The row is locked first, so that compare and write are atomic. */
  @final
  protected async checkPreconditions(object: T): Promise<void> {
    await this.#access.checkPreconditions(object, async (stored) => {
      const serializer = retrieveSerializer(this, stored) ?? (await this.getSerializer<unknown>(stored));
      const [etag, renderers] = [await this.getETag(stored, await serializer.data), renderersOf(this)];
      // The client may have read the row in any format.
      return [etag, ...renderers.map((renderer) => etagAs(renderer, renderers, etag))];
    });
  }

  get #access(): RowAccess<T> {
    return rowAccessOf<T>(this);
  }

  async #replyToWrite(serializer: Serializer<T>, status: number): Promise<Reply> {
    // A hook may have called `save` without awaiting it.
    await serializerStateOf(serializer).saving;
    const { instance } = serializer;
    if (instance === undefined) return json(await serializer.data, { status });
    for (const row of asArray(instance)) await this.#access.checkSaved(row);
    if (Array.isArray(instance)) return json(await (await this.getSerializer<unknown>(instance)).data, { status });
    return this.#reply(instance as T, status);
  }

  async #reply(object: T, status: number): Promise<Reply> {
    const serializer = await this.getSerializer<unknown>(object);
    const data = await serializer.data;
    const other = retrieveSerializer(this, object, sparseFieldsOf(this) ? undefined : serializer.constructor);
    const etag = await this.getETag(object, other ? await other.data : data);
    const headers: Record<string, string> = { ETag: etagAs(apiRequestOf(this).renderer, renderersOf(this), etag) };
    const location = status === 201 && locationIn(data, this.request);
    if (location) headers.Location = location;
    return json(data, { status, headers });
  }
}

export const GENERIC_API_STEPS: ApiSteps<GenericAPIView> & RowSteps<GenericAPIView> & PublicFieldSteps<GenericAPIView> =
  {
    ...API_STEPS,
    pathOfField,
    hiddenFields: hiddenFieldsOf,
    begin(view) {
      API_STEPS.begin(view);
      const compare = async (object: unknown): Promise<unknown> => {
        if (!rowAccessOf(view).meetsPreconditions) await view['checkPreconditions'](object);
        return object;
      };
      guardGetQueryset(view);
      guardGetObject(view, !isSafe(view.request) && hasPreconditions(view.request) ? compare : undefined);
    },
    runDispatch: (view, dispatch) => (isSafe(view.request) ? dispatch() : guardDispatch(view, dispatch)),
    findsRowByKey: (view) => view.lookupField === 'pk' && view['getObject'] === GenericAPIView.prototype['getObject'],
    callHandler(view, handler) {
      const access = rowAccessOf(view);
      // An action about one row is given that row, checked.
      const isDetail = declaredAction(view, view.action)?.detail;
      const call = isDetail ? async () => handler(await view['getObject']()) : handler;
      if (isSafe(view.request)) return call();
      access.requirePermissions();
      if (isBulk(view)) return handleEach(view, handler);
      if (declaredAction(view, view.action)) access.allowLeavingScope();
      return isDetail ? access.write(call, writeOptions(view)) : access.writeInHandler(call, writeOptions(view));
    },
  };

defineSteps(GenericAPIView, GENERIC_API_STEPS);

/** The rows of a list or an export. They are restricted before `filterQueryset`, and again after it. */
export async function filteredRows<T>(view: GenericAPIView<T>, rows?: Rows<T>): Promise<QuerySet<T>> {
  const access = rowAccessOf<T>(view);
  const all = await access.restrict(await (rows ? access.use(rows) : access.rows()));
  warnOfUnscoped(view.constructor.name, authorizationOf(view).permissions);
  return access.restrict(await view['filterQueryset']<unknown>(all));
}

/** Comparing an ETag and writing must be atomic, so a conditional request always gets a transaction. */
function writeOptions(view: GenericAPIView): { atomic: boolean } {
  return { atomic: view.atomic || hasPreconditions(view.request) };
}

function lookupsOf(view: GenericAPIView, rows: QuerySet<unknown>): Record<string, string> {
  const { lookupField, lookupUrlKwarg = lookupField, constructor } = view;
  resolvePath(modelOf(rows), lookupField, `${constructor.name}.lookupField`);
  const value = view.params[lookupUrlKwarg];
  if (value !== undefined) return { [lookupField]: value };
  throw new ImproperlyConfigured(`${constructor.name} needs :${lookupUrlKwarg} in its route.`, {
    cure: 'Add it, or set `lookupField`.',
  });
}
