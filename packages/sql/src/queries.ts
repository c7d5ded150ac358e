import {
  ImproperlyConfigured,
  isSliced,
  keyIn,
  keyOf,
  labelOf,
  namesMemoPerOwner,
  type Awaitable,
  UNORDERED,
  serializeTypedKey,
  totalOrdering,
  type Annotation,
  type Bookmark,
  type Condition,
  type Field,
  type Grouping,
  type Key,
  type ParentRows,
  type Query,
  type Relation,
  type Source,
  type SubqueryTest,
} from '../../query';
import { aggregateOverRows } from './aggregates';
import type { Dialect } from './dialects/dialect';
import { decodeBookmark } from './bookmarks';
import { decodeGroup, groupsSql } from './groups';
import { afterSql } from './order';
import { readByParent, type ByParent } from './reading/parent-join';
import type { Raw } from './reading/row-type';
import { Template } from './reading/template';
import { Select, type ExtraCondition } from './select';
import { SqlWriter } from './sql-writer';
import type { SqlField, SqlModel } from './storage';
import { pick, type Values } from './tables/rows';
import { whereSql } from './where';

const KEY_BATCH_SIZE = 10_000;

/** Runs a statement and returns each row as an array. */
export type RunSql = (sql: string, parameters: unknown[]) => Awaitable<readonly Raw[]>;

export interface QueryOptions {
  readonly extraCondition?: ExtraCondition | undefined;
  /** Whether soft-deleted rows are included. */
  readonly withDeleted?: boolean;
}

const templates = namesMemoPerOwner<Template>();

function countOf(select: string): string {
  return `SELECT COUNT(*) AS c0 FROM (${select}) counted`;
}

/** The queries on a model that do not return ORM rows, such as counts and aggregates. All adapters share them. */
export class Queries {
  constructor(
    private readonly model: SqlModel,
    private readonly dialect: Dialect,
    private readonly runSql: RunSql,
    private readonly options: QueryOptions = {},
  ) {}

  select(where: Condition): Select {
    const { extraCondition, withDeleted } = this.options;
    return new Select(new SqlWriter(this.dialect, withDeleted), this.model).where(where, extraCondition);
  }

  run(select: Select, text = select.toString()): ReturnType<RunSql> {
    return this.runSql(...select.sql.finish(text));
  }

  async count(query: Query): Promise<number> {
    const [row] = await (isSliced(query) ? this.#countSlice(query) : this.#countAll(query.where));
    return Number(row?.[0]);
  }

  async occupied(where: Condition, buckets: readonly Condition[]): Promise<number[]> {
    const select = this.select(where);
    const cases = buckets.map(
      (bucket, index) => `WHEN ${whereSql(select.sql, select.alias, bucket)} THEN ${String(index)}`,
    );
    select.add(`CASE ${cases.join(' ')} ELSE -1 END`);
    return (await this.run(select, `SELECT DISTINCT c0 FROM (${String(select)}) all_rows`)).map(([bucket]) =>
      Number(bucket),
    );
  }

  /** Returns the key and the bookmark of each row of `query` after `bookmark`. */
  async keys(query: Query, bookmark?: Bookmark): Promise<{ key: Key; bookmark: Bookmark }[]> {
    const select = this.select(query.where);
    const keyOfRow = this.#add(select, this.model.key);
    const bookmarkOf = orderAndSliceAfter(select, query, bookmark);
    return (await this.run(select)).map((row) => ({ key: keyOfRow(row), bookmark: bookmarkOf(row) }));
  }

  listKeys(query: Query): AsyncIterable<unknown[]> | undefined {
    const [key, other] = this.model.key;
    const isPlain = key && !other && !key.toStored && /^(integer|bigint|text|uuid)$/.test(key.type);
    return isPlain && !isSliced(query) ? this.#plainKeys(query) : undefined;
  }

  /** Returns the values of `fields` in each row that matches, in key order. `lock` is a clause that locks the rows. */
  async values(fields: readonly SqlField[], where: Condition, lock?: string): Promise<Values[]> {
    const select = this.select(where);
    const valuesOf = this.#addValues(select, select.alias, fields);
    if (this.model.key.length > 0) select.orderAndSlice(totalOrdering(this.model, []));
    return (await this.run(select, lock ? `${String(select)} ${lock}` : String(select))).map(valuesOf);
  }

  async relatedKeys(relation: Relation, where: Condition): Promise<[Key, Key][]> {
    const select = this.select(where);
    const [own, theirs] = [this.model.key as SqlField[], relation.target.key as SqlField[]];
    const ownValues = this.#addValues(select, select.alias, own);
    const theirValues = this.#addValues(select, select.join([relation]), theirs);
    return (await this.run(select))
      .map((row): [Key, Key] => [pick(ownValues(row), own), pick(theirValues(row), theirs)])
      .filter(([, related]) => !related.includes(null));
  }

  async annotate(rows: readonly unknown[], annotations: readonly Annotation[]): Promise<unknown[][]> {
    const { model } = this;
    if (model.key.length === 0)
      throw new ImproperlyConfigured(`annotate() needs ${labelOf(model)} to have a primary key.`);
    const select = this.select(keyIn(model, rows, 'annotate()'));
    const [keyOfRow, valuesOf] = [this.#add(select, model.key), this.#add(select, annotations)];
    const stored = model.key.map((field) => ({ ...field, toStored: undefined }));
    const found = new Map(
      (await this.run(select)).map((row) => [serializeTypedKey(stored, keyOfRow(row)), valuesOf(row)]),
    );
    return rows.map((row) => found.get(serializeTypedKey(model.key, keyOf(model, row, 'annotate()'))) ?? []);
  }

  async aggregate(query: Query, aggregates: readonly Annotation[]): Promise<unknown[]> {
    const select = this.select(query.where);
    if (isSliced(query)) select.finishWith(query);
    const results = aggregates.map((field, index) => {
      const total = aggregateOverRows(select.sql, select.alias, field);
      const sql = total.combine(total.parts.map((part) => `c${String(select.add(part))}`));
      return `${this.dialect.bookmark({ sql: `(${sql})`, field })} AS r${String(index)}`;
    });
    const [row] = await this.run(select, `SELECT ${results.join(', ')} FROM (${String(select)}) all_rows`);
    return aggregates.map((field, index) => decodeBookmark(field, row?.[index]));
  }

  async readGroups(query: Query, grouping: Grouping): Promise<unknown[][]> {
    const select = this.select(query.where);
    return (await this.run(select, groupsSql(select, query, grouping))).map((row) => decodeGroup(grouping, row));
  }

  async countGroups(query: Query, grouping: Grouping): Promise<number> {
    const select = this.select(query.where);
    const [row] = await this.run(select, countOf(groupsSql(select, query, grouping)));
    return Number(row?.[0]);
  }

  /** Returns the keys of the rows of `query` that are related to `parents`. */
  async keysFor(parents: ParentRows, query: Query): Promise<ByParent<Key>> {
    const key = this.model.key as SqlField[];
    const select = this.select(query.where);
    const valuesOf = this.#addValues(select, select.alias, key);
    const { items, parentKeys } = await readByParent(select, parents, query, this.runSql);
    return { items: items.map((row) => pick(valuesOf(row), key)), parentKeys };
  }

  /** Builds a subquery for the statement of `sql`. */
  subquery(sql: SqlWriter, { query, select: columns }: SubqueryTest): string {
    const select = new Select(sql, this.model).where(query.where, this.options.extraCondition);
    for (const { relations, field } of columns)
      select.add(sql.dialect.operand(sql.field(select.join(relations), field), true));
    select.finishWith(query);
    // MySQL allows no LIMIT directly in an IN.
    return isSliced(query) ? `SELECT * FROM (${String(select)}) sliced` : String(select);
  }

  #countSlice({ where, offset, limit }: Query): ReturnType<RunSql> {
    const [sql, parameters] = this.#unordered('1', { where, offset, limit });
    return this.runSql(countOf(sql), parameters);
  }

  #countAll(where: Condition): ReturnType<RunSql> {
    return this.runSql(...this.#unordered('COUNT(*)', { where, offset: 0, limit: undefined }));
  }

  /** Selects `expression` from the rows of a query, in no order. */
  #unordered(
    expression: string,
    { where, offset, limit }: Pick<Query, 'where' | 'offset' | 'limit'>,
  ): Parameters<RunSql> {
    const { extraCondition, withDeleted = false } = this.options;
    const template = templates(this.model).of([expression, withDeleted], () => {
      const select = new Select(new SqlWriter(this.dialect, withDeleted), this.model);
      select.add(expression);
      return new Template(select);
    });
    return template.fill({ where, orderBy: UNORDERED, offset, limit }, extraCondition);
  }

  /** Adds `fields` to the select, and returns a function that reads their values from a result row. */
  #add(select: Select, fields: readonly Field[]): (row: readonly unknown[]) => unknown[] {
    const positions = fields.map((field) => select.add(this.dialect.bookmark(select.sql.field(select.alias, field))));
    return (row) => fields.map((field, index) => decodeBookmark(field, row[positions[index] ?? -1]));
  }

  /** As `#add`, for columns of the table `alias`. The values are in the form that querysets take. */
  #addValues(select: Select, alias: string, fields: readonly SqlField[]): (row: Raw) => Values {
    const readers = [...new Set(fields)].map((field) => {
      const position = select.add(this.dialect.bookmark(select.sql.field(alias, field)));
      return (row: Raw): [SqlField, unknown] => {
        const stored = decodeBookmark(field, row[position]);
        return [field, field.fromStored && stored !== null ? field.fromStored(stored) : stored];
      };
    });
    return (row) => new Map(readers.map((read) => read(row)));
  }

  async *#plainKeys(query: Query): AsyncGenerator<unknown[]> {
    let bookmark: Bookmark | undefined;
    do {
      const found = await this.keys({ ...query, limit: KEY_BATCH_SIZE }, bookmark);
      bookmark = found[KEY_BATCH_SIZE - 1]?.bookmark;
      yield found.map(({ key }) => key[0]);
    } while (bookmark);
  }
}

/**
 * Applies the ordering and slice of `query` to `select`, starting after `bookmark`. Returns a function that reads the
 * bookmark of a result row.
 */
export function orderAndSliceAfter(
  select: Select,
  query: Query,
  bookmark: Bookmark | undefined,
): (row: Raw) => Bookmark {
  const keys = select.finishWith(query);
  if (bookmark) select.whereSql(afterSql(select.sql, keys, bookmark));
  const positions = keys.map(({ column }) => select.add(select.sql.dialect.bookmark(column)));
  return (row) => positions.map((position) => row[position]);
}

/** Each batch starts after the last row of the previous one, so concurrent inserts and deletes do not shift rows. */
export async function* batchesOf<T>(source: Source<T>, query: Query, size: number): AsyncGenerator<T[]> {
  // Falls back to OFFSET if the rows have no key, or are ordered by the app's own SQL.
  const canUseKeyset = source.model.key.length > 0 && query.orderBy.length > 0;
  let bookmark: Bookmark | undefined;
  for (let done = 0; done < (query.limit ?? Infinity); done += size) {
    const limit = Math.min(size, (query.limit ?? Infinity) - done);
    const next = { ...query, limit, offset: bookmark ? 0 : query.offset + done };
    const marked = canUseKeyset ? await source.readAfter(next, bookmark) : undefined;
    const rows = marked?.map(({ row }) => row) ?? (await source.read(next));
    yield rows;
    if (rows.length < limit) return;
    bookmark = marked?.at(-1)?.bookmark;
  }
}
