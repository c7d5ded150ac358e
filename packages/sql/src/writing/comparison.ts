// Compares what a write gives with what a row has, so that only the changes are written.
import { ImproperlyConfigured, Increment, valueAfter } from '../../../query';
import type { SqlField } from '../storage';
import { isSameValue, pick, type Values } from '../tables/rows';
import { valueOfRow, type Needed } from './locked-rows';
import type { RowUpdate, RowWrite } from './orm';
import { nameOfColumn } from './shared-columns';
import type { StoredModel } from './stored-model';
import { valuesFor, type PlannedRow, type WritePlan } from './write-plan';

/** Returns undefined if no column of the row changes. */
export function updateOf(model: StoredModel, { row, plan }: PlannedRow): RowUpdate | undefined {
  const values = changesTo(row, valuesFor(plan, row));
  refuseMovedKey(model, values);
  return values.size > 0 ? { key: pick(row, model.key), values, related: plan.related } : undefined;
}

/** As `updateOf`, for one of the ORM's rows, where each value of the plan is known to be a change. */
export function updateOfAll(model: StoredModel, row: unknown, { values, related }: WritePlan): RowUpdate {
  refuseMovedKey(model, values);
  return { key: model.key.map((field) => valueOfRow(row, field)), values, related };
}

function refuseMovedKey(model: StoredModel, values: Values): void {
  const moved = model.key.find((field) => values.has(field));
  if (!moved) return;
  throw new ImproperlyConfigured(
    `update() cannot set "${nameOfColumn(model, moved)}", which is part of the primary key.`,
  );
}

/** The caller's copy of a row may be stale, so it cannot show that a value is stored already, or what to add to. */
export function changesEveryValue({ values, links, shared }: WritePlan, row: unknown): boolean {
  for (const [field, value] of values) {
    const held = valueOfRow(row, field);
    if (value instanceof Increment || held === undefined || isSameValue(field, held, value)) return false;
  }
  return values.size > 0 && links.size === 0 && shared.length === 0;
}

export function neededFor(plans: readonly (Pick<WritePlan, 'links' | 'shared'> & RowWrite)[]): Needed {
  const [joins, compared] = [new Set<SqlField>(), new Set<SqlField>()];
  for (const { values, links, shared } of plans) {
    for (const field of [...values.keys(), ...shared.map((column) => column.field)])
      (field.isVirtual ? joins : compared).add(field);
    for (const { own } of links.keys()) for (const field of own) joins.add(field);
  }
  return { joins: [...joins], compared: [...compared] };
}

/** Returns the `values` that differ from those in `row`. A column that the ORM omits from rows counts as changed. */
export function changesTo(row: Values, values: Values): Values {
  const changed = new Map<SqlField, unknown>();
  for (const [field, change] of values) {
    const held = row.get(field);
    if (held === undefined && change instanceof Increment)
      throw new ImproperlyConfigured(
        `increment() cannot add to "${field.name}", whose stored value the ORM keeps out of its rows.`,
      );
    const value = valueAfter(field, held, change);
    if (held === undefined || !isSameValue(field, held, value)) changed.set(field, value);
  }
  return changed;
}
