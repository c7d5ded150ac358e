// Writes a row and the rows that are nested in it, level by level. Each level of a relation is written in batches.
import { catchValidationError } from '../../../fields';
import {
  chunkByKeys,
  chunk,
  groupBy,
  identityOfRow,
  lockRows,
  mapInTurns,
  markFound,
  pauseIfBusy,
  relatedIdentities,
  type Relation,
  rowIsGone,
  sourceOf,
  ValidationError,
  withHints,
  without,
  WriteForbidden,
} from '../../../query';
import { MAX_ROWS_PER_BATCH, saveInBatches } from './batch-save';
import type { NestedItem, NestedWriter } from './nested-writer';
import { createStandIns, hasStandIn } from './new-related-rows';
import { errorAt, type NestedValue, type PendingRow } from './pending-row';
import type { Serializer } from './serializer';
import { serializerStateOf } from './serializer-binding';

/** A nested field of one parent. */
interface Slot extends NestedValue {
  readonly parent: PendingRow;
  readonly hold: Hold | undefined;
}

/** Called before nested `rows`, or rows below them, are changed. It locks them, and throws if one has left its parent. */
type Hold = (rows: readonly PendingRow[]) => Promise<void>;

/** The same nested field of several parents. */
type Slots = readonly [Slot, ...Slot[]];

interface Child extends NestedItem {
  readonly slot: Slot;
  /** Set for a row that its parent has already. */
  readonly belonging?: Belonging | undefined;
  /** What is to be written, as far as the library can tell. */
  readonly pending?: PendingRow | undefined;
  /** Set if the row is saved by itself, through its serializer. */
  readonly serializer?: Serializer | undefined;
}

/** A stored row, and the parent that it had when it was read. */
interface Belonging {
  readonly row: unknown;
  readonly parent: unknown;
}

/**
 * Writes the rows that `rows` refer to, then `rows` themselves through `writeOwn`, and then the rows that refer to
 * them. `writeOwn` returns each row, or at least its key.
 */
export async function writeWithNested(
  rows: readonly PendingRow[],
  writeOwn: () => Promise<unknown[]>,
  hold?: Hold,
): Promise<unknown[]> {
  if (rows.every(({ nested, values }) => nested.length === 0 && !Object.values(values).some(hasStandIn)))
    return await writeOwn();
  const all = rows.flatMap((parent) => parent.nested.map((nested): Slot => ({ ...nested, parent, hold })));
  const byRelation = groupBy(all, ({ writer }) => `${writer.relation.name} ${String(writer.onlyUnlinks)}`);
  for (const slots of byRelation) if (!slots[0].writer.relation.backReference) await writeReferenced(slots);
  for (const { values, path } of rows) if (Object.values(values).some(hasStandIn)) await createStandIns(values, path);
  const written = await writeOwn();
  if (all.length > 0) markFound(written);
  const rowOf = new Map(rows.map((row, index) => [row, written[index]]));
  for (const slots of byRelation) if (slots[0].writer.relation.backReference) await writeChildren(slots, rowOf);
  return written;
}

/** Writes rows that parents refer to, and sets each parent's relation, unless it has just these rows already. */
async function writeReferenced(slots: Slots): Promise<void> {
  const [{ writer, hold }] = slots;
  const lists = await mapInTurns(slots, (slot) => childrenOf(slot, () => undefined));
  const children = lists.flat();
  await holdChildren(slots, children.filter(isWritten), []);
  const saved = await save(slots, children, true);
  await pauseIfBusy();
  markFound([...saved.values()]);
  const changes = await mapInTurns([...slots.entries()], ([index, { parent }]) => {
    const after = (lists[index] ?? []).map((child) => saved.get(child) ?? child.row);
    const before = writer.rowsOf(parent.instance);
    const isSame = before?.length === after.length && without(before, after, writer.identityOf).length === 0;
    return isSame ? undefined : { parent, after };
  });
  const relinked = changes.filter((change) => change !== undefined);
  await hold?.(relinked.map(({ parent }) => parent));
  for (const { parent, after } of relinked)
    parent.values[writer.relation.name] = writer.relation.many ? after : (after[0] ?? null);
}

/** Writes rows that refer to parents. Those that are left out go first, so that new ones can take their place. */
async function writeChildren(slots: Slots, rowOf: ReadonlyMap<PendingRow, unknown>): Promise<void> {
  const [{ writer, path }] = slots;
  const plans = await mapInTurns(slots, (slot) => planChildren(slot, rowOf.get(slot.parent)));
  const children = plans.flatMap((plan) => plan.children);
  // A row that one parent leaves out may move to another.
  const leftOut = without(
    plans.flatMap((plan) => plan.leftOut),
    children.filter(({ row }) => row !== undefined),
    ({ row }) => writer.identityOf(row),
  );
  const removed = await holdChildren(slots, children.filter(isWritten), leftOut);
  const error = await catchValidationError(() => removeRows(writer, removed));
  if (error) throw errorAt(path.slice(0, -1), new ValidationError({ [String(path.at(-1))]: error }));
  await save(slots, children, false);
}

async function planChildren(slot: Slot, parent: unknown): Promise<{ children: Child[]; leftOut: Child[] }> {
  const { writer } = slot;
  const link = { [backOf(writer).name]: parent };
  // Only rows that the request has seen are removed. Another request may have added one since.
  const { instance } = slot.parent;
  const before =
    instance === undefined ? [] : (writer.rowsOf(instance) ?? (await writer.table().filter(link).toArray()));
  const own = new Set(before.map(writer.identityOf));
  const isOwn = ({ row }: NestedItem): boolean => row !== undefined && own.has(writer.identityOf(row));
  // A row that the parent had is not linked again, which would take it back if it has moved since.
  const children = await childrenOf(slot, (item) => (isOwn(item) ? undefined : link));
  const kept = children.map(({ row }) => row).filter((row) => row !== undefined);
  return {
    children: children.map((child) => (isOwn(child) ? { ...child, belonging: { row: child.row, parent } } : child)),
    leftOut: without(before, kept, writer.identityOf).map((row) => ({
      slot,
      row,
      path: slot.path,
      belonging: { row, parent },
    })),
  };
}

/** `linkOf` returns the values that make an item a child of its parent, if it needs them. */
function childrenOf(slot: Slot, linkOf: (item: NestedItem) => Record<string, unknown> | undefined): Promise<Child[]> {
  const { writer } = slot;
  const { savesInBatches } = sourceOf(writer.table());
  return mapInTurns(writer.itemsOf(slot), (item): Child => {
    const { row, draft, path } = item;
    const link = linkOf(item);
    if (!draft) return { ...item, slot, pending: link && { instance: row, values: link, nested: [], path } };
    const serializer = writer.serializerOf(draft, link);
    const { storage } = serializerStateOf(serializer);
    const pending = storage?.pendingRow(row, serializer.validatedData, path);
    return { ...item, slot, pending, serializer: savesInBatches && storage?.hasDefaultSave ? undefined : serializer };
  });
}

/** Whether it is a new row, or a stored one with a change of its own. */
function isWritten({ row, pending }: Child): boolean {
  return row === undefined || Object.keys(pending?.values ?? {}).length > 0;
}

/**
 * Locks the stored rows among `written` and `leftOut`, after their parents and in key order, so that two requests do
 * not deadlock. Throws if one of `written` has left its parent. Returns the rows of `leftOut` that have not.
 */
async function holdChildren(slots: Slots, written: readonly Child[], leftOut: readonly Child[]): Promise<unknown[]> {
  const [{ writer, hold }] = slots;
  const all = [...written, ...leftOut];
  if (all.length === 0) return [];
  await hold?.([...new Set(all.map(({ slot }) => slot.parent))]);
  const stored = all.map(({ row }) => row).filter((row) => row !== undefined);
  for (const some of chunkByKeys(writer.table(), stored)) await lockRows(some);
  const moved = await movedAmong(
    writer,
    all.flatMap(({ belonging }) => belonging ?? []),
  );
  const hasMoved = ({ belonging }: Child): boolean => belonging !== undefined && moved.has(belonging);
  if (written.some(hasMoved)) throw rowIsGone(writer.relation.target);
  return leftOut.filter((child) => !hasMoved(child)).map(({ row }) => row);
}

/** Returns the children that another request has moved or deleted. */
async function movedAmong(writer: NestedWriter, children: readonly Belonging[]): Promise<Set<Belonging>> {
  if (children.length === 0) return new Set();
  const back = backOf(writer);
  const rows = children.map(({ row }) => row);
  const parents = await relatedIdentities(writer.table(), rows, back);
  return new Set(
    children.filter(({ row, parent }) => parents.get(writer.identityOf(row)) !== identityOfRow(back.target, parent)),
  );
}

async function removeRows(writer: NestedWriter, rows: readonly unknown[]): Promise<void> {
  const unlinked = { [backOf(writer).name]: null };
  for (const some of chunk(rows, MAX_ROWS_PER_BATCH)) {
    const matching = withHints(writer.table().filter({ pk__in: some }), { areLocked: true });
    if ((await (writer.onlyUnlinks ? matching.update(unlinked) : matching.delete())) === some.length) continue;
    // A row may be gone already, by a cascade from another.
    if (writer.onlyUnlinks || (await matching.exists()))
      throw WriteForbidden.ofRow(writer.onlyUnlinks ? 'change' : 'delete');
  }
}

/** Returns the rows that it has written. A new one is there only if `wantsRows` is set, and may be just its key. */
async function save(slots: Slots, children: readonly Child[], wantsRows: boolean): Promise<Map<Child, unknown>> {
  const [{ writer }] = slots;
  const batched = children.filter(({ pending, serializer }) => pending && !serializer);
  const pending = batched.flatMap((child) => child.pending ?? []);
  const wantsKeys =
    wantsRows || pending.some(({ nested }) => nested.some((field) => field.writer.relation.backReference));
  const hold: Hold = async (parents) => {
    const wanted = new Set<unknown>(parents);
    // Those that are written are held already.
    const unchanged = batched.filter((child) => wanted.has(child.pending) && !isWritten(child));
    await holdChildren(slots, unchanged, []);
  };
  await pauseIfBusy();
  const rows = await writeWithNested(pending, () => saveInBatches(writer, pending, wantsKeys), hold);
  await pauseIfBusy();
  const saved = new Map(batched.map((child, index) => [child, rows[index]]));

  const single = children.filter(({ serializer }) => serializer);
  const storedFirst = single.toSorted((a, b) => Number(a.row === undefined) - Number(b.row === undefined));
  await mapInTurns(storedFirst, async (child) => {
    try {
      saved.set(child, await child.serializer?.save());
    } catch (error) {
      throw errorAt(child.path, error);
    }
  });
  return saved;
}

/** The relation from a child to its parent. */
function backOf({ relation }: NestedWriter): Relation {
  return relation.target.member(relation.backReference ?? '') as Relation;
}
