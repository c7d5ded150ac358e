import { contextOf } from '../../../core';
import { errorOf, findUniqueViolations, referenceTo } from '../../../fields';
import {
  atomically,
  ImproperlyConfigured,
  isRecord,
  isStoredLike,
  loadRelations,
  modelOf,
  readMember,
  rowIsGone,
  serializeKey,
  tableOf,
  ValidationError,
  withAnnotationsOf,
  type Awaitable,
  type ErrorDetail,
  type ErrorsByField,
  type Model,
  type QuerySet,
} from '../../../query';
import type { ModelSerializer } from './model-serializer';
import type { SerializerData } from './serializer';
import type { RowStorage, SerializerState } from './serializer-state';

/** Loads, checks and writes the rows of a `ModelSerializer`. */
export class ModelStorage<T> implements RowStorage {
  #parts?: { table: QuerySet<unknown>; model: Model; rowClass: Model['rowClass'] };

  constructor(
    private readonly serializer: ModelSerializer<T>,
    private readonly state: SerializerState,
  ) {}

  get parts(): { table: QuerySet<unknown>; model: Model; rowClass: Model['rowClass'] } {
    if (this.#parts) return this.#parts;
    const table = this.#findTable();
    const model = modelOf(table);
    return (this.#parts = { table, model, rowClass: model.rowClass });
  }

  load(rows: readonly unknown[]): Awaitable<void> {
    return loadRelations(this.#table, rows, this.state.includes, `${this.serializer.constructor.name}.fields`);
  }

  atomically<Result>(work: () => Promise<Result>): Promise<Result> {
    return atomically(this.#table, work);
  }

  async uniqueErrors(values: SerializerData, together: boolean): Promise<ErrorsByField> {
    const { fixed, leaving } = this.state.binding;
    const drafts = this.state.fields.flatMap(({ writer }) => (writer ? [[writer.relation.name, null] as const] : []));
    const { instance: row } = this.serializer;
    // An update in which nothing has changed can violate nothing.
    if (row !== undefined && Object.keys(values).length === 0) return {};
    const candidate = { values: { ...values, ...Object.fromEntries(drafts), ...fixed }, row, leaving };
    const found = (await findUniqueViolations(this.#table, candidate, together)).flatMap(({ errors }) =>
      Object.entries(errors),
    );
    return this.#renamed(Object.fromEntries(together ? found : [...found, ...this.#movedKey(values)]));
  }

  /** Stores a new row. */
  create(data: object): Promise<T> {
    return this.#write({ ...data, ...this.state.binding.fixed }, undefined, (values) => this.#table.create(values));
  }

  /** Writes what has changed of `instance`. If that is nothing, it sends no statement. */
  update(instance: T, data: object): Promise<T> {
    const { untouched, binding } = this.state;
    const changed = Object.entries({ ...data, ...binding.fixed }).filter(
      ([name, value]) => !untouched?.isStored(name, value),
    );
    return this.#write(Object.fromEntries(changed), instance, async (values) => {
      const changes = Object.entries(values).filter(([name, value]) => value !== undefined && !this.#isInKey(name));
      if (changes.length === 0) return undefined;
      const count = await this.#table.filter({ pk: instance, ...binding.parent }).update(Object.fromEntries(changes));
      if (count > 0) return instance;
      throw rowIsGone(this.parts.model.name ?? 'row');
    });
  }

  /**
   * Rows that the parent refers to are written before it, and rows that refer to it after. `writeParent` returns the
   * row, or undefined if there was nothing to write.
   */
  #write(
    values: SerializerData,
    instance: T | undefined,
    writeParent: (values: SerializerData) => Promise<unknown>,
  ): Promise<T> {
    const nested = this.state.fields.flatMap(({ name, writer }) =>
      writer && values[writer.relation.name] !== undefined ? [{ name, writer }] : [],
    );

    const write = async (): Promise<T> => {
      const own = { ...values };
      for (const { name, writer } of nested) {
        const { name: target, backReference } = writer.relation;
        own[target] = backReference
          ? undefined
          : await under(name, () => writer.beforeParent(values[target], instance));
      }
      const written = await writeParent(own).catch((error: unknown) => {
        throw error instanceof ValidationError
          ? new ValidationError(this.#renamed(error.errors), { cause: error })
          : error;
      });
      const row = written ?? instance;
      for (const { name, writer } of nested) {
        const { name: target, backReference } = writer.relation;
        if (backReference) await under(name, () => writer.afterParent(values[target], row, instance, backReference));
      }
      // The outermost serializer reads its row back with all that is nested in it.
      const isAsRead = written === undefined && this.state.binding.depth !== undefined;
      if (isAsRead || this.parts.model.key.length === 0) return row as T;
      return ((await this.#table
        .include(...this.state.includes)
        .filter({ pk: row })
        .first()) ?? row) as T;
    };
    return nested.length > 0 && this.state.binding.depth === undefined ? atomically(this.#table, write) : write();
  }

  /** Whether `name` is a field of the primary key, or a relation that is stored in such fields alone. */
  #isInKey(name: string): boolean {
    const { model } = this.parts;
    const member = model.member(name);
    const columns = member?.kind === 'relation' ? (member.heldIn ?? []) : [name];
    return columns.length > 0 && columns.every((column) => model.key.some((field) => field.name === column));
  }

  get #table(): QuerySet<unknown> {
    return this.parts.table;
  }

  #findTable(): QuerySet<unknown> {
    const { table, rows, depth } = this.state.binding;
    const { view, database: named } = this.serializer.context;
    const database = named ?? (view && contextOf(view).settings.database);
    if (this.serializer.model && database && !(depth && table)) {
      const own = database.objects<unknown>(this.serializer.model);
      // Write a row to the database that the view read it from.
      return !named && rows && isStoredLike(own, rows) ? tableOf(rows) : withAnnotationsOf(own, rows);
    }
    if (table) return table();
    throw new ImproperlyConfigured(`${this.serializer.constructor.name} has no rows.`, {
      cure: 'Set `model`, and make it with `this.getSerializer()` or with `{ context: { database } }`.',
    });
  }

  #movedKey(values: SerializerData): [string, ErrorDetail][] {
    const { instance } = this.serializer;
    const { model } = this.parts;
    const isMoved = (name: string): boolean => {
      const member = model.member(name);
      if (instance === undefined || !member || !this.#isInKey(name)) return false;
      const keyOfValue = (value: unknown): string =>
        serializeKey(
          [member.kind === 'relation' && isRecord(value) ? referenceTo(value, member.target.key) : value].flat(),
        );
      return keyOfValue(values[name]) !== keyOfValue(readMember(instance, member));
    };
    return Object.keys(values)
      .filter(isMoved)
      .map((name) => [name, ['The key of a row cannot be changed.']]);
  }

  #renamed(errors: ErrorsByField): ErrorsByField {
    return Object.fromEntries(
      Object.entries(errors).map(([target, detail]) => [this.state.publicNameOf(target), detail]),
    );
  }
}

/** Runs `work`, and puts its error under `name`. */
async function under(name: string, work: () => Promise<unknown>): Promise<unknown> {
  let result: unknown;
  const error = await errorOf(async () => (result = await work()));
  if (error) throw new ValidationError({ [name]: error });
  return result;
}
