import {
  addMembers,
  contextOf,
  defineSteps,
  handlerNameOf,
  isReadBy,
  isSafe,
  overridesAny,
  oversizedFilesIn,
  perRequest,
  readFormBody,
  redirect,
  refuseOversized,
  runAtomically,
  stepsOf,
  VIEW_STEPS,
  type HookResult,
  type Reply,
  type Steps,
  type ViewDefinition,
} from '../../../core';
import { isSchema } from '../../../fields';
import { supplierOfField } from '../../../introspection';
import {
  formatKey,
  clientErrorFor,
  ImproperlyConfigured,
  isRecord,
  memoizeWeak,
  ValidationError,
  type Awaitable,
} from '../../../query';
import type { ErrorMessages } from '../forms/error-messages';
import { Form, type FormOptions } from '../forms/form';
import type { FormFields, Widget } from '../forms/form-item';
import { makeForm, type FormClass } from '../forms/make-form';
import { FormSet } from '../formsets/formset';
import { Inline } from '../formsets/inline';
import { PageView, type ContextResult, type TemplateNamesResult } from '../page-view';
import type { Context } from '../template-reply';
import { fillUrl, PLACEHOLDER, type Placeholders } from '../url-template';
import { isTrustedUrl, placeholdersOf } from './success-url';

/** The body of a submitted form, once it has been read. */
const submissionOf = perRequest((): { data?: unknown } => ({}));

/** A form or a formset. */
type Submittable = Pick<Form | FormSet, 'cleanedData' | 'isValid'> & Pick<FormSet, 'addError'>;

export type AnyFormView = FormView<unknown, Submittable>;

/** The context of a form's page. */
export interface FormContext<T, F = Form<T>> extends Context {
  form: F;
}

/**
 * Shows a form, shows it again with errors if it is invalid, and redirects once it is valid.
 *
 * @example
 * class ContactView extends FormView<Contact> {
 *   override formClass = Contact;
 *   override successUrl = '/thanks';
 * }
 */
export class FormView<T = unknown, F extends Submittable = Form<T>> extends PageView {
  /** A subclass of `Form`, a class with class-validator decorators, or a Standard Schema. */
  formClass?: FormClass<T>;
  /** The fields, when there is no `formClass` or it lists none. */
  fields?: FormFields;
  /** The label of each field, by its name. */
  labels?: Readonly<Record<string, string>>;
  /** The help text of each field, by its name. */
  helpTexts?: Readonly<Record<string, string>>;
  /** The widget of each field, by its name. */
  widgets?: Readonly<Record<string, Widget>>;
  /** Replaces error messages, by field and then by code: `{ title: { required: 'Give it a title.' } }`. */
  declare errorMessages?: Readonly<Record<string, ErrorMessages>>;
  /** The children of the form's row that are edited with it: `[inline('lines', { fields })]`. */
  declare inlines: readonly Inline[];
  /** The initial value of each field, by its name. */
  initial: Readonly<Record<string, unknown>> = {};
  /** A prefix for the name of each field. */
  prefix?: string;
  /** Where to redirect after a valid form. Each `{name}` is replaced by that field's escaped value. */
  successUrl?: string;
  /** Redirects to the URL in `?next=` instead, if it is on this site. */
  followNext = false;
  /** A flash message to show after a valid form. Each `{name}` is replaced by that field's value. */
  successMessage?: string;
  /** The response status for an invalid form. Turbo needs 422. */
  invalidStatus = 200;
  /** Runs the validation and `formValid` in a transaction. */
  override atomic = true;

  /** The form, once it has been created. */
  protected form!: F;

  constructor() {
    super();
    addMembers(this, { errorMessages: undefined, inlines: [] });
  }

  protected async get(): Promise<Reply> {
    await this.#steps.prepare(this);
    this.form = await this.getForm<unknown>();
    await this.#steps.inspectForm(this);
    return this.#steps.finishPage(this, await this.render(await this.getContextData<unknown>()));
  }

  /** The body is read first, so that a slow client holds no lock. */
  protected async post(): Promise<Reply> {
    const { waiting } = this.messages;
    await this.#steps.readInput(this);
    try {
      const reply = await this.#steps.write(this, () => this.#submit());
      // After a 302, `fetch` and htmx would repeat a PUT or a DELETE at the new URL.
      if (reply.status === 302 && this.request.method !== 'POST') reply.status = 303;
      return reply;
    } catch (thrown) {
      const error = clientErrorFor(thrown);
      if (!contextOf(this).writer.isAnswered) this.messages.waiting = waiting;
      if (!(error instanceof ValidationError) || !(this.form instanceof Form || this.form instanceof FormSet))
        throw error;
      this.#steps.afterRollback(this);
      this.form.addError(null, error);
      return this.formInvalid(this.form);
    }
  }

  protected put(): Promise<Reply> {
    return this.post();
  }

  /** Returns `initial`. Override to set initial values per request. */
  protected getInitial<O = never>(): HookResult<O, Record<string, unknown>, Awaitable<object>>;
  protected getInitial<O = never>(): HookResult<O, Record<string, unknown>, Awaitable<object>>;
  protected getInitial(): Awaitable<object> {
    return { ...this.initial };
  }

  /** Returns `prefix`. */
  protected getPrefix(): Awaitable<string | undefined> {
    return this.prefix;
  }

  /** Returns `formClass`. Override to choose it per request. */
  protected getFormClass(): Awaitable<FormClass<T> | undefined> {
    return this.formClass;
  }

  /** Returns the options for the form's constructor. Override to add to them. */
  protected async getFormKwargs(): Promise<FormOptions<T>> {
    const { fields, labels, helpTexts, widgets, errorMessages } = this;
    const inlines = inlinesOf(this);
    const initial = (await this.getInitial<unknown>()) as Record<string, unknown>;
    return {
      view: this,
      data: submissionOf(this).data,
      initial,
      prefix: await this.getPrefix(),
      fields,
      labels,
      helpTexts,
      widgets,
      ...(errorMessages && { errorMessages }),
      ...(inlines.length > 0 && { inlines }),
    };
  }

  /** Creates the form, bound to the submitted data if there is any. Override to adjust it. */
  protected getForm<O = never>(): HookResult<O, Promise<F>, Awaitable<F>>;
  protected getForm<O = never>(): HookResult<O, Promise<F>, Awaitable<F>>;
  protected async getForm(): Promise<F> {
    return makeForm(await this.getFormClass(), await this.getFormKwargs()) as Submittable as F;
  }

  /** Redirects to `getSuccessUrl`. Override to act on the form first. A `ValidationError` shows the form again. */
  protected formValid(form: F): Awaitable<Reply> {
    return this.#succeed(form);
  }

  /** Shows the form again, with its errors and the submitted values. */
  protected formInvalid(_form: F): Awaitable<Reply> {
    return Promise.resolve(this.getContextData<unknown>()).then((context) =>
      this.render(context, { status: this.invalidStatus }),
    );
  }

  /**
   * Returns `successUrl` with its placeholders filled in. A URL on another site is followed only if `successUrl` or
   * `trustedOrigins` has its origin.
   */
  protected getSuccessUrl<O = never>(): HookResult<O, string, Awaitable<string | undefined>>;
  protected getSuccessUrl<O = never>(): HookResult<O, string, Awaitable<string | undefined>>;
  protected getSuccessUrl(): Awaitable<string | undefined> {
    if (this.successUrl)
      return fillUrl(this.successUrl, this.#steps.placeholders(this), `${this.constructor.name}.successUrl`);
    throw new ImproperlyConfigured(`${this.constructor.name} has nowhere to go.`, {
      cure: 'Set `successUrl`, or override `getSuccessUrl()`.',
    });
  }

  /** Returns `successMessage` with its placeholders filled in. */
  protected getSuccessMessage(_cleanedData: F['cleanedData']): Awaitable<string | undefined> {
    const values = this.#steps.placeholders(this);
    return this.successMessage?.replace(PLACEHOLDER, (placeholder, name: string) =>
      formatKey([values[name] ?? placeholder].flat()),
    );
  }

  /** Returns the form, `view` and `extraContext`. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T, F>>;
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T, F>>;
  protected override getContextData(): Awaitable<object> {
    return { form: this.form, ...super.getContextData() };
  }

  /** Returns `templateName`, or else a name based on `formClass`: `contact_form` for `Contact` or `ContactForm`. */
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    const name = isSchema(this.formClass) ? undefined : this.formClass?.name.replace(/Form$/, '').toLowerCase();
    return name && !this.templateName ? [`${name}_form`] : super.getTemplateNames();
  }

  get #steps(): FormSteps<AnyFormView> {
    return stepsOf<FormSteps<AnyFormView>>(this);
  }

  async #submit(): Promise<Reply> {
    await this.#steps.prepare(this);
    const form = (this.form = await this.getForm<unknown>());
    await this.#steps.inspectForm(this);
    const isValid = await form.isValid();
    // The form shows a file that is too large as an error of its field, if it has that field.
    const oversized = oversizedFilesIn(submissionOf(this).data);
    refuseOversized(oversized.filter(({ isReported }) => isValid || !isReported));
    const reply = await contextOf(this).replyFrom(isValid ? this.formValid(form) : this.formInvalid(form), 'formValid');
    if (oversized.length > 0 && reply.status === this.invalidStatus) reply.status = 413;
    return reply;
  }

  async #succeed(form: F): Promise<Reply> {
    const message = await this.getSuccessMessage(form.cleanedData);
    if (message) this.messages.success(message);
    const { data } = submissionOf(this);
    const sent = isRecord(data) ? data.next : undefined;
    const next = this.followNext
      ? [sent, this.query.next].find((url) => typeof url === 'string' && url !== '')
      : undefined;
    if (typeof next === 'string' && isTrustedUrl(next, this)) return redirect(next);

    const url = await this.getSuccessUrl<unknown>();
    if (url && isTrustedUrl(url, this, this.successUrl)) return redirect(url);
    return redirect(this.successUrl ? (FormView.prototype.getSuccessUrl.call(this) as string) : '/');
  }
}

export interface FormSteps<V extends AnyFormView> extends Steps<V> {
  /** Loads what the form needs, before it is created. */
  prepare(view: V): Awaitable<void>;
  /** Runs after the form is created and before it is validated. It may add errors. */
  inspectForm(view: V): Awaitable<void>;
  /** Completes the reply to a GET. */
  finishPage(view: V, reply: Reply): Awaitable<Reply>;
  /** Runs the validation and `formValid`, as one write. */
  write(view: V, submit: () => Promise<Reply>): Promise<Reply>;
  /** Forgets what a write has changed in the view, before the form is shown again. */
  afterRollback(view: V): void;
  /** The values of `{name}` in `successUrl` and `successMessage`. */
  placeholders(view: V): Placeholders;
}

export const FORM_STEPS: FormSteps<AnyFormView> = {
  ...VIEW_STEPS,
  verify(view) {
    const { fields, constructor } = view;
    verifyInlines(view);
    if (fields === undefined || Array.isArray(fields)) return;
    throw new ImproperlyConfigured(`${constructor.name}.fields must list each field, as in ['title', 'price'].`);
  },
  async readInput(view) {
    submissionOf(view).data = (await readFormBody(view)) ?? {};
  },
  begin(view) {
    if (inlinesOf(view).length > 0) allowManyParameters(view);
  },
  runHandler: (view, handler) => (hasOwnAtomicHandler(view) ? runAtomically(view, handler) : handler()),
  prepare() {},
  inspectForm() {},
  finishPage: (_view, reply) => reply,
  afterRollback() {},
  write(view, submit) {
    const { database } = contextOf(view).settings;
    return view.atomic && database ? database.transaction(submit) : submit();
  },
  placeholders: (view) => placeholdersOf(view.params, view['form'].cleanedData),
};

defineSteps<AnyFormView>(FormView, FORM_STEPS);

/** The body of the request, once it has been read. */
export function submittedData(view: AnyFormView): unknown {
  return submissionOf(view).data;
}

/** Each row of a formset has several inputs, so the usual limit on parameters would refuse an ordinary page. */
export function allowManyParameters(view: AnyFormView): void {
  const { settings, limits } = contextOf(view);
  view.limits = { parameters: settings.limits?.parameters ?? limits.bodyItems, ...view.limits };
}

/** The view's `inlines`. A list of anything else is a member of the app's own. */
function inlinesOf({ inlines }: AnyFormView): readonly Inline[] {
  return [inlines].flat().filter((one) => one instanceof Inline);
}

function verifyInlines(view: AnyFormView): void {
  const { inlines, constructor } = view;
  if (!Array.isArray(inlines) || inlinesOf(view).length === inlines.length || isReadBy(view, 'inlines')) return;
  throw new ImproperlyConfigured(`${constructor.name}.inlines holds something that is not an inline.`, {
    cure: "Write `inline('lines', { fields: ['text'] })`.",
  });
}

/** Whether the app has written the request's handler, and has itself set `atomic`, which is otherwise about `post`. */
function hasOwnAtomicHandler(view: AnyFormView): boolean {
  if (isSafe(view.request) || !view.atomic) return false;
  const name = handlerNameOf(view, view.request.method.toLowerCase()) ?? 'post';
  return overridesAny(view, [name, 'post']) && statesAtomic(contextOf(view).definition);
}

const statesAtomic = memoizeWeak((definition: ViewDefinition) => supplierOfField(definition, 'atomic').overridden);
