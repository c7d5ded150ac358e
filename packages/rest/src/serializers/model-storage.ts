import { contextOf, bindToRequest, overridesAny } from '../../../core';
import { findUniqueViolations, referenceTo, uniqueSetsIn, type LookAhead } from '../../../fields';
import {
  asArray,
  atomically,
  hideLinks,
  ImproperlyConfigured,
  isInKey,
  isRecord,
  isStoredLike,
  fixedKeyMessage,
  loadRelations,
  modelOf,
  readMember,
  serializeKey,
  tableOf,
  updateRow,
  withAnnotationsOf,
  withHints,
  type Awaitable,
  type ErrorDetail,
  type ErrorsByField,
  type Model,
  type QuerySet,
} from '../../../query';
import type { ModelSerializer } from './model-serializer';
import { writeWithNested } from './nested-write';
import { hasStandIn } from './new-related-rows';
import { errorAt, type InputPath, type NestedValue, type PendingRow } from './pending-row';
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

  hideLinks<Row>(rows: Row[]): Awaitable<Row[]> {
    // The outermost serializer has done it for all that is nested.
    return this.state.binding.depth === undefined ? hideLinks(this.#table, rows) : rows;
  }

  atomically<Result>(work: () => Promise<Result>): Promise<Result> {
    return atomically(this.#table, work);
  }

  async uniqueErrors(values: SerializerData, together: boolean): Promise<ErrorsByField> {
    // An update in which nothing has changed can violate nothing.
    if (this.serializer.instance !== undefined && Object.keys(values).length === 0) return {};
    const known = this.#knownValues(values);
    const errors =
      uniqueSetsIn(this.parts.model, known, together).length > 0 ? await this.#violations(known, together) : [];
    if (!together) errors.push(...this.#movedKey(values));
    return errors.length > 0 ? this.state.withPublicNames(Object.fromEntries(errors)) : {};
  }

  get hasDefaultSave(): boolean {
    return !overridesAny(this.serializer, ['save', 'create', 'update']);
  }

  pendingRow(instance: unknown, data: object, path: InputPath = []): PendingRow {
    const { untouched, binding, fields } = this.state;
    const { model } = this.parts;
    const defaults = instance === undefined ? binding.defaults?.(model) : undefined;
    const given: SerializerData = { ...defaults, ...data, ...binding.fixed };
    const nested: NestedValue[] = [];
    for (const { name, writer } of fields) {
      const value = writer && given[writer.relation.name];
      if (writer && value !== undefined) nested.push({ writer, value, path: [...path, name] });
    }
    const isOwn = (name: string, value: unknown): boolean =>
      value !== undefined &&
      !nested.some(({ writer }) => writer.relation.name === name) &&
      (instance === undefined || !(isInKey(model, model.member(name)) || untouched?.isStored(name, value)));
    const values: SerializerData = {};
    for (const name of Object.keys(given)) if (isOwn(name, given[name])) values[name] = given[name];
    return { instance, values, nested, path };
  }

  /** Stores a new row, or what has changed of `instance`, with the rows that are nested in it. */
  save(instance: T | undefined, data: object): Promise<T> {
    const { binding, isSavedByDefaultHooks } = this.state;
    const pending = this.pendingRow(instance, data);
    const write = (): Promise<T> => this.#write(pending) as Promise<T>;
    const isOutermost = pending.nested.length > 0 && binding.depth === undefined;
    return isOutermost && !isSavedByDefaultHooks ? atomically(this.#table, write) : write();
  }

  /** Returns the row with its included relations. It is read again unless the write has returned all of that. */
  async #write(pending: PendingRow): Promise<unknown> {
    const { instance, values, nested } = pending;
    const { binding, includes } = this.state;
    const hasChildren = nested.some(({ writer }) => writer.relation.backReference);
    const [row] = await writeWithNested([pending], async () => [
      await this.#writeOwn(pending, hasChildren ? [] : includes),
    ]);
    const isComplete = !hasChildren && (instance === undefined || (row !== instance && includes.length === 0));
    // The outermost serializer reads its row back with all that is nested in it.
    const isReadLater = binding.depth !== undefined && row === instance && Object.keys(values).length === 0;
    if (isComplete || isReadLater || this.parts.model.key.length === 0) return row;
    return (await this.#readBack(row)) ?? row;
  }

  #readBack(row: unknown): Promise<unknown> {
    const rows = this.#table.include(...this.#includesOfReply, ...this.state.includes);
    return rows.filter({ pk: row }).first();
  }

  /** Reading these with the row saves a query, unless the app's code may still change them. */
  get #includesOfReply(): readonly string[] {
    const { replyIncludes } = this.state.binding;
    const isUsable =
      replyIncludes && this.state.isSavedByDefaultHooks && modelOf(replyIncludes.rows) === this.parts.model;
    return isUsable ? replyIncludes.names : [];
  }

  /** Returns the stored row if the write has given it, and else `instance`. An update that changes nothing sends no statement. */
  async #writeOwn({ instance, values }: PendingRow, includes: readonly string[]): Promise<unknown> {
    const hints = { needsNoSavepoint: this.state.isSavedByDefaultHooks };
    try {
      if (instance === undefined) return await withHints(this.#table.include(...includes), hints).create(values);
      if (Object.keys(values).length === 0) return instance;
      // A row with relations has to be read again anyway.
      const wantsRow = this.state.includes.length === 0;
      return (await updateRow(this.#table, instance, values, { ...hints, wantsRow })) ?? instance;
    } catch (error) {
      throw errorAt([], error, (errors) => this.state.withPublicNames(errors));
    }
  }

  get #table(): QuerySet<unknown> {
    return this.parts.table;
  }

  #findTable(): QuerySet<unknown> {
    const { table, rows, depth } = this.state.binding;
    const { view, database: named } = this.serializer.context;
    const database = named ?? (view && contextOf(view).settings.database);
    if (this.serializer.model && database && !(depth && table)) {
      const own = bindToRequest(view, database.objects<unknown>(this.serializer.model));
      // Write a row to the database that the view read it from.
      return !named && rows && isStoredLike(own, rows) ? tableOf(rows) : withAnnotationsOf(own, rows);
    }
    if (table) return table();
    throw new ImproperlyConfigured(`${this.serializer.constructor.name} has no rows.`, {
      cure: 'Set `model`, and make it with `this.getSerializer()` or with `{ context: { database } }`.',
    });
  }

  /** `values` and the fixed ones, with null for each related row that is still to be written. */
  #knownValues(values: SerializerData): SerializerData {
    const known = { ...values };
    for (const { writer } of this.state.fields) if (writer) known[writer.relation.name] = null;
    for (const name of Object.keys(values)) if (hasStandIn(values[name])) known[name] = null;
    return Object.assign(known, this.state.binding.fixed);
  }

  async #violations(values: SerializerData, together: boolean): Promise<[string, ErrorDetail][]> {
    const { leaving, parent, siblings } = this.state.binding;
    const lookAheadFor = (target: string): LookAhead | undefined =>
      siblings?.below(this.state.publicNameOf(target), false).lookAhead('unique');
    const candidate = { values, row: this.serializer.instance, leaving, parent, lookAheadFor };
    const violations = await findUniqueViolations(this.#table, candidate, together);
    return violations.flatMap(({ errors }) => Object.entries(errors));
  }

  #movedKey(values: SerializerData): [string, ErrorDetail][] {
    const { instance } = this.serializer;
    const { model } = this.parts;
    const isMoved = (name: string): boolean => {
      const member = model.member(name);
      if (instance === undefined || !member || !isInKey(model, member)) return false;
      const keyOfValue = (value: unknown): string =>
        serializeKey(
          asArray(member.kind === 'relation' && isRecord(value) ? referenceTo(value, member.target.key) : value),
        );
      return keyOfValue(values[name]) !== keyOfValue(readMember(instance, member));
    };
    return Object.keys(values)
      .filter(isMoved)
      .map((name) => [name, [fixedKeyMessage()]]);
  }
}
