import { EVERYTHING, linkChanges, noSuchRow, without, type Condition } from '../../../query';
import { isUniqueViolation } from '../constraint-errors';
import type { SqlField } from '../storage';
import { identityIn, isSameValue, pick, zip, type Values } from '../tables/rows';
import { deleteRows, insertRows } from './batches';
import { cannotLeave, visibleTo, type Linking, type RowState } from './linking';
import type { Orm } from './orm';
import type { Join, StoredModel, StoredRelation } from './stored-model';

/** The links of one many-to-many relation. Those that stay are not touched, so they keep their own columns. */
export class LinkTable {
  readonly #table: StoredModel;
  readonly #columns: readonly SqlField[];
  readonly #toLink: Join;
  readonly #fromLink: Join;

  constructor(
    private readonly orm: Orm,
    private readonly relation: StoredRelation,
    [toLink, fromLink]: readonly [Join, Join],
  ) {
    this.#table = toLink.target;
    this.#columns = [...new Set([...toLink.theirs, ...fromLink.own])];
    [this.#toLink, this.#fromLink] = [toLink, fromLink];
  }

  async write(all: readonly Linking[], state: RowState): Promise<void> {
    const { orm } = this;
    const given = this.#linksIn(all);
    const held = state === 'unlinked' ? [] : await this.#held(all);
    const [leaving, added] = linkChanges(held, given, all[0]?.edit, (link) => identityIn(link, this.#columns));
    const removed = state === 'stored' ? await this.#visible(leaving, visibleTo(all, this.relation)) : [];
    const keys = removed.map((link) => pick(link, this.#columns));
    if ((await deleteRows(orm, this.#table, this.#columns, keys)) < keys.length) await this.#requireGone(all, removed);
    await (state === 'stored' && orm.dialect.locks ? this.#insertInRace(all, added) : this.#insert(added));
  }

  /** Another transaction may add the same link from its other side, which is no error. */
  async #insertInRace(all: readonly Linking[], links: readonly Values[]): Promise<void> {
    const { transactions } = this.orm;
    try {
      if (links.length > 0) await transactions.run(() => this.#insert(links));
    } catch (error) {
      if (!isUniqueViolation(transactions.driverErrorOf(error))) throw error;
      const left = this.#without(links, await this.#held(all));
      if (left.length === links.length) throw error;
      await this.#insertInRace(all, left);
    }
  }

  /** Links are inserted in one order from both sides, so that two writers do not deadlock. */
  async #insert(links: readonly Values[]): Promise<void> {
    const columns = this.#columns.toSorted((a, b) => (a.columnName < b.columnName ? -1 : 1));
    const rows = links.map((values) => ({ values, order: identityIn(values, columns) }));
    rows.sort((a, b) => (a.order < b.order ? -1 : 1));
    await insertRows(this.orm, this.#table, rows, false);
  }

  /** A link that was not deleted may have been deleted by another transaction, or kept by a policy. */
  async #requireGone(all: readonly Linking[], removed: readonly Values[]): Promise<void> {
    if (this.#without(removed, await this.#held(all)).length < removed.length) throw cannotLeave(this.relation);
  }

  /** An edit reads only the links that it names, however many the row has. */
  #held(all: readonly Linking[]): Promise<Values[]> {
    const [source, columns] = [this.orm.sourceOf(this.#table), this.#columns];
    if (all[0]?.edit)
      return source.valuesByKey(
        columns,
        columns,
        this.#linksIn(all).map((link) => pick(link, columns)),
      );
    const { own, theirs } = this.#toLink;
    const keys = all.map(({ row }) => pick(row, own));
    return source.valuesByKey(columns, theirs, keys);
  }

  #linksIn(all: readonly Linking[]): Values[] {
    return all.flatMap(({ row, related }) => related.map((other) => this.#linkOf(row, other)));
  }

  /** A link to a row that a scope or the ORM hides, such as a soft-deleted one, could not be named and so is kept. */
  async #visible(links: Values[], where: Condition): Promise<Values[]> {
    const { target, own, theirs } = this.#fromLink;
    const source = this.orm.sourceOf(target);
    if (!source.hidesRows && where === EVERYTHING) return links;
    const keys = links.map((link) => pick(link, own));
    const rows = await source.valuesByKey(theirs, theirs, keys, where);
    const visible = new Set(rows.map((row) => identityIn(row, theirs)));
    return links.filter((link) => visible.has(identityIn(link, own)));
  }

  /** A column that both sides share, such as a tenant, must get the same value from each. */
  #linkOf(row: Values, other: Values): Values {
    const [toLink, fromLink] = [this.#toLink, this.#fromLink];
    const link = zip(toLink.theirs, pick(row, toLink.own));
    for (const [field, value] of zip(fromLink.own, pick(other, fromLink.theirs))) {
      if (link.has(field) && !isSameValue(field, link.get(field), value)) throw noSuchRow(this.relation);
      link.set(field, value);
    }
    return link;
  }

  #without(links: readonly Values[], others: readonly Values[]): Values[] {
    return without(links, others, (link) => identityIn(link, this.#columns));
  }
}
