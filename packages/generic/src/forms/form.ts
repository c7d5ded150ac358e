import { contextOf, DEFAULT_LIMITS, markHandled, tag, type View } from '../../../core';
import { errorOf, hookNameOf, readRecord, rulesOf, UploadedFile, type Input } from '../../../fields';
import {
  ImproperlyConfigured,
  isRecord,
  listErrors,
  NON_FIELD_ERRORS,
  ValidationError,
  writeMember,
  type Awaitable,
  type Database,
  type ErrorDetail,
  type ModelReference,
  type QuerySet,
} from '../../../query';
import { BoundField, summaryHtml } from './bound-field';
import { FormField, type FormInfo } from './form-field';
import { checkHookNames, type FormFields, type Widget } from './form-item';
import { FormRow } from './form-row';
import { FormValues, withUnseen } from './form-values';

/** The form settings that can be passed to the constructor, to override those of the class. */
export type FormSettings<T> = Partial<
  Pick<Form<T>, 'dataClass' | 'model' | 'fields' | 'labels' | 'helpTexts' | 'widgets'>
>;

/** The options of a form's constructor. */
export interface FormOptions<T = unknown> extends FormSettings<T> {
  /** The submitted data. Without it, the form is unbound and is only displayed. */
  readonly data?: unknown;
  /** The stored row that the form edits. */
  readonly instance?: T;
  readonly initial?: Readonly<Record<string, unknown>>;
  /** A prefix for each field name, so that a page can have two forms. */
  readonly prefix?: string;
  /** Provides the database, the time zone and the limits. */
  readonly view?: View;
  readonly database?: Database;
  /** Every row of the model, in place of `model`. */
  readonly queryset?: QuerySet<unknown>;
}

interface Parts<T> {
  readonly fields: FormField[];
  readonly row?: FormRow<T>;
  readonly values: FormValues;
}

/**
 * Validates user input, and renders it again with its errors. Converting it to a string returns its HTML.
 *
 * @example
 * class BookForm extends Form<Book> {
 *   override model = Book;
 *   override fields = ['title', 'price', { name: 'cover', type: 'file' as const }];
 * }
 */
export class Form<T = unknown> {
  /** The class whose decorators define the validation rules. */
  dataClass?: new () => T & object;
  /** The model whose columns and decorators define the validation rules, and whose rows `save` writes. */
  model?: ModelReference<T>;
  /** Field names, or items with their own rules. The default is every decorated property of `dataClass`. */
  fields?: FormFields;
  labels: Readonly<Record<string, string>> = {};
  helpTexts: Readonly<Record<string, string>> = {};
  widgets: Readonly<Record<string, Widget>> = {};
  /** The class-validator groups whose rules apply. With none, all rules do. */
  validationGroups: readonly string[] = [];

  readonly isBound: boolean;
  readonly view: View | undefined;
  /** The values that passed validation. */
  cleanedData = {} as T;
  /** The error messages of each field. Errors of the whole form are under `non_field_errors`. */
  errors: Record<string, string[]> = {};
  /** The names of the fields whose value is not the initial one. */
  changedData: string[] = [];
  /** Values to render as hidden inputs. */
  hidden: Record<string, string> = {};

  /** These are for templates, and are filled by `prepare`. */
  boundFields: BoundField[] = [];
  field: Record<string, BoundField> = {};
  nonFieldErrors: string[] = [];
  summaryHtml = '';
  hiddenHtml = '';
  isMultipart = false;

  readonly #options: FormOptions<T>;
  #parts?: Parts<T>;
  #loading?: Promise<void>;
  #cleaning?: Promise<void>;
  #isPrepared = false;

  constructor(options: FormOptions<T> = {}) {
    this.isBound = options.data !== undefined;
    this.view = options.view;
    this.#options = options;
  }

  /** The row that `save` writes. Set on it what the form does not ask for, such as its owner. */
  get instance(): T {
    return this.#row.instance;
  }

  /** The initial value of each field: from the view, or else from the row, or else the field's default. */
  get initial(): Record<string, unknown> {
    return this.#values.initial;
  }

  /** Whether the form is bound and has no errors. The rules run once. */
  async isValid(): Promise<boolean> {
    if (this.isBound) await (this.#cleaning ??= markHandled(this.#clean()));
    return this.isBound && Object.keys(this.errors).length === 0;
  }

  /** Adds an error to a field, or with null to the form as a whole. A `ValidationError` may name fields itself. */
  addError(field: string | null, error: string | ValidationError): void {
    const found = typeof error === 'string' ? listErrors([error]) : listErrors(error.errors);
    for (const [[inner], message] of found) {
      const name = field ?? inner;
      const isOurs = this.#fields.some((candidate) => candidate.name === name);
      const key = isOurs && name ? name : NON_FIELD_ERRORS;
      (this.errors[key] ??= []).push(name && !isOurs && name !== NON_FIELD_ERRORS ? `${name}: ${message}` : message);
      Reflect.deleteProperty(this.cleanedData as object, key);
    }
  }

  /** Saves `instance`, and returns the stored row. */
  async save(): Promise<T> {
    if (await this.isValid()) return this.#row.save();
    throw new ImproperlyConfigured(`${this.constructor.name} cannot be saved, because it is not valid.`);
  }

  /** Loads the choices and renders the HTML. A view does this for each form at the top level of its context. */
  async prepare(): Promise<this> {
    await this.#load();
    await this.isValid();
    const prefix = this.#prefix;
    this.boundFields = [];
    for (const field of this.#fields) {
      const { name, isSecret } = field;
      const values = !this.isBound
        ? field.formatValue(this.initial[name])
        : isSecret
          ? []
          : field.submittedText(this.#values.given(field));
      const required = (field.spec.required ?? false) && !this.#values.mayBeLeft(field);
      const state = {
        id: `id_${prefix}${name}`,
        name: prefix + name,
        values,
        required,
        errors: this.errors[name] ?? [],
      };
      this.boundFields.push(new BoundField(field, { ...state, options: await this.#values.optionsOf(field) }));
    }
    this.field = Object.fromEntries(this.boundFields.map((bound) => [bound.name.slice(prefix.length), bound]));
    this.nonFieldErrors = this.errors[NON_FIELD_ERRORS] ?? [];
    this.summaryHtml = summaryHtml(this.nonFieldErrors, this.boundFields);
    this.hiddenHtml = Object.entries(this.hidden)
      .map(([name, value]) => tag('input', { type: 'hidden', name, value }))
      .join('');
    this.isMultipart = this.#fields.some(({ spec }) => (spec.child ?? spec).type === 'file');
    this.#isPrepared = true;
    return this;
  }

  /** The errors and every field, without the `<form>` around them. */
  toString(): string {
    if (!this.#isPrepared)
      throw new ImproperlyConfigured(`${this.constructor.name} has no HTML yet.`, {
        cure: 'Await `form.prepare()` first.',
      });
    return [this.summaryHtml, ...this.boundFields, this.hiddenHtml].filter(Boolean).join('\n');
  }

  /**
   * Does nothing. Override to validate fields together: throw a `ValidationError`, call `addError`, or return new data.
   */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- An override with no `return` gives void.
  protected clean(_cleanedData: T): Awaitable<T | void> {}

  /** Returns `fields`. Override to choose them based on `this.view`. It cannot be async. */
  protected getFields(): FormFields {
    const { fields = this.fields, dataClass = this.dataClass, model = this.model, queryset } = this.#options;
    if (fields) return fields;
    if (!(model ?? queryset)) return [...rulesOf(dataClass).keys()];
    throw new ImproperlyConfigured(`${this.#className} must list its fields, as in \`fields = ['title', 'price']\`.`);
  }

  async #clean(): Promise<void> {
    await this.#load();
    const { row } = this.#build();
    const wrongShape = this.#fields.filter((field) => field.hasWrongShape(this.#values.given(field)));
    const readable = this.#fields.filter((field) => !wrongShape.includes(field));
    const untouched = readable.filter((field) => this.#values.isUntouched(field));
    const asked = readable.filter((field) => !untouched.includes(field));
    const kept = Object.fromEntries(untouched.map(({ name }) => [name, this.initial[name]]));
    const data = Object.fromEntries(
      asked.map((field) => [
        field.name,
        field.raw(field.submittedText(this.#values.given(field)), this.#values.given(field)),
      ]),
    );

    const { dataClass = this.dataClass } = this.#options;
    const shape = {
      inputs: asked.map(({ input }) => input),
      rowClass: dataClass ?? ((row?.instance as object | undefined)?.constructor as typeof dataClass),
    };
    const { values, errors } = await readRecord(shape, data, {
      ...this.#readOptions,
      subject: { ...(row?.instance as object), ...kept },
    });
    this.cleanedData = Object.assign(dataClass ? new dataClass() : {}, kept, values) as T;
    for (const [name, detail] of Object.entries(errors)) this.#addErrorDetail(name, detail);
    for (const { name } of wrongShape) this.addError(name, 'Give a plain value, not an object or a file.');
    await this.#runHooks();
    if (row) await this.#checkRow(row);
  }

  async #runHooks(): Promise<void> {
    for (const { name } of this.#fields.filter((field) => !(field.name in this.errors))) {
      const hook = Reflect.get(this, hookNameOf('clean', name)) as Input['finish'];
      const cleaned = this.cleanedData as Record<string, unknown>;
      const run = async (): Promise<void> => {
        const value = await hook?.call(this, cleaned[name]);
        if (value !== undefined) cleaned[name] = value;
      };
      if (typeof hook === 'function' && cleaned[name] !== undefined) this.#addErrorDetail(name, await errorOf(run));
    }
    const cleanAll = async (): Promise<void> => {
      const data = await this.clean(this.cleanedData);
      if (isRecord(data)) this.cleanedData = data;
    };
    this.#addErrorDetail(null, await errorOf(cleanAll));

    const cleaned = this.cleanedData as Record<string, unknown>;
    this.changedData = this.#fields
      .filter((field) => field.name in this.errors || this.#values.differs(field, cleaned[field.name]))
      .map(({ name }) => name);
  }

  /** Checks uniqueness, and copies the values to the row. An existing row gets only the values that changed. */
  async #checkRow(row: FormRow<T>): Promise<void> {
    const cleaned = this.cleanedData as Record<string, unknown>;
    const written = this.#fields.filter((field) => {
      const value = cleaned[field.name];
      const isStorable =
        field.member &&
        value !== undefined &&
        !(value instanceof UploadedFile) &&
        !(field.spec.type === 'file' && value === null);
      return isStorable && (row.isNew || this.#values.differs(field, value, row.instance));
    });
    const values = Object.fromEntries(written.map(({ name }) => [name, cleaned[name]]));
    for (const together of [false, true]) {
      for (const [name, message] of await row.uniqueViolations(values, together)) this.addError(name ?? null, message);
    }
    if (Object.keys(this.errors).length > 0) return;
    for (const field of written)
      if (field.member)
        writeMember(row.instance, field.member, await withUnseen(field, cleaned[field.name], row.instance));
  }

  #addErrorDetail(field: string | null, detail: ErrorDetail | undefined): void {
    if (detail) this.addError(field, new ValidationError(detail));
  }

  async #load(): Promise<void> {
    if (this.#loading) return this.#loading;
    await (this.#loading = this.#build().row?.load(this.#fields.map(({ name }) => name)));
    this.#values.forgetInitial();
  }

  #build(): Parts<T> {
    if (this.#parts) return this.#parts;
    const options = this.#options;
    const { model = this.model, dataClass = this.dataClass, database, instance } = options;
    const table = options.queryset ?? (model && (database ?? this.#requireView().database).objects<unknown>(model));
    const formInfo = {
      className: this.#className,
      view: this.view,
      table,
      dataClass,
      groups: this.validationGroups,
      ...this.#readOptions,
    };
    const [labels, helpTexts, widgets] = [
      { ...this.labels, ...options.labels },
      { ...this.helpTexts, ...options.helpTexts },
      { ...this.widgets, ...options.widgets },
    ];
    const fields = this.getFields().map((entry) => {
      const { name, ...item } = typeof entry === 'string' ? { name: entry } : entry;
      return new FormField(
        { label: labels[name], helpText: helpTexts[name], widget: widgets[name], name, ...item },
        formInfo,
        typeof entry === 'string',
      );
    });
    checkHookNames(
      this,
      fields.map(({ name }) => name),
      this.#className,
    );
    const row = table && new FormRow(table, instance);
    const values = new FormValues(fields, options, this.#prefix, row !== undefined && instance !== undefined);
    return (this.#parts = { fields, row, values });
  }

  get #fields(): FormField[] {
    return this.#build().fields;
  }

  get #values(): FormValues {
    return this.#build().values;
  }

  get #row(): FormRow<T> {
    const { row } = this.#build();
    if (row) return row;
    throw new ImproperlyConfigured(`${this.#className} has no model, and so no row.`, {
      cure: 'Read `cleanedData`, or set `model`.',
    });
  }

  get #className(): string {
    return (this.constructor === Form && this.view ? this.view : this).constructor.name;
  }

  get #prefix(): string {
    return this.#options.prefix ? `${this.#options.prefix}-` : '';
  }

  get #readOptions(): Pick<FormInfo, 'listItems' | 'jsonDepth' | 'timeZone'> {
    const context = this.view && contextOf(this.view);
    const { listItems, jsonDepth } = context?.limits ?? DEFAULT_LIMITS;
    return { listItems, jsonDepth, timeZone: context?.timeZone ?? 'UTC' };
  }

  #requireView(): View {
    if (this.view) return this.view;
    throw new ImproperlyConfigured(`${this.constructor.name} has a model.`, {
      cure: 'Make it with `{ view }` or `{ database }`.',
    });
  }
}
