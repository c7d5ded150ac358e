import { defineSteps, synchronous, type HookResult } from '../../../core';
import {
  formatKey,
  isRecord,
  modelOf,
  readMember,
  type Awaitable,
  type ModelReference,
  type QuerySet,
} from '../../../query';
import {
  defaultQueryset,
  guardDispatch,
  guardGetObject,
  rowAccessOf,
  type ObjectResult,
  type QuerysetResult,
  type Rows,
  type RowSteps,
} from '../../../rows';
import type { Form } from '../forms/form';
import { findByRoute, objectName, ObjectSettings, objectTemplates } from '../object-page';
import type { ContextResult, TemplateNamesResult } from '../page-view';
import { FORM_STEPS, FormView, type FormContext, type FormSteps } from './form-view';
import { placeholdersOf } from './success-url';

export interface ModelFormView<T = unknown> extends ObjectSettings<T> {}

/** The base of the views that create, update and delete one row. `model` defaults to the model of `formClass`. */
export class ModelFormView<T = unknown> extends FormView<T> {
  /** Appended to the model name to form the template name. */
  templateNameSuffix = '_form';

  /** The row. It is set once the row has been loaded or, for a new row, saved. */
  protected object!: T;

  constructor() {
    super();
    ObjectSettings.addTo(this);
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

  /** Returns `successUrl` with the row's values filled in, or else the result of the row's `getAbsoluteUrl()`. */
  protected override getSuccessUrl<O = never>(): HookResult<O, string, Awaitable<string | undefined>>;
  protected override getSuccessUrl<O = never>(): HookResult<O, string, Awaitable<string | undefined>>;
  protected override getSuccessUrl(): Awaitable<string | undefined> {
    const { object } = this;
    const hasUrl = !this.successUrl && isRecord(object) && typeof object.getAbsoluteUrl === 'function';
    return hasUrl ? (object.getAbsoluteUrl as () => string)() : super.getSuccessUrl();
  }

  /** Returns the form, the row if there is one, `view` and `extraContext`. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T>>;
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T>>;
  protected override getContextData(): Awaitable<object> {
    const { object } = this;
    const name = synchronous(this.getContextObjectName(), this, 'getContextObjectName');
    return { ...(object && { object, [name ?? 'object']: object }), ...super.getContextData() };
  }

  /** Returns `templateName`, or else the model name plus `templateNameSuffix`, such as `book_form`. */
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    return objectTemplates(this, this.object);
  }
}

export const MODEL_FORM_STEPS: FormSteps<ModelFormView> & RowSteps<ModelFormView> = {
  ...FORM_STEPS,
  begin: guardGetObject,
  runDispatch: guardDispatch,
  async beforeQueryset(view) {
    // As in Django, a form class that has a model is enough.
    const Class = (view.model ?? view.queryset) ? undefined : await view['getFormClass']();
    view.model ??= Class && new (Class as new () => { model?: ModelReference<unknown> })().model;
  },
  async prepare(view) {
    rowAccessOf(view).requirePermissions();
    await rowAccessOf(view).rows();
  },
  write(view, submit) {
    rowAccessOf(view).requirePermissions();
    return rowAccessOf(view).write(submit, view);
  },
  placeholders(view) {
    const { loaded } = rowAccessOf(view);
    const key = loaded && view['object'] ? modelOf(loaded).key.map((field) => readMember(view['object'], field)) : [];
    return {
      ...placeholdersOf(view.params, view['form'].cleanedData, view['object']),
      ...(key.length > 1 && { pk: formatKey(key) }),
    };
  },
};

defineSteps(ModelFormView, MODEL_FORM_STEPS);

/** The `prepare` step of the views that edit a stored row. */
export async function prepareObject(view: ModelFormView): Promise<void> {
  await MODEL_FORM_STEPS.prepare(view);
  view['object'] = await view['getObject']();
}

/** Saves `form`, and checks that the user may still access the row. */
export async function saveForm<T>(view: ModelFormView<T>, form: Form<T>): Promise<T> {
  const row = await form.save();
  await rowAccessOf<T>(view).checkSaved(row);
  return row;
}
