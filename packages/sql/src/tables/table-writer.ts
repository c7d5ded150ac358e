import {
  and,
  ImproperlyConfigured,
  keysAre,
  noSuchRow,
  readMember,
  serializeKeyOf,
  ValidationError,
  valueAfter,
  type Awaitable,
  type Changes,
  type Condition,
  type Includes,
  type Key,
  type Write,
} from '../../../query';
import type { Row } from '../reading/row-type';
import type { SqlField } from '../storage';
import { queryWhere, matchingKeys, identityOf, chunk, valuesIn } from './rows';
import type { TableModel, TableRelation } from './table-model';
import type { Orm, TableSource, Values } from './table-source';

const BATCH_SIZE = 200;

/** A write with its related rows resolved: the column values of the row, and the rows to link to it. */
interface Plan {
  readonly values: Map<SqlField, unknown>;
  readonly links: Map<TableRelation, Row[]>;
}

/** Writes through the ORM's own insert, update and delete, so that its defaults and extensions run. */
export class TableWriter {
  readonly #model: TableModel;

  constructor(
    private readonly source: TableSource,
    private readonly orm: Orm,
  ) {
    this.#model = source.model;
  }

  async create(changes: Changes, include: Includes): Promise<Row> {
    const [key = []] = await this.saveAll([{ key: undefined, changes }], true);
    const [row] = await this.#readByKeys([key], include);
    if (row) return row;
    throw new ImproperlyConfigured(`The new ${this.#model.name} cannot be read back.`, {
      cure: 'Does an extension hide it?',
    });
  }

  async update(where: Condition, changes: Changes): Promise<number> {
    const plans = await this.#plan([changes]);
    return this.#eachBatch(where, 'update', (rows) =>
      this.#change(rows.flatMap((row) => plans.map((plan) => [row, plan] as const))),
    );
  }

  delete(where: Condition): Promise<number> {
    const { key, relations } = this.#model;
    const linked = this.orm.maySoftDelete?.(this.#model) ? [] : relations.filter(({ through }) => through);
    return this.#eachBatch(where, 'delete', async (rows) => {
      for (const relation of linked) await this.#unlinkAll(relation, rows);
      await this.orm.delete(
        this.#model,
        key,
        rows.map((row) => valuesIn(row, key)),
      );
    });
  }

  async saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    const { key: fields } = this.#model;
    const plans = await this.#plan(writes.map(({ changes }) => changes));
    const keys = writes.flatMap(({ key }) => (key ? [key] : []));
    const byKey = new Map(writes.map(({ key }, index) => [key && serializeKeyOf(fields, key), plans[index]]));
    if (keys.length > 0) await this.source.requireMillisecondKeys(keysAre(this.#model, keys, 'A write'));
    const stored = keys.length > 0 ? await this.#readByKeys(keys) : [];
    await this.#change(
      stored.flatMap((row) => [byKey.get(identityOf(row, fields)) ?? []].flat().map((plan) => [row, plan] as const)),
    );
    for (const some of chunk(
      plans.filter((_plan, index) => !writes[index]?.key),
      BATCH_SIZE,
    ))
      keys.push(...(await this.#insert(some, wantsKeys)));
    return keys;
  }

  async #insert(plans: readonly Plan[], wantsKeys: boolean): Promise<Key[]> {
    const model = this.#model;
    for (const { values } of plans) {
      const missing = model.fields.filter(
        (field) => !(field.nullable || field.hasDefault === true || field.generated === true || values.has(field)),
      );
      if (missing.length > 0)
        throw new ValidationError(
          Object.fromEntries(missing.map((field) => [model.nameOf(field), 'This field is required.'])),
        );
    }
    const hasLinks = plans.some(({ links }) => links.size > 0);
    const keys = await this.orm.insert(
      model,
      plans.map(({ values }) => values),
      wantsKeys || hasLinks,
    );
    const rows = new Map(
      (hasLinks ? await this.#readByKeys(keys) : []).map((row) => [identityOf(row, model.key), row]),
    );
    for (const [index, { links }] of plans.entries())
      for (const [relation, related] of links)
        await this.#link(relation, rows.get(serializeKeyOf(model.key, keys[index] ?? [])), related);
    return keys;
  }

  /** Writes only the columns that changed. Rows that get the same values share one statement. */
  async #change(pairs: readonly (readonly [Row, Plan])[]): Promise<void> {
    const { key } = this.#model;
    const groups = new Map<string, { keys: Key[]; values: Values }>();
    for (const [row, plan] of pairs) {
      const changed = changesTo(row, plan.values);
      const keyChange = changed.find(([field]) => key.includes(field));
      if (keyChange)
        throw new ImproperlyConfigured(
          `update() cannot set "${this.#model.nameOf(keyChange[0])}", which is part of the primary key.`,
        );
      const name = changed.map(([field, value]) => field.name + serializeKeyOf([field], [value])).join();
      if (changed.length > 0 && !groups.has(name)) groups.set(name, { keys: [], values: new Map(changed) });
      groups.get(name)?.keys.push(valuesIn(row, key));
      for (const [relation, related] of plan.links) await this.#link(relation, row, related);
    }
    for (const { keys, values } of groups.values()) await this.orm.update(this.#model, key, keys, values);
  }

  /** Locks each batch before it rechecks `where` and reads the rows, so that no concurrent change is lost. */
  async #eachBatch(
    where: Condition,
    purpose: 'update' | 'delete',
    write: (rows: Row[]) => Promise<unknown>,
  ): Promise<number> {
    const { source } = this;
    await source.requireMillisecondKeys(where);
    const keys = await source.keys(where);
    let written = 0;
    // Deletes in reverse order, because a row that references another in its table is usually the newer one.
    for (const some of chunk(purpose === 'delete' ? keys.reverse() : keys, BATCH_SIZE)) {
      const batch = and([keysAre(this.#model, some, 'A write'), where]);
      await source.lock(batch, purpose);
      const rows = await source.read(queryWhere(this.#model, batch));
      if (rows.length > 0) await write(rows);
      written += rows.length;
    }
    return written;
  }

  /** Looks up the related rows of all the writes, with one query per relation. */
  async #plan(all: readonly Changes[]): Promise<Plan[]> {
    const plans = all.map(({ fields }): Plan => ({ values: new Map(fields as Values), links: new Map() }));
    for (const relation of this.#model.relations) {
      if (relation.isOwning) await this.#requireReferencedRows(relation, all);
      const keys = all.flatMap(({ relations }) => relations.get(relation) ?? []);
      const found = await this.#find(relation.target, relation.target.key, keys);
      for (const [index, { values, links }] of plans.entries()) {
        const rows = all[index]?.relations
          .get(relation)
          ?.map((key) => found.get(serializeKeyOf(relation.target.key, key)));
        if (rows?.includes(undefined)) throw noSuchRow(relation);
        if (rows && !relation.isOwning) links.set(relation, [...new Set(rows as Row[])]);
        else if (rows)
          for (const [position, field] of relation.own.entries())
            values.set(field, valuesIn(rows[0], relation.theirs)[position] ?? null);
      }
    }
    return plans;
  }

  /** Checks foreign key values before writing, because a foreign key error does not name the column. */
  async #requireReferencedRows(
    { own: [column, other], theirs, target }: TableRelation,
    all: readonly Changes[],
  ): Promise<void> {
    const keys =
      column && !other ? all.map(({ fields }) => [fields.get(column) ?? null]).filter(([value]) => value !== null) : [];
    const found = await this.#find(target, theirs, keys);
    if (column && keys.some((key) => !found.has(serializeKeyOf(theirs, key)))) throw noSuchRow(column);
  }

  async #find(model: TableModel, fields: readonly SqlField[], keys: readonly Key[]): Promise<Map<string, Row>> {
    const rows =
      keys.length > 0 ? await this.orm.sourceOf(model).read(queryWhere(model, matchingKeys(fields, keys))) : [];
    return new Map(rows.map((row) => [identityOf(row, fields), row]));
  }

  /** Links `row` to exactly the `related` rows, by updating their foreign keys or the link table. */
  async #link(relation: TableRelation, row: Row | undefined, related: readonly Row[]): Promise<void> {
    const { orm } = this;
    const [{ target: holder, theirs }, fromLink] = relation.through ?? [relation];
    const parent = valuesIn(row, relation.own);
    const [heldBy, givenBy] = fromLink ? [fromLink.own, fromLink.theirs] : [holder.key, holder.key];
    const held = await orm.sourceOf(holder).read(queryWhere(holder, matchingKeys(theirs, [parent])));
    const missing = (
      rows: readonly Row[],
      fields: readonly SqlField[],
      others: readonly Row[],
      ofOthers: readonly SqlField[],
    ): Key[] => {
      const known = new Set(others.map((other) => identityOf(other, ofOthers)));
      return rows
        .filter((candidate) => !known.has(identityOf(candidate, fields)))
        .map((candidate) => valuesIn(candidate, fields));
    };
    const columns = (fields: readonly SqlField[], key: Key): Values =>
      new Map(fields.map((field, index) => [field, key[index] ?? null]));
    for (const some of chunk(missing(held, heldBy, related, givenBy), BATCH_SIZE)) {
      if (fromLink)
        await orm.delete(
          holder,
          [...theirs, ...heldBy],
          some.map((key) => [...parent, ...key]),
        );
      else if (theirs.every(({ nullable }) => nullable)) await orm.update(holder, heldBy, some, columns(theirs, []));
      else throw new ValidationError({ [relation.name]: 'A row that belongs here cannot be left out.' });
    }
    for (const some of chunk(missing(related, givenBy, held, heldBy), BATCH_SIZE)) {
      if (fromLink)
        await orm.insert(
          holder,
          some.map((key) => columns([...theirs, ...heldBy], [...parent, ...key])),
          false,
        );
      else await orm.update(holder, heldBy, some, columns(theirs, parent));
    }
  }

  /** Deletes the many-to-many links of `rows`, whatever the ON DELETE action of the link table is. */
  async #unlinkAll({ through, own, theirs }: TableRelation, rows: readonly Row[]): Promise<void> {
    if (through)
      await this.orm.delete(
        through[0].target,
        theirs,
        rows.map((row) => valuesIn(row, own)),
      );
  }

  #readByKeys(keys: readonly Key[], include?: Includes): Awaitable<Row[]> {
    return this.source.table().read(queryWhere(this.#model, keysAre(this.#model, keys, 'A write'), include));
  }
}

/** Returns the `values` that differ from those in `row`. A column that the ORM omits from rows counts as changed. */
function changesTo(row: Row, values: Values): (readonly [SqlField, unknown])[] {
  return [...values].flatMap(([field, change]) => {
    const held = field.isMasked ? undefined : readMember(row, field);
    const value = valueAfter(field, held, change);
    if (held === undefined && !Object.is(value, change))
      throw new ImproperlyConfigured(
        `increment() cannot add to "${field.name}", whose stored value the ORM keeps out of its rows.`,
      );
    return held !== undefined && serializeKeyOf([field], [value]) === serializeKeyOf([field], [held])
      ? []
      : [[field, value] as const];
  });
}
