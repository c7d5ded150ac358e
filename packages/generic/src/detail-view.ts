import {
  begin,
  defaultQueryset,
  findObject,
  guarded,
  synchronous,
  withIncludes,
  type HookResult,
  type Reply,
  type Rows,
} from '../../core';
import type { Awaitable, ModelReference, QuerySet } from '../../query';
import { objectName, objectTemplates, routeLookups } from './object-page';
import { PageView } from './page-view';
import type { Context } from './template-reply';

/** Gives the rows of `getQueryset`, which is asked once. */
export const readQueryset = Symbol('readQueryset');

/** The context of one row. It is also under the name of its model, such as `book`. */
export interface DetailContext<T> extends Context {
  object: T;
}

/**
 * Shows one row, found by the `pk` or the `slug` of the route.
 *
 * @example app.all('/books/:pk', DetailView.asView({ model: Book }))
 */
export class DetailView<T = unknown> extends PageView {
  /** The model whose row is shown. */
  model?: ModelReference<T>;
  /** The rows to look among, if not all of `model`. */
  queryset?: Rows<T>;
  /** The relations that the template reads. */
  include: readonly string[] = [];
  /** The parameter of the route that holds the primary key. */
  pkUrlKwarg = 'pk';
  /** The parameter of the route that holds the slug. */
  slugUrlKwarg = 'slug';
  /** The field that the slug is looked up in. */
  slugField = 'slug';
  /** With both in the route, the slug must match as well as the key. */
  queryPkAndSlug = false;
  /** The second name of the row in the context. */
  contextObjectName?: string;
  /** A field of the row that may name its template. */
  templateNameField?: string;
  /** Follows the name of the model in the name of the template. */
  templateNameSuffix = '_detail';

  /** The row that is shown, once it has been read. */
  protected object!: T;

  #rows?: QuerySet<T>;

  protected async get(): Promise<Reply> {
    this.object = await this.getObject();
    return this.render(await this.getContextData<unknown>());
  }

  /** The rows to look among: `queryset`, else all of `model`. Override to narrow them by the request. */
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset(): Awaitable<Rows<T>> {
    return defaultQueryset(this);
  }

  /** The row that the route names, or 404. Override to find it another way: null is 404, and a row is checked too. */
  protected getObject<Override = never>(
    queryset?: QuerySet<T>,
  ): HookResult<Override, Promise<T>, Awaitable<T | null | undefined>>;
  protected getObject<Override = never>(
    queryset?: QuerySet<T>,
  ): HookResult<Override, Promise<T>, Awaitable<T | null | undefined>>;
  protected async getObject(queryset?: QuerySet<T>): Promise<T | null | undefined> {
    const rows = queryset ?? (await this[readQueryset]());
    return findObject(this, rows, routeLookups(this, rows, await this.getSlugField()));
  }

  /** `slugField`. */
  protected getSlugField(): Awaitable<string> {
    return this.slugField;
  }

  /** `contextObjectName`, else the name of the model. It cannot be async. */
  protected getContextObjectName(): string | undefined {
    return objectName(this, this.#rows, this.object);
  }

  /** The row, `view` and `extraContext`. Override to add to it. */
  protected override getContextData<Override = never>(): HookResult<Override, DetailContext<T>, Awaitable<object>>;
  protected override getContextData<Override = never>(): HookResult<Override, DetailContext<T>, Awaitable<object>>;
  protected override getContextData(): Awaitable<object> {
    const { object } = this;
    const name = synchronous(this.getContextObjectName(), this, 'getContextObjectName');
    return { object, ...(name && { [name]: object }), ...super.getContextData() };
  }

  /** `templateName`, else what the row has in `templateNameField`, then the name of the model: `book_detail`. */
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    return objectTemplates(this, this.#rows, this.object);
  }

  protected override [begin](): void {
    this.getObject = guarded(this, this.getObject.bind(this), () => this[readQueryset]());
  }

  protected async [readQueryset](): Promise<QuerySet<T>> {
    return (this.#rows ??= withIncludes(this, await this.getQueryset<unknown>()));
  }
}
