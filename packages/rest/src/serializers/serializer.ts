import { markHandled } from '../../../core';
import {
  asJson,
  asRecord,
  isForm,
  listIn,
  readItems,
  readRecord,
  RecordError,
  recordIn,
  rulesOf,
} from '../../../fields';
import {
  ImproperlyConfigured,
  isRecord,
  isThenable,
  NON_FIELD_ERRORS,
  QuerySet,
  ValidationError,
  type Awaitable,
  type ErrorsByField,
} from '../../../query';
import type { FieldList } from './bind';
import type { SerializerContext } from './declared';
import { attachState } from './serializer-binding';
import { SerializerState } from './serializer-state';

/** What a serializer is made with, beside its row. */
export interface SerializerOptions {
  /** The input to validate. */
  readonly data?: unknown;
  /** Fields that are absent stay as they are, as in PATCH. */
  readonly partial?: boolean;
  /** The input is a list of items. An array of rows needs no such word. */
  readonly many?: boolean;
  readonly context?: SerializerContext;
}

/** A class of serializer, as `serializerClass` and `nested` take it. */
export type SerializerClass<T = unknown> = new (instance?: never, options?: SerializerOptions) => Serializer<T>;

/** A row as it goes into JSON. */
export type SerializerData = Record<string, unknown>;

/**
 * Turns input into checked values, and objects into data.
 *
 * @example
 * class ContactSerializer extends Serializer<Contact> {
 *   override dataClass = Contact; // a class with class-validator decorators
 * }
 */
export class Serializer<T = unknown> {
  /** The class whose decorators are the rules. */
  dataClass?: new () => T & object;
  /** The fields, in order. The default is every decorated property of `dataClass`. */
  fields?: FieldList;
  /** Those of `fields` that input cannot set. */
  readOnlyFields: readonly string[] = [];
  /** The class-validator groups whose rules apply. With none, all rules do. */
  validationGroups: readonly string[] = [];

  /** The row, or the rows. After `save` it is what was stored. */
  declare instance: T | readonly T[] | undefined;
  /** What `isValid` found wrong. */
  errors: ErrorsByField = {};
  declare readonly initialData: unknown;
  declare readonly partial: boolean;
  declare readonly context: SerializerContext;

  readonly #state: SerializerState;
  #validated?: Partial<T>;
  #items?: this[];

  constructor(instance?: T | readonly T[], options: SerializerOptions = {}) {
    this.instance = instance;
    this.initialData = options.data;
    this.partial = options.partial ?? false;
    this.context = options.context ?? {};
    this.#state = new SerializerState(this, options);
    attachState(this, this.#state);
  }

  /** The values that `isValid` has accepted, by the names of the row. With `many`, it is an array of them. */
  get validatedData(): Partial<T> {
    if (this.#validated) return this.#validated;
    throw new ImproperlyConfigured(`${this.constructor.name} has no valid data.`, {
      cure: 'Await `isValid()` first, and look at its answer.',
    });
  }

  set validatedData(values: Partial<T>) {
    this.#validated = values;
  }

  /** The data of `instance`, else of `validatedData`. Relations that the fields read are loaded if they are not yet. */
  get data(): Promise<SerializerData | SerializerData[]> {
    return this.#data();
  }

  /** Checks the input, and sets `validatedData` or `errors`. */
  isValid({ raiseException = false } = {}): Promise<boolean> {
    return markHandled(this.#isValid(raiseException));
  }

  /** Stores the valid data and `extra` through `create` or `update`. With `many`, it stores each item. */
  save(extra: Partial<T> | SerializerData = {}): Promise<T> {
    const saving = markHandled(this.#save(extra));
    this.#state.saving = saving;
    return saving;
  }

  /** `fields`. Override to choose them by the context. It cannot be async. */
  protected getFields(): FieldList {
    const fields = this.fields ?? [...rulesOf(this.dataClass).keys()];
    if (fields.length > 0) return fields;
    throw new ImproperlyConfigured(`${this.constructor.name} has no fields.`, {
      cure: 'Set `fields`, or `dataClass` to a class with decorators.',
    });
  }

  /** Reads each field of `data`, and throws all their errors at once. Override to reshape the input first. */
  protected async toInternalValue(data: unknown): Promise<Partial<T>> {
    const { inputs, parts, readOptions, storage } = this.#state;
    const record = isForm(data) ? asJson(inputs, recordIn(data), this.partial) : recordIn(data);
    const { values, errors } = await readRecord({ inputs, rowClass: parts.rowClass }, record, readOptions);
    Object.assign(errors, await storage?.uniqueErrors(values, false));
    if (Object.keys(errors).length > 0) throw new RecordError(errors);

    const together = await storage?.uniqueErrors(values, true);
    if (together && NON_FIELD_ERRORS in together) throw new RecordError(together);
    return (this.dataClass && !this.partial ? Object.assign(new this.dataClass(), values) : values) as Partial<T>;
  }

  /** Does nothing. Override to check fields together, once each is valid: throw a `ValidationError`, or give other values. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- An override with no `return` gives void.
  protected validate(data: Partial<T>): Awaitable<Partial<T> | void> {
    return data;
  }

  /** The value of each field that is not write-only. Override to change the data of a row. */
  protected toRepresentation(row: T): Promise<SerializerData> {
    return this.#state.valuesOf(row);
  }

  /** Override to store new data. */
  protected create(_validatedData: Partial<T>): Awaitable<T> {
    throw new ImproperlyConfigured(`${this.constructor.name} cannot create.`, {
      cure: 'Override `create()`, or extend ModelSerializer.',
    });
  }

  /** Override to store data over an instance. */
  protected update(_instance: T, _validatedData: Partial<T>): Awaitable<T> {
    throw new ImproperlyConfigured(`${this.constructor.name} cannot update.`, {
      cure: 'Override `update()`, or extend ModelSerializer.',
    });
  }

  async #isValid(raiseException: boolean): Promise<boolean> {
    if (!('data' in this.#state.options))
      throw new ImproperlyConfigured(`${this.constructor.name} has no input.`, { cure: 'Make it with `{ data }`.' });
    try {
      this.#validated = await (this.#state.options.many ? this.#validateItems() : this.#validateOne());
      return true;
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      this.errors = error.errors;
      if (raiseException) throw error;
      return false;
    }
  }

  async #save(extra: object): Promise<T> {
    const { validatedData, instance } = this;
    const items = this.#items;
    if (items) {
      const saveAll = (): Promise<T[]> => readItems(items, (item) => asRecord(item.save(extra)));
      return (this.instance = await (this.#state.storage?.atomically(saveAll) ?? saveAll())) as T;
    }
    const values = { ...validatedData, ...extra };
    const stored = await (instance === undefined ? this.create(values) : this.update(instance as T, values));
    if (stored !== undefined) return (this.instance = stored);
    throw new ImproperlyConfigured(`${this.constructor.name}.create() and update() must return what they have stored.`);
  }

  async #data(): Promise<SerializerData | SerializerData[]> {
    if (this.instance instanceof QuerySet) this.instance = (await this.instance.toArray()) as T[];
    const held = this.instance ?? this.validatedData;
    const rows = (Array.isArray(held) ? held : [held]) as T[];
    if (this.instance !== undefined) await this.#state.storage?.load(rows);
    const data: SerializerData[] = [];
    for (const row of rows) {
      const one = this.#state.represent(row);
      data.push(isThenable(one) ? await one : one);
    }
    return Array.isArray(held) ? data : (data[0] ?? {});
  }

  async #validateOne(): Promise<Partial<T>> {
    if (this.instance !== undefined) await this.#state.storage?.load([this.instance]);
    const values = await this.toInternalValue(this.initialData);
    const changed = await this.validate(values);
    return isRecord(changed) ? changed : values;
  }

  async #validateItems(): Promise<Partial<T>> {
    if (this.instance !== undefined)
      throw new ImproperlyConfigured(`${this.constructor.name} can create many rows, and updates one at a time.`);
    const Class = this.constructor as new (instance: undefined, options: SerializerOptions) => this;
    this.#items = await readItems(listIn(this.initialData, this.#state.readOptions.listItems), async (data) => {
      const item = new Class(undefined, { ...this.#state.options, data, many: false });
      await asRecord(item.isValid({ raiseException: true }));
      return item;
    });
    return this.#items.map((item) => item.validatedData) as unknown as Partial<T>;
  }
}
