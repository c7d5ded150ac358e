import { NO_INCLUDES, type Includes, type Model, type Relation } from '../../../query';
import type { Run } from '../queries';
import type { Select } from '../select';
import { hopsOf, type SqlModel } from '../storage';
import { fillerOf, place } from './filler';
import { ListLoader, type Waiting } from './list-loader';
import type { Raw, Row, RowTypes } from './row-type';

/** `waiting` has an entry for each to-many relation. */
type Make = (raw: Raw, waiting: readonly Waiting[]) => Row;
type MakeAll = (raws: readonly Raw[], waiting: readonly Waiting[]) => Row[];

interface Joined {
  readonly relation: Relation;
  readonly make: Make;
  /** The place of the column that the row is joined by, which is null only where there is no row. */
  readonly witness: number;
}

/** Selects the columns of a model and of its included relations, and makes rows of their values. */
export class RowMaker {
  readonly #lists: ListLoader[] = [];
  readonly #make: MakeAll;

  /** `joinedList` is a to-many relation of `includes` that is joined. The select must then find one row of `model` at most. */
  constructor(
    private readonly select: Select,
    model: Model,
    includes: Includes,
    private readonly types: RowTypes,
    joinedList?: Relation,
  ) {
    this.#make = joinedList ? this.#makerOfOne(model, includes, joinedList) : this.#makerOfEach(model, includes);
  }

  async rowsOf(raws: readonly Raw[], run: Run): Promise<Row[]> {
    const waiting = this.#lists.map((): Waiting => []);
    const rows = this.#make(raws, waiting);
    for (const [index, list] of this.#lists.entries()) await list.load(waiting[index] ?? [], run);
    return rows;
  }

  #makerOfEach(model: Model, includes: Includes): MakeAll {
    const make = this.#makerAt([], model, includes);
    return (raws, waiting) => raws.map((raw) => make(raw, waiting));
  }

  /** Each raw row has the same row of `model`, and another item of its list. */
  #makerOfOne(model: Model, includes: Includes, list: Relation): MakeAll {
    const type = this.types(model as never);
    const make = this.#makerAt([], model, new Map([...includes].filter(([relation]) => relation !== list)));
    const item = this.#joinedAt([list], list, includes.get(list) ?? NO_INCLUDES);
    return (raws, waiting) => {
      if (!raws[0]) return [];
      const row = make(raws[0], waiting);
      const items: Row[] = [];
      for (const raw of raws) if (raw[item.witness] !== null) items.push(item.make(raw, waiting));
      type.attach(row, list, items);
      return [row];
    };
  }

  #makerAt(path: readonly Relation[], model: Model, includes: Includes): Make {
    const { select, types } = this;
    const type = types(model as never);
    const alias = select.join(path);
    const columns = type.columns.map((column) => place(select, alias, column));
    const fill = fillerOf(columns);
    const joined = [...includes].flatMap(([relation, below]) =>
      relation.many ? [] : this.#joinedAt([...path, relation], relation, below),
    );
    const lists = [...includes].flatMap(([relation, below]) => {
      const makerOf = (list: Select): RowMaker => new RowMaker(list, relation.target, below, types);
      return relation.many
        ? this.#lists.push(new ListLoader(select.sql, model as SqlModel, type, columns, relation, makerOf)) - 1
        : [];
    });
    return (raw, waiting) => {
      const row = type.newRow();
      fill(row, raw);
      for (const { relation, witness, make } of joined)
        type.attach(row, relation, raw[witness] === null ? null : make(raw, waiting));
      for (const list of lists) waiting[list]?.push({ row, raw, list: [] });
      return row;
    };
  }

  #joinedAt(path: readonly Relation[], relation: Relation, below: Includes): Joined {
    const make = this.#makerAt(path, relation.target, below);
    const [, joinedBy = ''] = hopsOf(relation).at(-1)?.pairs[0] ?? [];
    return { relation, make, witness: this.select.placeOf(this.select.sql.column(this.select.join(path), joinedBy)) };
  }
}
