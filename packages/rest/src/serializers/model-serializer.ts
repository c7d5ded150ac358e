import { viewInternals } from '../../../core';
import { errorOf, findUniqueViolations } from '../../../fields';
import {
  atomically,
  ImproperlyConfigured,
  isStoredLike,
  loadRelations,
  modelOf,
  readMember,
  serializeKey,
  tableOf,
  ValidationError,
  withAnnotationsOf,
  type Awaitable,
  type ErrorDetail,
  type ErrorsByField,
  type Model,
  type ModelReference,
  type QuerySet,
} from '../../../query';
import type { FieldList } from './bind';
import { placement } from './bound-field';
import { Serializer, type SerializerData } from './serializer';
import { bound, clashes, includesOf, inOneWrite, load, modelParts, publicNameOf } from './serializer-internals';

/**
 * A serializer whose rules come from the columns of a model and the decorators of its class, and which stores rows.
 *
 * @example
 * class BookSerializer extends ModelSerializer<Book> {
 *   override model = Book;
 *   override fields: Fields<Book> = ['id', 'title', 'authors', { publisher: nested(PublisherSerializer) }];
 * }
 */
export class ModelSerializer<T = unknown> extends Serializer<T> {
  /** The default is the model of the view, or of the relation that it is nested in. */
  model?: ModelReference<T>;

  #parts?: { table: QuerySet<unknown>; model: Model; rowClass: Model['rowClass'] };

  /** `fields`, which must be listed. Override to choose them by the context. It cannot be async. */
  protected override getFields(): FieldList {
    if (Array.isArray(this.fields)) return this.fields as FieldList;
    throw new ImproperlyConfigured(
      `${this.constructor.name} must list its fields, as in \`fields = ['id', 'title']\`.`,
    );
  }

  /** Stores a new row with its nested rows. Override to store it another way. */
  protected override create(validatedData: Partial<T>): Promise<T> {
    const defaults = this[placement].defaults?.(this[modelParts]().model);
    return this.#write({ ...defaults, ...validatedData }, (values) => this.#table.create(values));
  }

  /** Writes what has changed, and the nested rows. Override to store them another way. */
  protected override update(instance: T, validatedData: Partial<T>): Promise<T> {
    const { key } = this[modelParts]().model;
    return this.#write(validatedData, async (values) => {
      const changes = Object.entries(values).filter(([name]) => !key.some((field) => field.name === name));
      if (changes.length > 0) await this.#table.filter({ pk: instance }).update(Object.fromEntries(changes));
      return instance;
    });
  }

  override [modelParts](): { table: QuerySet<unknown>; model: Model; rowClass: Model['rowClass'] } {
    if (this.#parts) return this.#parts;
    const table = this.#findTable();
    const model = modelOf(table);
    return (this.#parts = { table, model, rowClass: model.rowClass });
  }

  /** All the rows of a list of items are stored, or none. */
  protected override async [inOneWrite](write: () => Promise<T>): Promise<T> {
    return Array.isArray(this.validatedData) ? atomically(this.#table, write) : write();
  }

  protected override [load](rows: readonly T[]): Awaitable<void> {
    return loadRelations(this.#table, rows, includesOf(this), `${this.constructor.name}.fields`);
  }

  protected override async [clashes](values: SerializerData, together: boolean): Promise<ErrorsByField> {
    const { fixed, leaving } = this[placement];
    const drafts = this[bound]().flatMap(({ writer }) => (writer ? [[writer.relation.name, null] as const] : []));
    const candidate = { values: { ...values, ...Object.fromEntries(drafts), ...fixed }, row: this.instance, leaving };
    const found = (await findUniqueViolations(this.#table, candidate, together)).flatMap(({ errors }) =>
      Object.entries(errors),
    );
    return this.#renamed(Object.fromEntries(together ? found : [...found, ...this.#movedKey(values)]));
  }

  get #table(): QuerySet<unknown> {
    return this[modelParts]().table;
  }

  #findTable(): QuerySet<unknown> {
    const { table, rows, depth } = this[placement];
    const { view, database: named } = this.context;
    const database = named ?? (view && viewInternals.exchangeOf(view).settings.database);
    if (this.model && database && !(depth && table)) {
      const own = database.objects<unknown>(this.model);
      // A row is written to the database that the view has read it from.
      return !named && rows && isStoredLike(own, rows) ? tableOf(rows) : withAnnotationsOf(own, rows);
    }
    if (table) return table();
    throw new ImproperlyConfigured(`${this.constructor.name} has no rows.`, {
      cure: 'Set `model`, and make it with `this.getSerializer()` or with `{ context: { database } }`.',
    });
  }

  #movedKey(values: SerializerData): [string, ErrorDetail][] {
    const { instance } = this;
    const isMoved = this[modelParts]().model.key.filter(
      (field) =>
        instance !== undefined &&
        field.name in values &&
        serializeKey([values[field.name]]) !== serializeKey([readMember(instance, field)]),
    );
    return isMoved.map(({ name }) => [name, ['The key of a row cannot be changed.']]);
  }

  /** Rows that the parent refers to are written before it, and rows that refer to it after. */
  #write(data: object, writeParent: (values: SerializerData) => Promise<unknown>): Promise<T> {
    const values: SerializerData = { ...data, ...this[placement].fixed };
    const nested = this[bound]().flatMap(({ name, writer }) =>
      writer && values[writer.relation.name] !== undefined ? [{ name, writer }] : [],
    );

    const write = async (): Promise<T> => {
      const own = { ...values };
      for (const { name, writer } of nested) {
        const { name: target, backReference } = writer.relation;
        own[target] = backReference ? undefined : await under(name, () => writer.beforeParent(values[target]));
      }
      const row = await writeParent(own).catch((error: unknown) => {
        throw error instanceof ValidationError
          ? new ValidationError(this.#renamed(error.errors), { cause: error })
          : error;
      });
      for (const { name, writer } of nested) {
        const { name: target, backReference } = writer.relation;
        if (backReference) await under(name, () => writer.afterParent(values[target], row, backReference));
      }
      if (this[modelParts]().model.key.length === 0) return row as T;
      return ((await this.#table
        .include(...includesOf(this))
        .filter({ pk: row })
        .first()) ?? row) as T;
    };
    return nested.length > 0 ? atomically(this.#table, write) : write();
  }

  #renamed(errors: ErrorsByField): ErrorsByField {
    return Object.fromEntries(Object.entries(errors).map(([target, detail]) => [publicNameOf(this, target), detail]));
  }
}

/** Runs `work`, and puts its error under `name`. */
async function under(name: string, work: () => Promise<unknown>): Promise<unknown> {
  let result: unknown;
  const error = await errorOf(async () => (result = await work()));
  if (error) throw new ValidationError({ [name]: error });
  return result;
}
