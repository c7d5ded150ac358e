import {
  andThen,
  isAnnotation,
  keyRequiredBy,
  totalOrdering,
  type Awaitable,
  type Field,
  type Includes,
  type Model,
  type OrderTerm,
  type Query,
  type Relation,
} from '../../../query';
import type { Dialect } from '../dialects/dialect';
import type { RunSql } from '../queries';
import { Select, type ExtraCondition } from '../select';
import { SqlWriter } from '../sql-writer';
import { storedTypeOf, type SqlModel } from '../storage';
import { RowHydrator } from './row-hydrator';
import type { Row, RowShapes, RowTypes } from './row-type';
import { Template } from './template';

const MAX_SHORT_TEXT = 1000;

/** Reads one row by its key and joins its first to-many relation, which saves a round trip to the database. */
export class OneRowPlan {
  readonly #hydrator: RowHydrator;
  readonly #template: Template;
  readonly #orderBy: readonly OrderTerm[];

  /** Returns `undefined` if the row is large or costly to compute, because the join repeats it for each related row. */
  static of(model: SqlModel, includes: Includes, dialect: Dialect, shapes: RowShapes): OneRowPlan | undefined {
    const list = [...includes.keys()].find(({ many }) => many);
    const isWorthIt =
      list && model.key.length > 0 && list.target.key.length > 0 && isSmall(model, includes, shapes.types);
    return isWorthIt ? new OneRowPlan(model, includes, list, dialect, shapes) : undefined;
  }

  private constructor(
    private readonly model: SqlModel,
    includes: Includes,
    list: Relation,
    dialect: Dialect,
    shapes: RowShapes,
  ) {
    const start = new Select(new SqlWriter(dialect), model);
    this.#hydrator = new RowHydrator(start, model, includes, shapes, list);
    this.#template = new Template(start);
    this.#orderBy = totalOrdering(list.target, []).map((term) => ({ ...term, relations: [list] }));
  }

  canRead({ where, offset, limit }: Query): boolean {
    return offset === 0 && limit !== 0 && keyRequiredBy(this.model, where) !== undefined;
  }

  read({ where, visibility }: Query, run: RunSql, extraCondition?: ExtraCondition): Awaitable<Row[]> {
    const query = { where, orderBy: this.#orderBy, offset: 0, limit: undefined, visibility };
    const raws = run(...this.#template.fill(query, extraCondition));
    return andThen(raws, (all) => this.#hydrator.rowsOf(all, run, visibility));
  }
}

function isSmall(model: Model, includes: Includes, types: RowTypes): boolean {
  return (
    !types(model as never).columns.some(({ field }) => isCostly(field)) &&
    [...includes].every(([{ many, target }, below]) => many || isSmall(target, below, types))
  );
}

/** Whether the value is computed or may be large. */
function isCostly(field: Field): boolean {
  return isAnnotation(field) || /json|binary/.test(field.type) || isLongText(field);
}

/** SQLite also stores dates, choices and short strings as `text`. */
function isLongText(field: Field): boolean {
  const { type, choices, maxLength = Infinity } = field;
  return /text|clob|xml/.test(storedTypeOf(field)) && type === 'text' && !choices && maxLength > MAX_SHORT_TEXT;
}
