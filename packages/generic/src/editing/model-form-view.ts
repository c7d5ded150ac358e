import {
  begin,
  defaultQueryset,
  findObject,
  guarded,
  requirePermissions,
  synchronous,
  viewInternals,
  withIncludes,
  type HookResult,
  type Rows,
} from '../../../core';
import { isRecord, tableOf, type Awaitable, type ModelReference, type QuerySet } from '../../../query';
import type { Form } from '../forms/form';
import { objectName, objectTemplates, routeLookups } from '../object-page';
import { FormView, loadSubject, placeholders, type FormContext } from './form-view';
import { placeholdersOf } from './success-url';

/** Gives every row of the model. */
export const table = Symbol('table');
/** Writes the row of a form, and checks that its writer may still reach it. */
export const saveForm = Symbol('saveForm');

/** The base of the views that create, change and delete one row. It finds the row as `DetailView` does. */
export class ModelFormView<T = unknown> extends FormView<T> {
  /** The model of the row. The default is that of `formClass`. */
  model?: ModelReference<T>;
  /** The rows to look among, if not all of `model`. */
  queryset?: Rows<T>;
  /** The relations that the template reads. */
  include: readonly string[] = [];
  pkUrlKwarg = 'pk';
  slugUrlKwarg = 'slug';
  slugField = 'slug';
  queryPkAndSlug = false;
  contextObjectName?: string;
  templateNameField?: string;
  templateNameSuffix = '_form';

  /** The row: once it has been read, or for a new one once it has been stored. */
  protected object!: T;

  #rows?: QuerySet<T>;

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
    const rows = queryset ?? (await this.#readQueryset());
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

  /** `successUrl`, filled in from the row; else what the row's own `getAbsoluteUrl()` gives. */
  protected override getSuccessUrl<Override = never>(): HookResult<Override, string, Awaitable<string | undefined>>;
  protected override getSuccessUrl<Override = never>(): HookResult<Override, string, Awaitable<string | undefined>>;
  protected override getSuccessUrl(): Awaitable<string | undefined> {
    const { object } = this;
    const hasUrl = !this.successUrl && isRecord(object) && typeof object.getAbsoluteUrl === 'function';
    return hasUrl ? (object.getAbsoluteUrl as () => string)() : super.getSuccessUrl();
  }

  /** The form, the row if there is one, `view` and `extraContext`. Override to add to it. */
  protected override getContextData<Override = never>(): HookResult<Override, FormContext<T>, Awaitable<object>>;
  protected override getContextData<Override = never>(): HookResult<Override, FormContext<T>, Awaitable<object>>;
  protected override getContextData(): Awaitable<object> {
    const { object } = this;
    const name = synchronous(this.getContextObjectName(), this, 'getContextObjectName');
    return { ...(object && { object, [name ?? 'object']: object }), ...super.getContextData() };
  }

  /** `templateName`, else the name of the model and `templateNameSuffix`: `book_form`. */
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames<Override = never>(): HookResult<Override, string[], Awaitable<readonly string[]>>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    return objectTemplates(this, this.#rows, this.object);
  }

  protected override [begin](): void {
    this.getObject = guarded(this, this.getObject.bind(this), () => this.#readQueryset());
  }

  protected override async [loadSubject](): Promise<void> {
    requirePermissions(this);
    await this.#readQueryset();
  }

  protected override [placeholders](): Record<string, string> {
    return placeholdersOf(this.params, this.form.cleanedData, this.object);
  }

  protected get [table](): QuerySet<unknown> {
    return tableOf(this.#rows ?? defaultQueryset(this));
  }

  protected async [saveForm](form: Form<T>): Promise<T> {
    const row = await form.save();
    await viewInternals.accessOf(this).checkWritten(row, this[table]);
    return row;
  }

  async #readQueryset(): Promise<QuerySet<T>> {
    if (this.#rows) return this.#rows;
    // As in Django, a form class that has a model is enough.
    const Class = (this.model ?? this.queryset) ? undefined : await this.getFormClass();
    this.model ??= Class && new (Class as new () => { model?: ModelReference<T> })().model;
    return (this.#rows = withIncludes(this, await this.getQueryset<unknown>()));
  }
}
