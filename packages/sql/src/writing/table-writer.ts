import {
  EVERYTHING,
  gettext,
  ImproperlyConfigured,
  keysAre,
  rowIsGone,
  serializeTypedKey,
  ValidationError,
  WriteForbidden,
  type Changes,
  type Condition,
  type Includes,
  type Key,
  type Write,
  type WriteHints,
} from '../../../query';
import type { Row } from '../reading/row-type';
import type { SqlField } from '../storage';
import { distinctKeys, identityIn, pick, queryWhere, valuesIn, zip, type Values } from '../tables/rows';
import type { TableSource } from '../tables/table-source';
import { deleteRows, insertRows, updateRows } from './batches';
import { changesEveryValue, changesTo, neededFor, updateOf, updateOfAll } from './comparison';
import { deleteLinks, linkTablesOf, writeLinks } from './links';
import { keysMatching, lockedRows } from './locked-rows';
import { deleteAtOnce, needsNoRows, updateAtOnce } from './one-statement';
import type { Orm, RowUpdate, RowWrite } from './orm';
import { nameOfColumn } from './shared-columns';
import type { StoredModel } from './stored-model';
import { mergePlans, planWrites, valuesFor, type PlannedRow, type WritePlan } from './write-plan';

/**
 * The order of a write, for every ORM: look up the related rows, lock, compare, and write links and columns in
 * batches. A step is left out where nothing needs it. The caller has opened a transaction.
 */
export class TableWriter {
  readonly #model: StoredModel;

  constructor(
    private readonly source: TableSource,
    private readonly orm: Orm,
  ) {
    this.#model = source.model;
  }

  async create(changes: Changes, include: Includes): Promise<Row> {
    const [model, orm] = [this.#model, this.orm];
    const plans = await planWrites(orm, model, [changes]);
    if (include.size > 0 || !orm.returnsRows(model, 'insert') || plans.some(({ links }) => links.size > 0))
      return this.#readBack(await this.#insert(plans, true), include);
    const { rows = [], mayBeStale } = await orm.insert(model, this.#newRows(plans), 'rows');
    if (rows[0] && !mayBeStale) return rows[0];
    return this.#readBack(
      rows.map((row) => valuesIn(row, model.key)),
      include,
    );
  }

  async update(where: Condition, changes: Changes, { row, onUpdated, areLocked }: WriteHints = {}): Promise<number> {
    const [model, orm] = [this.#model, this.orm];
    const [plan] = (await planWrites(orm, model, [changes])) as [WritePlan];
    // The caller has read `row`. The statement locks it, and tells if it is gone.
    if (row !== undefined && needsNoRows(this.source, orm, 'update') && changesEveryValue(plan, row)) {
      const updates = [updateOfAll(model, row, plan)];
      const wantsRows = onUpdated !== undefined && orm.returnsRows(model, 'update');
      const { count, rows, mayBeStale } = await orm.update(model, updates, wantsRows);
      if (rows?.[0] && !mayBeStale) onUpdated?.(rows[0]);
      return count > 0 ? count : this.#countStored(updates);
    }
    // A caller that has read the row expects no write if nothing changes.
    const written =
      row === undefined ? await updateAtOnce(this.source, orm, { where, needsLock: !areLocked }, plan) : undefined;
    if (written !== undefined) return written;

    let count = 0;
    const keys = await keysMatching(this.source, where);
    for await (const rows of lockedRows(this.source, keys, where, 'update', neededFor([plan])))
      count += await this.#change(rows.map((stored) => ({ row: stored, plan })));
    return count;
  }

  async delete(where: Condition, { row, areLocked }: WriteHints = {}): Promise<number> {
    const [model, orm] = [this.#model, this.orm];
    const joins = linkTablesOf(model).flatMap(({ own }) => own);
    if (row !== undefined && needsNoRows(this.source, orm, 'delete') && joins.length === 0)
      return orm.delete(model, model.key, [valuesIn(row, model.key)]);
    const deletedAtOnce = await deleteAtOnce(this.source, orm, { where, needsLock: !areLocked });
    if (deletedAtOnce !== undefined) return deletedAtOnce;

    let count = 0;
    // Deletes in reverse order, because a row that references another in its table is usually the newer one.
    const keys = (await keysMatching(this.source, where)).reverse();
    for await (const rows of lockedRows(this.source, keys, where, 'delete', { joins, compared: [] })) {
      const links = await deleteLinks(orm, model, rows);
      const some = rows.map((stored) => pick(stored, model.key)).reverse();
      const deleted = await deleteRows(orm, model, model.key, some);
      // A row that goes by a cascade from another is not counted, and neither is one that a policy keeps.
      const kept = deleted < some.length ? await this.source.table().valuesByKey(model.key, model.key, some) : [];
      if (links > 0 && kept.length > 0) throw WriteForbidden.ofRow('delete');
      count += some.length - kept.length;
    }
    return count;
  }

  async saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    const changes = writes.map((write) => write.changes);
    const plans = await planWrites(this.orm, this.#model, changes);
    // Updates run first, because they may free a unique value that a new row needs.
    await this.#changeByKey(
      plans.flatMap((plan, index) => (writes[index]?.key ? { key: writes[index].key, plan } : [])),
    );
    const added = plans.filter((_plan, index) => !writes[index]?.key);
    const inserted = (await this.#insert(added, wantsKeys)).reverse();
    return writes.map(({ key }) => key ?? inserted.pop()).filter((key) => key !== undefined);
  }

  async #insert(plans: readonly WritePlan[], wantsKeys: boolean): Promise<Key[]> {
    const [model, orm] = [this.#model, this.orm];
    if (plans.length === 0) return [];
    const joins = plans.flatMap(({ links }) => [...links.keys()].flatMap(({ own }) => own));
    const keys = await insertRows(orm, model, this.#newRows(plans), wantsKeys || joins.length > 0);
    if (joins.length === 0) return keys;

    const rows = await this.#valuesOfNew(keys, [...new Set(joins)]);
    const planned = plans.map((plan, index) => ({ row: rows[index] ?? new Map<SqlField, unknown>(), plan }));
    await writeLinks(orm, planned, orm.hasListeners(model, 'insert') ? 'new' : 'unlinked');
    return keys;
  }

  #newRows(plans: readonly WritePlan[]): RowWrite[] {
    const model = this.#model;
    return plans.map((plan) => {
      const values = valuesFor(plan);
      const missing = model.required.filter((field) => !values.has(field));
      if (missing.length === 0) return { values, related: plan.related };
      const errors = missing.map((field) => [nameOfColumn(model, field), gettext('This field is required.')] as const);
      throw new ValidationError(Object.fromEntries(errors));
    });
  }

  /** The `joins` of the new rows that have `keys`. They are read only if they are not part of the key. */
  async #valuesOfNew(keys: readonly Key[], joins: readonly SqlField[]): Promise<(Values | undefined)[]> {
    const { key: fields } = this.#model;
    if (joins.every((field) => fields.includes(field))) return keys.map((key) => zip(fields, key));
    const rows = await this.source.everyRow().valuesByKey([...fields, ...joins], fields, keys);
    const byKey = new Map(rows.map((row) => [identityIn(row, fields), row]));
    return keys.map((key) => byKey.get(serializeTypedKey(fields, key)));
  }

  async #readBack(keys: readonly Key[], include: Includes): Promise<Row> {
    const query = queryWhere(this.#model, keysAre(this.#model, keys, 'A write'), include);
    const row = (await this.source.table().read(query))[0] ?? (await this.source.everyRow().read(query))[0];
    if (row) return row;
    throw new ImproperlyConfigured(`The new ${this.#model.name} cannot be read back.`, {
      cure: 'Does an extension hide it?',
    });
  }

  async #changeByKey(writes: readonly { readonly key: Key; readonly plan: WritePlan }[]): Promise<void> {
    const { key: fields } = this.#model;
    const plans = new Map<string, WritePlan>();
    for (const { key, plan } of writes) {
      const earlier = plans.get(serializeTypedKey(fields, key));
      plans.set(serializeTypedKey(fields, key), earlier ? mergePlans(earlier, plan) : plan);
    }
    const keys = distinctKeys(
      fields,
      writes.map(({ key }) => key),
    );
    const planned: PlannedRow[] = [];
    for await (const rows of lockedRows(
      this.source.everyRow(),
      keys,
      EVERYTHING,
      'update',
      neededFor([...plans.values()]),
    ))
      for (const row of rows) {
        const plan = plans.get(identityIn(row, fields));
        if (plan) planned.push({ row, plan });
      }
    if ((await this.#change(planned)) >= plans.size) return;
    const stored = await this.source.everyRow().valuesByKey(fields, fields, keys);
    throw stored.length < plans.size ? rowIsGone(this.#model) : WriteForbidden.ofRow('change');
  }

  /** Returns the number of rows that are now as planned. */
  async #change(planned: readonly PlannedRow[]): Promise<number> {
    const [model, orm] = [this.#model, this.orm];
    const all = planned.map((some) => ({ ...some, update: updateOf(model, some) }));
    const [changed, unchanged] = [all.filter(({ update }) => update), all.filter(({ update }) => !update)];
    await writeLinks(orm, unchanged, 'stored');
    await writeLinks(orm, changed, 'stored', orm.maxOwnLinks(model, 'update'));
    const updates = changed.flatMap(({ update }) => update ?? []);
    const count = await updateRows(orm, model, updates);
    const refused = updates.length - (count < updates.length ? await this.#countStored(updates) : count);
    if (refused > 0 && planned.some(({ plan }) => plan.links.size > 0)) throw WriteForbidden.ofRow('change');
    return planned.length - refused;
  }

  /** The database does not count a row that a policy has kept, but neither one that a trigger has written in its place. */
  async #countStored(updates: readonly RowUpdate[]): Promise<number> {
    const { key: fields } = this.#model;
    const wanted = new Map(updates.map(({ key, values }) => [serializeTypedKey(fields, key), values]));
    const needed = neededFor(updates.map(({ values }) => ({ values, links: new Map(), shared: [] })));
    const keys = updates.map(({ key }) => key);
    let count = 0;
    for await (const rows of lockedRows(this.source.everyRow(), keys, EVERYTHING, 'update', needed))
      count += rows.filter((row) => changesTo(row, wanted.get(identityIn(row, fields)) ?? row).size === 0).length;
    return count;
  }
}
