import { contextOf } from '../../../core';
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
    const candidate = {
      values: { ...values, ...Object.fromEntries(drafts), ...fixed },
      row: this.serializer.instance,
      leaving,
    };
    const found = (await findUniqueViolations(this.#table, candidate, together)).flatMap(({ errors }) =>
      Object.entries(errors),
    );
    return this.#renamed(Object.fromEntries(together ? found : [...found, ...this.#movedKey(values)]));
  }

  /** Rows that the parent refers to are written before it, and rows that refer to it after. */
  write(data: object, writeParent: (values: SerializerData) => Promise<unknown>): Promise<T> {
    const values: SerializerData = { ...data, ...this.state.binding.fixed };
    const nested = this.state.fields.flatMap(({ name, writer }) =>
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
      if (this.parts.model.key.length === 0) return row as T;
      return ((await this.#table
        .include(...this.state.includes)
        .filter({ pk: row })
        .first()) ?? row) as T;
    };
    return nested.length > 0 ? atomically(this.#table, write) : write();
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
    const isMoved = this.parts.model.key.filter(
      (field) =>
        instance !== undefined &&
        field.name in values &&
        serializeKey([values[field.name]]) !== serializeKey([readMember(instance, field)]),
    );
    return isMoved.map(({ name }) => [name, ['The key of a row cannot be changed.']]);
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
