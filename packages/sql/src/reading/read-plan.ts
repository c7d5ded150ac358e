import {
  andThen,
  memoizeWeak,
  type Awaitable,
  type Bookmark,
  type Includes,
  type Marked,
  type ParentRows,
  type Query,
  type Visibility,
} from '../../../query';
import type { Dialect } from '../dialects/dialect';
import { orderAndSliceAfter, type RunSql } from '../queries';
import { Select, type ExtraCondition } from '../select';
import { SqlWriter } from '../sql-writer';
import type { SqlModel } from '../storage';
import { OneRowPlan } from './one-row-plan';
import { readByParent, type ByParent } from './parent-join';
import { RowHydrator } from './row-hydrator';
import type { Row, RowTypes } from './row-type';
import { Template } from './template';

/**
 * A reusable plan for reading a model with its included relations. To-one relations are joined, and each to-many
 * relation takes at most one query. Under scopes it has a variant for each app, whose conditions each request fills in.
 */
export class ReadPlan {
  /** Whether it reads one table, in one statement. */
  readonly isFlat: boolean;
  readonly #start: Select;
  readonly #hydrator: RowHydrator;
  readonly #template: Template;
  readonly #oneRow: OneRowPlan | undefined;
  readonly #scopedBy: (isScoped: Visibility['isScoped']) => ReadPlan;

  constructor(
    model: SqlModel,
    includes: Includes,
    dialect: Dialect,
    types: RowTypes,
    private readonly isScoped?: Visibility['isScoped'],
  ) {
    this.#scopedBy = memoizeWeak((scoped) => new ReadPlan(model, includes, dialect, types, scoped));
    this.isFlat = includes.size === 0;
    this.#start = new Select(new SqlWriter(dialect), model);
    this.#hydrator = new RowHydrator(this.#start, model, includes, { types, isScoped });
    this.#template = new Template(this.#start);
    this.#oneRow = OneRowPlan.of(model, includes, dialect, { types, isScoped });
  }

  /** Makes no promise if the driver is synchronous, and one statement reads all. */
  read(query: Query, run: RunSql, extraCondition?: ExtraCondition): Awaitable<Row[]> {
    const { visibility } = query;
    if (visibility && !this.isScoped) return this.#scopedBy(visibility.isScoped).read(query, run, extraCondition);
    if (this.#oneRow?.canRead(query)) return this.#oneRow.read(query, run, extraCondition);
    const raws = run(...this.#template.fill(query, extraCondition));
    return andThen(raws, (all) => this.#hydrator.rowsOf(all, run, visibility));
  }

  async readAfter(
    query: Query,
    bookmark: Bookmark | undefined,
    run: RunSql,
    extraCondition?: ExtraCondition,
  ): Promise<Marked<Row>[]> {
    const { visibility } = query;
    if (visibility && !this.isScoped)
      return this.#scopedBy(visibility.isScoped).readAfter(query, bookmark, run, extraCondition);
    const select = this.#start.fork().where(query.where, extraCondition);
    const bookmarkOf = orderAndSliceAfter(select, query, bookmark);
    const raw = await run(...select.sql.finish(String(select)));
    const rows = await this.#hydrator.rowsOf(raw, run, visibility);
    return rows.map((row, index) => ({ row, bookmark: bookmarkOf(raw[index] ?? []) }));
  }

  async readFor(parents: ParentRows, query: Query, run: RunSql): Promise<ByParent<Row>> {
    const { visibility } = query;
    if (visibility && !this.isScoped) return this.#scopedBy(visibility.isScoped).readFor(parents, query, run);
    const { items, parentKeys } = await readByParent(this.#start.fork().where(query.where), parents, query, run);
    return { items: await this.#hydrator.rowsOf(items, run, visibility), parentKeys };
  }
}

/** Memoizes `make` by model and includes. `make` returns null if there is no plan. */
export function memoizePlans<Of extends object, Orm, Plan extends ReadPlan | null>(
  make: (model: Of, includes: Includes, orm: Orm) => Plan,
): typeof make {
  const plansOf = memoizeWeak((model: Of) => memoizeWeak((includes: Includes, orm: Orm) => make(model, includes, orm)));
  return (model, includes, orm) => plansOf(model)(includes, orm);
}
