import {
  chunk,
  fieldsAre,
  isNullish,
  nextTurn,
  serializeTypedKey,
  totalOrdering,
  type Awaitable,
  type Key,
  type OrderTerm,
  type Relation,
  type Visibility,
} from '../../../query';
import type { RunSql } from '../queries';
import { Select } from '../select';
import { SqlWriter } from '../sql-writer';
import { hopsOf, type Hop, type SqlField, type SqlModel } from '../storage';
import { selectColumn, type SelectedColumn } from './filler';
import type { Raw, Row, RowType } from './row-type';
import { Template } from './template';

/** Limits the parameters of a query: MySQL needs one per key, and every database one per part of a composite key. */
const KEY_BATCH_SIZE = 5000;

/** Building more rows than this takes long enough to give other requests a turn before and after. */
const MANY_ROWS = 5000;

/** The rows of more parents than this may take long to read, and SQLite reads them in this thread. */
const MANY_KEYS = 500;

/** The parent rows whose to-many relation is not loaded yet, each with its raw row. */
export type PendingLists = { readonly row: Row; readonly raw: Raw; readonly list: Row[] }[];

interface Hydrator {
  rowsOf(raws: readonly Raw[], run: RunSql, visibility?: Visibility): Awaitable<Row[]>;
}

/** Loads a to-many relation for many rows at once. */
export class ListLoader {
  readonly #template: Template;
  readonly #hydrator: Hydrator;
  readonly #orderBy: readonly OrderTerm[];
  /** The join columns in the parent row, and the matching columns in the related rows. */
  readonly #parentColumns: readonly SelectedColumn[];
  readonly #childColumns: readonly SelectedColumn[];
  readonly #fields: readonly SqlField[];

  constructor(
    { dialect }: SqlWriter,
    model: SqlModel,
    private readonly type: RowType,
    columns: readonly SelectedColumn[],
    private readonly relation: Relation,
    createHydrator: (select: Select) => Hydrator,
  ) {
    const [first, last = first] = hopsOf(relation) as [Hop, Hop?];
    const { key, fields } = relation.target as SqlModel;
    const select = new Select(new SqlWriter(dialect), { ...last, key, fields });
    const referrer = first === last ? select.alias : select.startFromLink(first, last);
    select.scopeTable(select.alias, relation.target);
    if (relation.viaLinkModel) select.scopeTable(referrer, relation.viaLinkModel[0].target);
    this.#hydrator = createHydrator(select);
    this.#parentColumns = first.pairs.flatMap(
      ([from]) => columns.find(({ column }) => column.field.columnName === from) ?? [],
    );
    // A collation may let `ABC` reference `abc`, so a text key is read from the parent table.
    const isText = model.key.some(({ type }) => type === 'text') && isKeyOf(model, this.#parentColumns);
    const pairs = first.pairs.map(([from, to]) => [to, from] as const);
    const keyAlias = isText ? select.leftJoin(referrer, { table: model.table, pairs }) : referrer;
    this.#childColumns = this.#parentColumns.map(({ column }, index) => {
      const field = isText ? column.field : { ...column.field, columnName: first.pairs[index]?.[1] ?? '' };
      return selectColumn(select, keyAlias, { ...column, field });
    });
    this.#fields = this.#childColumns.map(({ column }) => column.field);
    this.#orderBy = totalOrdering(relation.target, []);
    this.#template = new Template(select, keyAlias);
  }

  async load(pending: PendingLists, run: RunSql, visibility: Visibility | undefined): Promise<void> {
    const listsByKey = new Map<string, Row[][]>();
    const keys: Key[] = [];
    for (const { raw, list } of pending) {
      const key = valuesAt(this.#parentColumns, raw);
      if (key.some(isNullish)) continue;
      const name = this.#serializeKey(key);
      if (listsByKey.get(name)?.push(list)) continue;
      listsByKey.set(name, [list]);
      keys.push(key);
    }
    for (const batch of chunk(keys, KEY_BATCH_SIZE)) {
      const where = fieldsAre(this.#fields, batch, 'A relation');
      const query = { where, orderBy: this.#orderBy, offset: 0, limit: undefined, visibility };
      if (batch.length > MANY_KEYS) await nextTurn();
      const raws = await run(...this.#template.fill(query));
      if (raws.length > MANY_ROWS) await nextTurn();
      await this.#distribute(raws, listsByKey, (copies) => this.#hydrator.rowsOf(copies, run, visibility));
      if (raws.length > MANY_ROWS) await nextTurn();
    }
    for (const { row, list } of pending) this.type.attach(row, this.relation, list);
  }

  /** Adds each related row to its parents' lists. A row in two lists is built twice, as the ORMs do. */
  async #distribute(
    raws: readonly Raw[],
    listsByKey: ReadonlyMap<string, Row[][]>,
    build: (raws: readonly Raw[]) => Awaitable<Row[]>,
  ): Promise<void> {
    const copies: Raw[] = [];
    const targetLists: Row[][] = [];
    for (const raw of raws) {
      for (const list of listsByKey.get(this.#serializeKey(valuesAt(this.#childColumns, raw))) ?? []) {
        copies.push(raw);
        targetLists.push(list);
      }
    }
    const rows = await build(copies);
    rows.forEach((row, index) => targetLists[index]?.push(row));
  }

  #serializeKey(key: Key): string {
    const only = key[0];
    const isPlain = key.length === 1 && (typeof only === 'number' || typeof only === 'string');
    return isPlain && this.#fields[0]?.type !== 'decimal' ? String(only) : serializeTypedKey(this.#fields, key);
  }
}

function isKeyOf({ key }: SqlModel, columns: readonly SelectedColumn[]): boolean {
  return key.every((field) => columns.some(({ column }) => column.field === field));
}

function valuesAt(columns: readonly SelectedColumn[], raw: Raw): Key {
  return columns.map(({ column, position: index }) => column.decode(raw[index]));
}
