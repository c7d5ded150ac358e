import { NO_INCLUDES, type Includes, type Model, type Relation } from '../../../query';
import type { Run } from '../queries';
import type { Select } from '../select';
import { hopsOf, type SqlModel } from '../storage';
import { createFiller, selectColumn } from './filler';
import { ListLoader, type PendingLists } from './list-loader';
import type { Raw, Row, RowTypes } from './row-type';

/** `pending` has one entry for each to-many relation. */
type Hydrate = (raw: Raw, pending: readonly PendingLists[]) => Row;
type HydrateAll = (raws: readonly Raw[], pending: readonly PendingLists[]) => Row[];

interface Joined {
  readonly relation: Relation;
  readonly hydrate: Hydrate;
  /** The index of the join column, which is null only if there is no related row. */
  readonly joinPosition: number;
}

/** Selects the columns of a model and its included relations, and builds rows from the results. */
export class RowHydrator {
  readonly #lists: ListLoader[] = [];
  readonly #hydrate: HydrateAll;

  /** `joinedList` is a to-many relation of `includes` to join. The select must then match at most one `model` row. */
  constructor(
    private readonly select: Select,
    model: Model,
    includes: Includes,
    private readonly types: RowTypes,
    joinedList?: Relation,
  ) {
    this.#hydrate = joinedList
      ? this.#hydratorForOne(model, includes, joinedList)
      : this.#hydratorForMany(model, includes);
  }

  async rowsOf(raws: readonly Raw[], run: Run): Promise<Row[]> {
    const pending = this.#lists.map((): PendingLists => []);
    const rows = this.#hydrate(raws, pending);
    for (const [index, list] of this.#lists.entries()) await list.load(pending[index] ?? [], run);
    return rows;
  }

  #hydratorForMany(model: Model, includes: Includes): HydrateAll {
    const hydrate = this.#hydratorAt([], model, includes);
    return (raws, pending) => raws.map((raw) => hydrate(raw, pending));
  }

  /** Every raw row repeats the same `model` row, with a different item of `list`. */
  #hydratorForOne(model: Model, includes: Includes, list: Relation): HydrateAll {
    const type = this.types(model as never);
    const hydrate = this.#hydratorAt([], model, new Map([...includes].filter(([relation]) => relation !== list)));
    const item = this.#joinedAt([list], list, includes.get(list) ?? NO_INCLUDES);
    return (raws, pending) => {
      if (!raws[0]) return [];
      const row = hydrate(raws[0], pending);
      const items: Row[] = [];
      for (const raw of raws) if (raw[item.joinPosition] !== null) items.push(item.hydrate(raw, pending));
      type.attach(row, list, items);
      return [row];
    };
  }

  #hydratorAt(path: readonly Relation[], model: Model, includes: Includes): Hydrate {
    const { select, types } = this;
    const type = types(model as never);
    const alias = select.join(path);
    const columns = type.columns.map((column) => selectColumn(select, alias, column));
    const fill = createFiller(columns);
    const joined = [...includes].flatMap(([relation, nested]) =>
      relation.many ? [] : this.#joinedAt([...path, relation], relation, nested),
    );
    const lists = [...includes].flatMap(([relation, nested]) => {
      const createHydrator = (list: Select): RowHydrator => new RowHydrator(list, relation.target, nested, types);
      return relation.many
        ? this.#lists.push(new ListLoader(select.sql, model as SqlModel, type, columns, relation, createHydrator)) - 1
        : [];
    });
    return (raw, pending) => {
      const row = type.newRow();
      fill(row, raw);
      for (const { relation, joinPosition, hydrate } of joined)
        type.attach(row, relation, raw[joinPosition] === null ? null : hydrate(raw, pending));
      for (const list of lists) pending[list]?.push({ row, raw, list: [] });
      return row;
    };
  }

  #joinedAt(path: readonly Relation[], relation: Relation, nested: Includes): Joined {
    const hydrate = this.#hydratorAt(path, relation.target, nested);
    const [, joinedBy = ''] = hopsOf(relation).at(-1)?.pairs[0] ?? [];
    return {
      relation,
      hydrate,
      joinPosition: this.select.positionOf(this.select.sql.column(this.select.join(path), joinedBy)),
    };
  }
}
