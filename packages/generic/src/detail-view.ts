import { defineSteps, synchronous, VIEW_STEPS, type Reply } from '../../core';
import type { Awaitable, QuerySet } from '../../query';
import {
  defaultQueryset,
  guardGetObject,
  guardGetQueryset,
  type ObjectResult,
  type QuerysetResult,
  type Rows,
} from '../../rows';
import { findByRoute, findsRowByKey, objectName, ObjectSettings, objectTemplates } from './object-page';
import { PageView, type ContextResult, type TemplateNamesResult } from './page-view';
import { parentsOf, ROW_PAGE_STEPS } from './row-page';
import type { Context } from './template-reply';

/** The context of one row. It is also under the name of its model, such as `book`. */
export interface DetailContext<T> extends Context {
  object: T;
}

export interface DetailView<T = unknown> extends ObjectSettings<T> {}

/**
 * Shows one row, found by the `pk` or the `slug` of the route.
 *
 * @example app.all('/books/:pk', DetailView.asView({ model: Book }))
 */
export class DetailView<T = unknown> extends PageView {
  /** Appended to the model name to form the template name. */
  templateNameSuffix = '_detail';

  /** The row that is shown, once it has been read. */
  protected object!: T;

  constructor() {
    super();
    ObjectSettings.addTo(this);
  }

  protected async get(): Promise<Reply> {
    this.object = await this.getObject();
    return this.render(await this.getContextData<unknown>());
  }

  /** Returns the rows to search: `queryset`, or else all of `model`. Override to filter them per request. */
  protected getQueryset<O = never>(): QuerysetResult<O, T>;
  protected getQueryset<O = never>(): QuerysetResult<O, T>;
  protected getQueryset(): Awaitable<Rows<T>> {
    return defaultQueryset(this);
  }

  /**
   * Returns the row that the route identifies, or throws 404. Override to find it another way: null becomes 404, and
   * permissions are still checked.
   */
  protected getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected getObject(queryset?: QuerySet<T>): Promise<T | null | undefined> {
    return findByRoute(this, queryset, () => this.getSlugField());
  }

  /** Returns `slugField`. */
  protected getSlugField(): Awaitable<string> {
    return this.slugField;
  }

  /** Returns `contextObjectName`, or else the model name. It cannot be async. */
  protected getContextObjectName(): string | undefined {
    return objectName(this, this.object);
  }

  /** Returns the row, its parents, `view` and `extraContext`. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, DetailContext<T>>;
  protected override getContextData<O = never>(): ContextResult<O, DetailContext<T>>;
  protected override getContextData(): Awaitable<object> {
    const { object } = this;
    const name = synchronous(this.getContextObjectName(), this, 'getContextObjectName');
    return { ...parentsOf(this), object, ...(name && { [name]: object }), ...super.getContextData() };
  }

  /** Returns `templateName`, or else the row's `templateNameField` value and then a name such as `book_detail`. */
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    return objectTemplates(this, this.object);
  }
}

defineSteps<DetailView>(DetailView, {
  ...VIEW_STEPS,
  ...ROW_PAGE_STEPS,
  begin(view) {
    guardGetQueryset(view);
    guardGetObject(view);
  },
  findsRowByKey: findsRowByKey(DetailView),
});
