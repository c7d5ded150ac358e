import { memoizeWeak, type Bookmark, type Includes, type Marked, type Query } from '../../../query';
import type { Dialect } from '../dialects/dialect';
import { arrangeAfter, type Run } from '../queries';
import { Select, type Scope } from '../select';
import { SqlWriter } from '../sql-writer';
import type { SqlModel } from '../storage';
import { OneRowPlan } from './one-row-plan';
import { RowMaker } from './row-maker';
import type { Row, RowTypes } from './row-type';
import { Template } from './template';

/** How to read a model with some of its relations, worked out once: to-one relations are joined, and each to-many gets at most one query. */
export class ReadPlan {
  readonly #start: Select;
  readonly #maker: RowMaker;
  readonly #template: Template;
  readonly #oneRow: OneRowPlan | undefined;

  constructor(model: SqlModel, includes: Includes, dialect: Dialect, types: RowTypes) {
    this.#start = new Select(new SqlWriter(dialect), model);
    this.#maker = new RowMaker(this.#start, model, includes, types);
    this.#template = new Template(this.#start);
    this.#oneRow = OneRowPlan.of(model, includes, dialect, types);
  }

  async read(query: Query, run: Run, scope?: Scope): Promise<Row[]> {
    if (this.#oneRow?.serves(query)) return this.#oneRow.read(query, run, scope);
    return this.#maker.rowsOf(await run(...this.#template.fill(query, scope)), run);
  }

  async readAfter(query: Query, bookmark: Bookmark | undefined, run: Run, scope?: Scope): Promise<Marked<Row>[]> {
    const select = this.#start.fork().where(query.where, scope);
    const bookmarkOf = arrangeAfter(select, query, bookmark);
    const raw = await run(...select.sql.finish(String(select)));
    const rows = await this.#maker.rowsOf(raw, run);
    return rows.map((row, index) => ({ row, bookmark: bookmarkOf(raw[index] ?? []) }));
  }
}

/** A function that makes a plan once for each model and tree of includes. Null stands for none. */
export function plansBy<Of extends object, Orm, Plan extends ReadPlan | null>(
  make: (model: Of, includes: Includes, orm: Orm) => Plan,
): typeof make {
  const plansOf = memoizeWeak((model: Of) => memoizeWeak((includes: Includes, orm: Orm) => make(model, includes, orm)));
  return (model, includes, orm) => plansOf(model)(includes, orm);
}
