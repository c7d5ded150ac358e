import {
  contextOf,
  defineSteps,
  FormParser,
  JSONParser,
  MultiPartParser,
  perRequest,
  readBody,
  redirect,
  stepsOf,
  VIEW_STEPS,
  type HookResult,
  type Reply,
  type Steps,
} from '../../../core';
import { rulesOf } from '../../../fields';
import { clientErrorFor, ImproperlyConfigured, isRecord, ValidationError, type Awaitable } from '../../../query';
import { Form, type FormOptions } from '../forms/form';
import type { FormFields, Widget } from '../forms/form-item';
import { PageView, type ContextResult, type TemplateNamesResult } from '../page-view';
import type { Context } from '../template-reply';
import { fillUrl, PLACEHOLDER } from '../url-template';
import { isTrustedUrl, placeholdersOf } from './success-url';

const PARSERS = [new FormParser(), new MultiPartParser(), new JSONParser()];

/** The body of a submitted form, once it has been read. */
const submissionOf = perRequest((): { data?: unknown } => ({}));

/** A subclass of `Form`, or a class with class-validator decorators. */
export type FormClass<T> = (new (options: never) => Form<T>) | (new () => T & object);

/** The context of a form's page. */
export interface FormContext<T> extends Context {
  form: Form<T>;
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
export class FormView<T = unknown> extends PageView {
  /** A subclass of `Form`, or a class with class-validator decorators. */
  formClass?: FormClass<T>;
  /** The fields, when there is no `formClass` or it lists none. */
  fields?: FormFields;
  /** The label of each field, by its name. */
  labels?: Readonly<Record<string, string>>;
  /** The help text of each field, by its name. */
  helpTexts?: Readonly<Record<string, string>>;
  /** The widget of each field, by its name. */
  widgets?: Readonly<Record<string, Widget>>;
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
  atomic = true;

  /** The form, once it has been created. */
  protected form!: Form<T>;

  protected async get(): Promise<Reply> {
    await this.#steps.prepare(this);
    this.form = await this.getForm<unknown>();
    await this.#steps.inspectForm(this, this.form);
    return this.render(await this.getContextData<unknown>());
  }

  /** The body is read first, so that a slow client holds no lock. */
  protected async post(): Promise<Reply> {
    const { waiting } = this.messages;
    await this.#steps.readInput(this);
    try {
      return await this.#steps.write(this, () => this.#submit());
    } catch (thrown) {
      const error = clientErrorFor(thrown);
      if (!contextOf(this).writer.isAnswered) this.messages.waiting = waiting;
      if (!(error instanceof ValidationError) || !(this.form instanceof Form)) throw error;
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
    const { fields, labels, helpTexts, widgets } = this;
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
    };
  }

  /** Creates the form, bound to the submitted data if there is any. Override to adjust it. */
  protected getForm<O = never>(): HookResult<O, Promise<Form<T>>, Awaitable<Form<T>>>;
  protected getForm<O = never>(): HookResult<O, Promise<Form<T>>, Awaitable<Form<T>>>;
  protected async getForm(): Promise<Form<T>> {
    return makeForm(this, await this.getFormClass(), await this.getFormKwargs());
  }

  /** Redirects to `getSuccessUrl`. Override to act on the form first. A `ValidationError` shows the form again. */
  protected formValid(form: Form<T>): Awaitable<Reply> {
    return this.#succeed(form);
  }

  /** Shows the form again, with its errors and the submitted values. */
  protected formInvalid(_form: Form<T>): Awaitable<Reply> {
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
  protected getSuccessMessage(_cleanedData: T): Awaitable<string | undefined> {
    const values = this.#steps.placeholders(this);
    return this.successMessage?.replace(PLACEHOLDER, (placeholder, name: string) => values[name] ?? placeholder);
  }

  /** Returns the form, `view` and `extraContext`. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T>>;
  protected override getContextData<O = never>(): ContextResult<O, FormContext<T>>;
  protected override getContextData(): Awaitable<object> {
    return { form: this.form, ...super.getContextData() };
  }

  /** Returns `templateName`, or else a name based on `formClass`: `contact_form` for `Contact` or `ContactForm`. */
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames<O = never>(): TemplateNamesResult<O>;
  protected override getTemplateNames(): Awaitable<readonly string[]> {
    const name = this.formClass?.name.replace(/Form$/, '').toLowerCase();
    return name && !this.templateName ? [`${name}_form`] : super.getTemplateNames();
  }

  get #steps(): FormSteps {
    return stepsOf<FormSteps>(this);
  }

  async #submit(): Promise<Reply> {
    await this.#steps.prepare(this);
    const form = (this.form = await this.getForm<unknown>());
    await this.#steps.inspectForm(this, form);
    const reply = await ((await form.isValid()) ? this.formValid(form) : this.formInvalid(form));
    return contextOf(this).replyFrom(reply, 'formValid');
  }

  async #succeed(form: Form<T>): Promise<Reply> {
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

export interface FormSteps<V extends FormView = FormView> extends Steps<V> {
  /** Loads what the form needs, before it is created. */
  prepare(view: V): Awaitable<void>;
  /** Runs after the form is created and before it is validated. It may add errors. */
  inspectForm(view: V, form: Form): Awaitable<void>;
  /** Runs the validation and `formValid`, as one write. */
  write(view: V, submit: () => Promise<Reply>): Promise<Reply>;
  /** The values of `{name}` in `successUrl` and `successMessage`. */
  placeholders(view: V): Record<string, string>;
}

export const FORM_STEPS: FormSteps = {
  ...VIEW_STEPS,
  verify({ fields, constructor }) {
    if (fields === undefined || Array.isArray(fields)) return;
    throw new ImproperlyConfigured(`${constructor.name}.fields must list each field, as in ['title', 'price'].`);
  },
  async readInput(view) {
    submissionOf(view).data = (await readBody(contextOf(view), PARSERS)) ?? {};
  },
  prepare() {},
  inspectForm() {},
  write(view, submit) {
    const { database } = contextOf(view).settings;
    return view.atomic && database ? database.transaction(submit) : submit();
  },
  placeholders: (view) => placeholdersOf(view.params, view['form'].cleanedData),
};

defineSteps(FormView, FORM_STEPS);

export function makeForm<T>(view: FormView<T>, Class: FormClass<T> | undefined, options: FormOptions<T>): Form<T> {
  if (Class && (Class === Form || Class.prototype instanceof Form)) return new (Class as typeof Form<T>)(options);
  const dataClass = Class as FormOptions<T>['dataClass'];
  if (options.fields ?? options.queryset ?? rulesOf(dataClass).size > 0) return new Form({ ...options, dataClass });
  throw new ImproperlyConfigured(`${view.constructor.name} has no form.`, {
    cure: 'Set `fields`, or `formClass` to a Form or a class with decorators.',
  });
}
