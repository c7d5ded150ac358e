// Writes the relations whose foreign key is in another table, as additions and removals.
import { groupBy } from '../../../query';
import { matchingKeys, pick, queryWhere, type Values } from '../tables/rows';
import { deleteRows } from './batches';
import { lockChildren, relinkChildren } from './children';
import { LinkTable } from './link-table';
import type { RowState } from './linking';
import type { Orm } from './orm';
import type { Join, StoredModel, StoredRelation } from './stored-model';
import type { PlannedRow } from './write-plan';

/** The ORM's update is left the relations that have at most `maxOwn` links, so that its listeners see the old ones. */
export async function writeLinks(orm: Orm, planned: readonly PlannedRow[], state: RowState, maxOwn = 0): Promise<void> {
  const linkings = planned.flatMap(({ row, plan }) =>
    [...plan.links].map(([relation, { related, edit }]) => ({
      relation,
      row,
      related,
      edit,
      visibility: plan.visibility,
      isShown: plan.related.has(relation),
    })),
  );
  const byRelation = groupBy(linkings, ({ relation }) => relation);
  for (const all of byRelation.flatMap((some) => groupBy(some, ({ edit }) => edit))) {
    const [{ relation }] = all;
    const rows = all.map(({ row }) => row);
    const canBeOwn = isPlainList(relation) && all.every(({ isShown }) => isShown);
    const isOwn = canBeOwn && (await hasAtMost(orm, relation.through?.[0] ?? relation, rows, maxOwn));
    if (!relation.through) await (isOwn ? lockChildren(orm, relation, all) : relinkChildren(orm, relation, all, state));
    else if (!isOwn) await new LinkTable(orm, relation, relation.through).write(all, state);
  }
}

/** Deletes the many-to-many links of `rows`, whatever the ON DELETE action of their tables is. Returns their number. */
export async function deleteLinks(orm: Orm, model: StoredModel, rows: readonly Values[]): Promise<number> {
  let count = 0;
  for (const toLink of linkTablesOf(model)) {
    if (await hasAtMost(orm, toLink, rows, orm.maxOwnLinks(model, 'delete'))) continue;
    const keys = rows.map((row) => pick(row, toLink.own));
    count += await deleteRows(orm, toLink.target, toLink.theirs, keys);
  }
  return count;
}

export function linkTablesOf({ relations }: StoredModel): Join[] {
  return relations.flatMap(({ through }) => through?.[0] ?? []);
}

/** An ORM does not check that a child fits its parent, and does not free the place of a one-to-one relation first. */
function isPlainList({ many, through, target, theirs }: StoredRelation): boolean {
  return through !== undefined || (many && theirs.length === 1 && !theirs.some((field) => target.key.includes(field)));
}

/** Whether `rows` together have at most `max` links. For a `max` of 0, that is taken to be false. */
async function hasAtMost(orm: Orm, join: Join, rows: readonly Values[], max: number): Promise<boolean> {
  if (max === 0 || max === Infinity) return max > 0;
  const keys = rows.map((row) => pick(row, join.own));
  return (await orm.sourceOf(join.target).count(queryWhere(join.target, matchingKeys(join.theirs, keys)))) <= max;
}
