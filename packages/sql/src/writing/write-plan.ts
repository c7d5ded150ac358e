// Turns the changes of a write into column values and rows to link, with one look-up for each relation.
import {
  noSuchRow,
  readMember,
  serializeTypedKey,
  type Changes,
  type EditKind,
  type Key,
  type Relation,
  type Visibility,
} from '../../../query';
import type { SqlField } from '../storage';
import { identityIn, isSameValue, pick, type Values } from '../tables/rows';
import type { Linking } from './linking';
import type { Orm, RowWrite } from './orm';
import { sharedColumnsOf } from './shared-columns';
import type { StoredModel, StoredRelation } from './stored-model';

/** The ORM is not told of a longer list. It would link all of it in one statement, which has too many parameters. */
const MAX_SHOWN_LINKS = 10_000;

export interface WritePlan extends RowWrite {
  readonly values: Map<SqlField, unknown>;
  readonly related: Map<StoredRelation, readonly Key[]>;
  /** The rows of each relation whose foreign key is in another table. */
  readonly links: Map<StoredRelation, Pick<Linking, 'related' | 'edit'>>;
  /** Set under scopes. A link to a row that is not visible stays. */
  readonly visibility?: Visibility | undefined;
  /** The values that shared columns must have for the related rows to fit. */
  readonly shared: { readonly relation: StoredRelation; readonly field: SqlField; readonly value: unknown }[];
}

/** A plan, and the values of the row that it is for. */
export interface PlannedRow {
  readonly row: Values;
  readonly plan: WritePlan;
}

export async function planWrites(orm: Orm, model: StoredModel, all: readonly Changes[]): Promise<WritePlan[]> {
  const plans = all.map(({ fields, visibility }): WritePlan => ({
    visibility,
    values: new Map(fields as Values),
    related: new Map(),
    links: new Map(),
    shared: [],
  }));
  const found = new Map<Relation, Map<string, Values>>();
  for (const relation of model.relations) {
    const column = foreignKeyColumnOf(relation);
    if (column && plans.some(({ values }) => values.has(column)))
      await checkForeignKeyColumn(orm, model, relation, column, plans);
    if (all.some(({ relations }) => relations.has(relation)))
      found.set(relation, await findRelated(orm, relation, all));
  }
  for (const [index, plan] of plans.entries()) {
    // The parent of a nested row is given last. It comes first here, so that another relation is blamed for a misfit.
    for (const [relation, keys] of [...(all[index]?.relations ?? [])].reverse()) {
      const rows = new Set(keys.map((key) => found.get(relation)?.get(serializeTypedKey(relation.target.key, key))));
      if (rows.has(undefined)) throw noSuchRow(relation);
      const stored = relation as StoredRelation;
      if (!stored.isReadOnly) relate(plan, model, stored, [...rows] as Values[], all[index]?.edits?.get(relation));
    }
  }
  return plans;
}

/** One plan that does what `first` and then `second` would. */
export function mergePlans(first: WritePlan, second: WritePlan): WritePlan {
  return {
    visibility: second.visibility,
    values: new Map([...first.values, ...second.values]),
    related: new Map([...first.related, ...second.related]),
    links: new Map([...first.links, ...second.links]),
    shared: [...first.shared, ...second.shared],
  };
}

/** Returns the values of `plan` for the row `stored`, or for a new row. Throws if a related row does not fit that row. */
export function valuesFor({ values, shared }: WritePlan, stored?: Values): Values {
  if (shared.length === 0) return values;
  const all = new Map(values);
  for (const { relation, field, value } of shared) {
    const current = (all.has(field) ? all : stored)?.get(field) ?? null;
    if (current === null) all.set(field, value);
    else if (!isSameValue(field, current, value)) throw noSuchRow(relation);
  }
  return all;
}

function relate(
  plan: WritePlan,
  model: StoredModel,
  relation: StoredRelation,
  rows: readonly Values[],
  edit: EditKind | undefined,
): void {
  const [row] = rows;
  const shared = relation.isOwning ? sharedColumnsOf(model, relation.own) : [];
  // An ORM would clear every column of the foreign key, and remove the links that are not named.
  const keepsOthers = edit !== undefined || (!relation.isOwning && plan.visibility?.isScoped(relation.target));
  if ((row || shared.length === 0) && rows.length <= MAX_SHOWN_LINKS && !keepsOthers)
    plan.related.set(
      relation,
      rows.map((values) => pick(values, relation.target.key)),
    );
  if (!relation.isOwning) {
    plan.links.set(relation, { related: rows, edit });
    return;
  }
  const key = row ? pick(row, relation.theirs) : [];
  for (const [position, field] of relation.own.entries()) {
    if (!shared.includes(field)) plan.values.set(field, key[position] ?? null);
    else if (row) plan.shared.push({ relation, field, value: key[position] });
  }
}

/** Returns the rows that `all` name for `relation`, by key. Those that the caller has just read are not looked up. */
async function findRelated(orm: Orm, relation: StoredRelation, all: readonly Changes[]): Promise<Map<string, Values>> {
  const { target } = relation;
  const fields = [...new Set([...target.key, ...columnsToKnow(relation)])];
  const found = new Map<string, Values>();
  const missing: Key[] = [];
  for (const changes of all) {
    // Any other column of such a row may have been changed since.
    const rows = (fields.length === target.key.length ? changes.found?.get(relation) : undefined) ?? [];
    for (const [index, key] of changes.relations.get(relation)?.entries() ?? []) {
      const values = new Map(fields.map((field) => [field, readMember(rows[index], field)]));
      if ([...values.values()].includes(undefined)) missing.push(key);
      else found.set(identityIn(values, target.key), values);
    }
  }
  const others = missing.length > 0 ? await orm.sourceOf(target).valuesByKey(fields, target.key, missing) : [];
  for (const values of others) found.set(identityIn(values, target.key), values);
  return found;
}

/** The columns of a related row that are copied, or that must fit. */
function columnsToKnow({ isOwning, through, target, theirs }: StoredRelation): readonly SqlField[] {
  if (through) return through[1].theirs;
  return isOwning ? theirs : sharedColumnsOf(target, theirs);
}

function foreignKeyColumnOf({ isOwning, own }: StoredRelation): SqlField | undefined {
  return isOwning && own.length === 1 ? own[0] : undefined;
}

/**
 * Looks up the values that are given for a foreign key column, because the database's error may not name it. A column
 * that refers to one of several tables is left to the database.
 */
async function checkForeignKeyColumn(
  orm: Orm,
  model: StoredModel,
  relation: StoredRelation,
  column: SqlField,
  plans: readonly WritePlan[],
): Promise<void> {
  const { target, theirs } = relation;
  if (model.relations.some((other) => foreignKeyColumnOf(other) === column && other.target !== target)) return;

  const setting = plans.filter(({ values }) => values.has(column));
  const keys = setting.map(({ values }) => pick(values, [column]));
  const rows = await orm.sourceOf(target).valuesByKey([...target.key, ...theirs], theirs, keys);
  const found = new Map(rows.map((row) => [identityIn(row, theirs), pick(row, target.key)]));
  for (const { values, related } of setting) {
    const value = values.get(column);
    const key = value === null ? undefined : found.get(serializeTypedKey(theirs, [value]));
    if (value !== null && !key) throw noSuchRow(column);
    related.set(relation, key ? [key] : []);
  }
}
