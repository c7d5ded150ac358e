import {
  foreignKeysOf,
  NO_INCLUDES,
  writeMember,
  type Awaitable,
  type Field,
  type Includes,
  type Model,
  type Relation,
  type Visibility,
} from '../../../query';
import type { RunSql } from '../queries';
import type { Select } from '../select';
import { hopsOf, type SqlModel } from '../storage';
import { createFiller, selectColumn, type SelectedColumn } from './filler';
import { ListLoader, type PendingLists } from './list-loader';
import type { Raw, Row, RowShapes } from './row-type';

/** `pending` has one entry for each to-many relation. */
type Hydrate = (raw: Raw, pending: readonly PendingLists[]) => Row;
type HydrateAll = (raws: readonly Raw[], pending: readonly PendingLists[]) => Row[];

interface Joined {
  readonly relation: Relation;
  readonly hydrate: Hydrate;
  /** The index of the join column, which is null only if there is no related row. */
  readonly joinPosition: number;
}

/** Foreign key fields that read as null if the join finds no visible row. */
interface Mask {
  readonly fields: readonly Field[];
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
    private readonly shapes: RowShapes,
    joinedList?: Relation,
  ) {
    this.#hydrate = joinedList
      ? this.#hydratorForOne(model, includes, joinedList)
      : this.#hydratorForMany(model, includes);
  }

  rowsOf(raws: readonly Raw[], run: RunSql, visibility?: Visibility): Awaitable<Row[]> {
    return this.#lists.length === 0 ? this.#hydrate(raws, []) : this.#rowsWithLists(raws, run, visibility);
  }

  async #rowsWithLists(raws: readonly Raw[], run: RunSql, visibility?: Visibility): Promise<Row[]> {
    const pending = this.#lists.map((): PendingLists => []);
    const rows = this.#hydrate(raws, pending);
    for (const [index, list] of this.#lists.entries()) await list.load(pending[index] ?? [], run, visibility);
    return rows;
  }

  #hydratorForMany(model: Model, includes: Includes): HydrateAll {
    const hydrate = this.#hydratorAt([], model, includes);
    return (raws, pending) => raws.map((raw) => hydrate(raw, pending));
  }

  /** Every raw row repeats the same `model` row, with a different item of `list`. */
  #hydratorForOne(model: Model, includes: Includes, list: Relation): HydrateAll {
    const type = this.shapes.types(model as never);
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
    const { select, shapes } = this;
    const type = shapes.types(model as never);
    const alias = select.join(path);
    const columns = type.columns.map((column) => selectColumn(select, alias, column));
    const fill = createFiller(columns);
    const masks = this.#masksAt(path, model, columns);
    const joined = [...includes].flatMap(([relation, nested]) =>
      relation.many ? [] : this.#joinedAt([...path, relation], relation, nested),
    );
    const lists = [...includes].flatMap(([relation, nested]) => {
      const createHydrator = (list: Select): RowHydrator => new RowHydrator(list, relation.target, nested, shapes);
      return relation.many
        ? this.#lists.push(new ListLoader(select.sql, model as SqlModel, type, columns, relation, createHydrator)) - 1
        : [];
    });
    return (raw, pending) => {
      const row = type.newRow();
      fill(row, raw);
      for (const { joinPosition, fields } of masks)
        if (raw[joinPosition] === null) for (const field of fields) writeMember(row, field, null);
      for (const { relation, joinPosition, hydrate } of joined)
        type.attach(row, relation, raw[joinPosition] === null ? null : hydrate(raw, pending));
      for (const list of lists) pending[list]?.push({ row, raw, list: [] });
      return row;
    };
  }

  /** Joins each scoped model that a foreign key column refers to, to learn whether the column may be shown. */
  #masksAt(path: readonly Relation[], model: Model, columns: readonly SelectedColumn[]): Mask[] {
    const { isScoped } = this.shapes;
    return (isScoped ? foreignKeysOf(model) : []).flatMap(({ relation, masked }) => {
      const fields = columns
        .map(({ column }) => column.field)
        .filter(({ name }) => masked.some((one) => one.name === name));
      const isNeeded = fields.length > 0 && isScoped?.(relation.target);
      return isNeeded ? { fields, joinPosition: this.#joinPositionOf([...path, relation], relation) } : [];
    });
  }

  #joinedAt(path: readonly Relation[], relation: Relation, nested: Includes): Joined {
    const hydrate = this.#hydratorAt(path, relation.target, nested);
    return { relation, hydrate, joinPosition: this.#joinPositionOf(path, relation) };
  }

  #joinPositionOf(path: readonly Relation[], relation: Relation): number {
    const [, joinedBy = ''] = hopsOf(relation).at(-1)?.pairs[0] ?? [];
    return this.select.positionOf(this.select.sql.column(this.select.join(path), joinedBy));
  }
}
