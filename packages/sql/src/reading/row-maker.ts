import {
  andThen,
  eachInTurn,
  fieldsAre,
  isNullish,
  spellKeyOf,
  totalOrdering,
  type Awaitable,
  type Includes,
  type Key,
  type Model,
  type OrderTerm,
  type Relation,
} from '../../../query';
import type { Run } from '../queries';
import { Select } from '../select';
import { SqlWriter } from '../sql-writer';
import { hopsOf, type Hop, type SqlField } from '../storage';
import { slicesOf } from '../tables/rows';
import { fillerOf, type Placed } from './filler';
import type { Raw, Row, RowColumn, RowType, RowTypes } from './row-type';
import { Template } from './template';

/** MySQL takes a parameter for each key, and every database for each part of a composite one. */
const KEYS_AT_ONCE = 5000;

/** For each to-many relation, the rows that wait for it, each with the raw row that it was made from. */
type Waiting = (readonly [Row, Raw])[][];

/** Selects the columns of a model and of its included relations, and makes rows of their values. */
export class RowMaker {
  readonly #lists: ListLoader[] = [];
  readonly #make: (raw: Raw, waiting: Waiting) => Row;

  constructor(
    private readonly select: Select,
    model: Model,
    includes: Includes,
    private readonly types: RowTypes,
  ) {
    this.#make = this.#makerAt([], model, includes);
  }

  rowsOf(raws: readonly Raw[], run: Run): Awaitable<Row[]> {
    const waiting: Waiting = this.#lists.map(() => []);
    const rows = raws.map((raw) => this.#make(raw, waiting));
    return andThen(
      eachInTurn(this.#lists, (list, index) => list.load(waiting[index] ?? [], run)),
      () => rows,
    );
  }

  #makerAt(path: readonly Relation[], model: Model, includes: Includes): (raw: Raw, waiting: Waiting) => Row {
    const { select, types } = this;
    const type = types(model as never);
    const alias = select.join(path);
    const columns = type.columns.map((column) => place(select, alias, column));
    const fill = fillerOf(columns);
    const joined = [...includes].flatMap(([relation, below]) =>
      relation.many ? [] : this.#joinedAt([...path, relation], relation, below),
    );
    const lists = [...includes].flatMap(([relation, below]) =>
      relation.many ? this.#lists.push(new ListLoader(select.sql, type, columns, relation, below, types)) - 1 : [],
    );
    return (raw, waiting) => {
      const row = type.newRow();
      fill(row, raw);
      for (const { relation, witness, make } of joined)
        type.attach(row, relation, raw[witness] === null ? null : make(raw, waiting));
      for (const list of lists) waiting[list]?.push([row, raw]);
      return row;
    };
  }

  /** The column that a row is joined by is null only where there is no row. */
  #joinedAt(
    path: readonly Relation[],
    relation: Relation,
    below: Includes,
  ): { relation: Relation; witness: number; make: (raw: Raw, waiting: Waiting) => Row } {
    const make = this.#makerAt(path, relation.target, below);
    const [, joinedBy = ''] = hopsOf(relation).at(-1)?.pairs[0] ?? [];
    return { relation, make, witness: this.select.placeOf(this.select.sql.column(this.select.join(path), joinedBy)) };
  }
}

/** Reads a to-many relation for many rows at once. */
class ListLoader {
  readonly #template: Template;
  readonly #maker: RowMaker;
  readonly #orderBy: readonly OrderTerm[];
  /** The columns of a row that its list is found by, and those that equal them in the rows of the list. */
  readonly #own: readonly Placed[];
  readonly #theirs: readonly Placed[];
  readonly #fields: readonly SqlField[];

  constructor(
    { dialect }: SqlWriter,
    private readonly type: RowType,
    columns: readonly Placed[],
    private readonly relation: Relation,
    below: Includes,
    types: RowTypes,
  ) {
    const [first, last = first] = hopsOf(relation) as [Hop, Hop?];
    const select = new Select(new SqlWriter(dialect), last);
    const holder = first === last ? select.alias : select.reachFrom(first, last);
    this.#maker = new RowMaker(select, relation.target, below, types);
    this.#own = first.pairs.flatMap(([from]) => columns.find(({ column }) => column.field.columnName === from) ?? []);
    this.#theirs = this.#own.map(({ column }, index) =>
      place(select, holder, { ...column, field: { ...column.field, columnName: first.pairs[index]?.[1] ?? '' } }),
    );
    this.#fields = this.#theirs.map(({ column }) => column.field);
    this.#orderBy = totalOrdering(relation.target, []);
    this.#template = new Template(select, holder);
  }

  load(waiting: Waiting[number], run: Run): Awaitable<unknown> {
    const groups = new Map<string, { key: Key; lists: Row[][] }>();
    const all = waiting.map(([, raw]) => {
      const [key, list] = [valuesAt(this.#own, raw), [] as Row[]];
      const name = this.#spell(key);
      if (!key.some(isNullish)) (groups.get(name) ?? groups.set(name, { key, lists: [] }).get(name))?.lists.push(list);
      return list;
    });
    const loading = eachInTurn(slicesOf([...groups.values()], KEYS_AT_ONCE), (some) => {
      const where = fieldsAre(
        this.#fields,
        some.map(({ key }) => key),
        'A relation',
      );
      const found = run(...this.#template.fill({ where, orderBy: this.#orderBy, offset: 0, limit: undefined }));
      return andThen(found, (raws) => this.#share(raws, groups, run));
    });
    return andThen(loading, () => {
      waiting.forEach(([row], index) => {
        this.type.attach(row, this.relation, all[index] ?? []);
      });
    });
  }

  /** A row that is in two lists is made twice, as the ORMs do it. */
  #share(raws: readonly Raw[], groups: ReadonlyMap<string, { lists: Row[][] }>, run: Run): Awaitable<unknown> {
    const [copies, homes]: [Raw[], Row[][]] = [[], []];
    for (const raw of raws) {
      for (const list of groups.get(this.#spell(valuesAt(this.#theirs, raw)))?.lists ?? []) {
        copies.push(raw);
        homes.push(list);
      }
    }
    return andThen(this.#maker.rowsOf(copies, run), (rows) => {
      rows.forEach((row, index) => homes[index]?.push(row));
    });
  }

  #spell(key: Key): string {
    const [only] = key;
    const isPlain = key.length === 1 && (typeof only === 'number' || typeof only === 'string');
    return isPlain && this.#fields[0]?.type !== 'decimal' ? String(only) : spellKeyOf(this.#fields, key);
  }
}

function place(select: Select, alias: string, column: RowColumn): Placed {
  const { sql } = select.sql.field(alias, column.field);
  return { column, place: select.placeOf(column.asText ? select.sql.dialect.text(sql) : sql) };
}

function valuesAt(columns: readonly Placed[], raw: Raw): Key {
  return columns.map(({ column, place }) => column.decode(raw[place]));
}
