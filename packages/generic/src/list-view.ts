import {
  defaultQueryset,
  filterRows,
  modelNameOf,
  synchronous,
  NotFound,
  ordered,
  Paginator,
  verify,
  viewInternals,
  warnOfUnscoped,
  withIncludes,
  type FilterFields,
  type HookResult,
  type Page,
  type PaginatorOptions,
  type Reply,
  type Rows,
} from '../../core';
import { ValidationError, type Awaitable, type ModelReference, type QuerySet } from '../../query';
import type { Form } from './forms/form';
import type { FormItem } from './forms/form-item';
import { filterFormOf, sortLinksOf, type SortLink } from './list-controls';
import { contextNameOf, templateNameOf } from './model-names';
import { withLinks, type LinkedPage } from './page-links';
import { PageView } from './page-view';
import type { Context } from './template-reply';

/** Picks, from the filtered rows, those that the page is about. */
export const selectRows = Symbol('selectRows');

/** Whether the page is shown though it has no rows, as it is to tell of a filter that cannot be read. */
export const mayBeEmpty = Symbol('mayBeEmpty');

/** The context of a list. The rows are also under the name of their model, such as `bookList`. */
export interface ListContext<T> extends Context {
  objectList: T[];
  paginator: Paginator<T> | null;
  pageObj: LinkedPage<T> | null;
  isPaginated: boolean;
  filterForm?: Form;
  sortLinks?: Record<string, SortLink>;
}

/**
 * Shows rows, a page at a time if `paginateBy` is set.
 *
 * @example
 * class BookList extends ListView<Book> {
 *   override model = Book;
 *   override paginateBy = 20;
 * }
 */
export class ListView<T = unknown> extends PageView {
  /** The model whose rows are shown. */
  model?: ModelReference<T>;
  /** The rows to show, if not all of `model`. */
  queryset?: Rows<T>;
  /** The relations that the template reads. */
  include: readonly string[] = [];
  /** The fields to order by. A leading `-` means descending. */
  ordering?: string | readonly string[] | null;
  /** Whether a list with no rows is shown. If not, it is 404. */
  allowEmpty = true;
  /** The number of rows on a page. Without it, all rows are shown. */
  paginateBy?: number | null;
  /** A last page of at most this many rows joins the one before it. */
  paginateOrphans = 0;
  /** The parameter of the route, or else of the query, that holds the page number. */
  pageKwarg = 'page';
  /** The class that `getPaginator` makes. */
  paginatorClass: new <Row>(queryset: QuerySet<Row>, perPage: number, options: PaginatorOptions) => Paginator<Row> =
    Paginator;
  /** The second name of the rows in the context. */
  contextObjectName?: string;
  /** Follows the name of the model in the name of the template. */
  templateNameSuffix = '_list';

  /** The fields that a visitor may filter by, each with its lookups. */
  filterFields?: FilterFields;
  /** The fields that a search looks in. */
  searchFields?: readonly string[];
  /** The fields that the query may order by. */
  orderingFields?: readonly string[];
  /** The parameter of the query that holds the search. */
  searchParam = 'search';
  /** The parameter of the query that holds the order. */
  orderingParam = 'ordering';
  /** Labels, widgets and choices for the filter form, by the name of each parameter. */
  filterItems: Readonly<Record<string, Partial<FormItem>>> = {};

  /** The rows that are shown, once they have been read. */
  protected objectList: T[] = [];
  /** The page that is shown, or null when the list has no pages. */
  protected page: Page<T> | null = null;

  #rows?: QuerySet<T>;
  #filterForm?: Form;
  #filterError?: ValidationError;

  protected async get(): Promise<Reply> {
    this.#rows = await this.scoped(withIncludes(this, await this.getQueryset<unknown>()));
    const queryset = await this[selectRows](await this.#filter(this.#rows));
    this.page = await this.paginateQueryset(queryset);
    this.objectList = this.page?.objectList ?? (await queryset.toArray());
    return this.render(await this.getContextData<unknown>(), { status: this.#filterError ? 400 : 200 });
  }

  /** The rows to show: `queryset`, else all of `model`, in the order of `ordering`. Override to narrow them by the request. */
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset<Override = never>(): HookResult<Override, QuerySet<T>, Awaitable<Rows<T>>>;
  protected getQueryset(): Awaitable<Rows<T>> {
    return ordered(this, defaultQueryset(this), synchronous(this.getOrdering(), this, 'getOrdering'));
  }

  /** `ordering`. Override to choose among orders by the request. It cannot be async. */
  protected getOrdering(): string | readonly string[] | null | undefined {
    return this.ordering;
  }

  /** Applies the filters, the search and the ordering of the query. Override to add your own. */
  protected filterQueryset<Override = never>(
    queryset: QuerySet<T>,
  ): HookResult<Override, Promise<QuerySet<T>>, Awaitable<QuerySet<T>>>;
  protected filterQueryset<Override = never>(
    queryset: QuerySet<T>,
  ): HookResult<Override, Promise<QuerySet<T>>, Awaitable<QuerySet<T>>>;
  protected async filterQueryset(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    return filterRows(this, queryset);
  }

  /** Reads the page that the request asks for, or gives null when the list has no pages. */
  protected paginateQueryset(queryset: QuerySet<T>): Awaitable<Page<T> | null> {
    return this.#paginate(queryset);
  }

  /** `paginateBy`. Override to choose the size of a page by the request. */
  protected getPaginateBy(_queryset: QuerySet<T>): Awaitable<number | null | undefined> {
    return this.paginateBy;
  }

  /** `paginateOrphans`. */
  protected getPaginateOrphans(): Awaitable<number> {
    return this.paginateOrphans;
  }

  /** `allowEmpty`. */
  protected getAllowEmpty(): Awaitable<boolean> {
    return this.allowEmpty;
  }

  /** A new `paginatorClass`. */
  protected getPaginator(queryset: QuerySet<T>, perPage: number, options: PaginatorOptions): Awaitable<Paginator<T>> {
    return new this.paginatorClass(queryset, perPage, options);
  }

  /** `contextObjectName`, else the name of the model and `List`. It cannot be async. */
  protected getContextObjectName(): string | undefined {
    if (this.contextObjectName) return this.contextObjectName;
    const modelName = modelNameOf(this, this.#rows);
    return modelName && `${contextNameOf(modelName)}List`;
  }

  /** The rows, their page, `view` and `extraContext`. Override to add to it. */
  protected override getContextData<Override = never>(): HookResult<Override, ListContext<T>, Awaitable<object>>;
  protected override getContextData<Override = never>(): HookResult<Override, ListContext<T>, Awaitable<object>>;
  protected override getContextData(): Awaitable<object> {
    const { objectList, page } = this;
    const name = synchronous(this.getContextObjectName(), this, 'getContextObjectName');
    return {
      paginator: page?.paginator ?? null,
      pageObj: page && withLinks(page, viewInternals.exchangeOf(this), this.pageKwarg),
      isPaginated: page?.hasOtherPages ?? false,
      objectList,
      ...(this.#filterForm && { filterForm: this.#filterForm }),
      ...(this.orderingFields && { sortLinks: sortLinksOf(this, [this.getOrdering() ?? []].flat()) }),
      ...(name && { [name]: objectList }),
      ...super.getContextData(),
    };
  }

  /** `templateName`, else the name of the model and `templateNameSuffix`: `book_list`. */
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    return [
      this.templateName ??
        templateNameOf(this.constructor.name, modelNameOf(this, this.#rows), this.templateNameSuffix),
    ];
  }

  protected override [verify](): void {
    warnOfUnscoped(this.constructor.name, this.permissions);
  }

  /** A list that may not be empty is 404 when it is. */
  protected async [selectRows](queryset: QuerySet<T>): Promise<QuerySet<T>> {
    if ((await this[mayBeEmpty]()) || (await queryset.exists())) return queryset;
    throw new NotFound('The list is empty.');
  }

  protected async [mayBeEmpty](): Promise<boolean> {
    return this.#filterError !== undefined || this.getAllowEmpty();
  }

  /** A filter that cannot be read is told in the form, above a list with no rows. */
  async #filter(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    let rows = queryset.none();
    try {
      rows = await this.scoped(await this.filterQueryset<unknown>(queryset));
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      this.#filterError = error;
    }
    if (this.filterFields ?? this.searchFields)
      this.#filterForm = await filterFormOf(this, queryset, this.#filterError);
    return rows;
  }

  async #paginate(queryset: QuerySet<T>): Promise<Page<T> | null> {
    const perPage = (await this.getPaginateBy(queryset)) ?? 0;
    if (perPage === 0) return null;
    const options = { orphans: await this.getPaginateOrphans() };
    const paginator = await this.getPaginator(queryset, perPage, options);
    return paginator.page(
      this.#filterError ? 1 : ([this.params[this.pageKwarg], this.query[this.pageKwarg]].find(Boolean) ?? 1),
    );
  }
}
