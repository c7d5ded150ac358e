import {
  fieldsAre,
  isNullish,
  serializeKeyOf,
  totalOrdering,
  type Key,
  type OrderTerm,
  type Relation,
} from '../../../query';
import type { Run } from '../queries';
import { Select } from '../select';
import { SqlWriter } from '../sql-writer';
import { hopsOf, type Hop, type SqlField, type SqlModel } from '../storage';
import { chunk } from '../tables/rows';
import { place, type Placed } from './filler';
import type { Raw, Row, RowType } from './row-type';
import { Template } from './template';

/** MySQL takes a parameter for each key, and every database for each part of a composite one. */
const KEYS_AT_ONCE = 5000;

/** The rows that wait for a list, each with the raw row that it was made from. */
export type Waiting = { readonly row: Row; readonly raw: Raw; readonly list: Row[] }[];

interface Maker {
  rowsOf(raws: readonly Raw[], run: Run): Promise<Row[]>;
}

/** Reads a to-many relation for many rows at once. */
export class ListLoader {
  readonly #template: Template;
  readonly #maker: Maker;
  readonly #orderBy: readonly OrderTerm[];
  /** The columns of a row that its list is found by, and those that equal them in the rows of the list. */
  readonly #own: readonly Placed[];
  readonly #theirs: readonly Placed[];
  readonly #fields: readonly SqlField[];

  constructor(
    { dialect }: SqlWriter,
    model: SqlModel,
    private readonly type: RowType,
    columns: readonly Placed[],
    private readonly relation: Relation,
    makerOf: (select: Select) => Maker,
  ) {
    const [first, last = first] = hopsOf(relation) as [Hop, Hop?];
    const select = new Select(new SqlWriter(dialect), last);
    const referrer = first === last ? select.alias : select.reachFrom(first, last);
    this.#maker = makerOf(select);
    this.#own = first.pairs.flatMap(([from]) => columns.find(({ column }) => column.field.columnName === from) ?? []);
    // A collation may let `ABC` refer to `abc`, so a key of text is read from the row that has it.
    const isText = model.key.some(({ type }) => type === 'text') && isKeyOf(model, this.#own);
    const pairs = first.pairs.map(([from, to]) => [to, from] as const);
    const holder = isText ? select.leftJoin(referrer, { table: model.table, pairs }) : referrer;
    this.#theirs = this.#own.map(({ column }, index) => {
      const field = isText ? column.field : { ...column.field, columnName: first.pairs[index]?.[1] ?? '' };
      return place(select, holder, { ...column, field });
    });
    this.#fields = this.#theirs.map(({ column }) => column.field);
    this.#orderBy = totalOrdering(relation.target, []);
    this.#template = new Template(select, holder);
  }

  async load(waiting: Waiting, run: Run): Promise<void> {
    const listsByKey = new Map<string, Row[][]>();
    const keys: Key[] = [];
    for (const { raw, list } of waiting) {
      const key = valuesAt(this.#own, raw);
      if (key.some(isNullish)) continue;
      const name = this.#spell(key);
      if (listsByKey.get(name)?.push(list)) continue;
      listsByKey.set(name, [list]);
      keys.push(key);
    }
    for (const some of chunk(keys, KEYS_AT_ONCE)) {
      const where = fieldsAre(this.#fields, some, 'A relation');
      const raws = await run(...this.#template.fill({ where, orderBy: this.#orderBy, offset: 0, limit: undefined }));
      await this.#share(raws, listsByKey, run);
    }
    for (const { row, list } of waiting) this.type.attach(row, this.relation, list);
  }

  /** A row that is in two lists is made twice, as the ORMs do it. */
  async #share(raws: readonly Raw[], listsByKey: ReadonlyMap<string, Row[][]>, run: Run): Promise<void> {
    const copies: Raw[] = [];
    const homes: Row[][] = [];
    for (const raw of raws) {
      for (const list of listsByKey.get(this.#spell(valuesAt(this.#theirs, raw))) ?? []) {
        copies.push(raw);
        homes.push(list);
      }
    }
    const rows = await this.#maker.rowsOf(copies, run);
    rows.forEach((row, index) => homes[index]?.push(row));
  }

  #spell(key: Key): string {
    const only = key[0];
    const isPlain = key.length === 1 && (typeof only === 'number' || typeof only === 'string');
    return isPlain && this.#fields[0]?.type !== 'decimal' ? String(only) : serializeKeyOf(this.#fields, key);
  }
}

function isKeyOf({ key }: SqlModel, columns: readonly Placed[]): boolean {
  return key.every((field) => columns.some(({ column }) => column.field === field));
}

function valuesAt(columns: readonly Placed[], raw: Raw): Key {
  return columns.map(({ column, place: index }) => column.decode(raw[index]));
}
