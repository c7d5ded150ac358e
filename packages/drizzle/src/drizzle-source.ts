import {
  NOTHING,
  totalOrdering,
  type Bookmark,
  type Includes,
  type Marked,
  type Query,
  type Relation,
} from '../../query';
import {
  having,
  identityOf,
  slicesOf,
  TableSource,
  valuesIn,
  type Row,
  type Select,
  type TableModel,
  type TableRelation,
} from '../../sql';
import { fromDriver, type DrizzleField } from './columns';

/** MySQL takes a parameter for each key, and every database for each part of a composite one. */
const KEYS_AT_ONCE = 5000;

type Make = (raw: readonly unknown[]) => Row | null;

/** Rows as Drizzle's columns decode them. To-one relations are joined, and each to-many relation gets a query. */
export class DrizzleSource extends TableSource {
  async read(query: Query): Promise<Row[]> {
    const select = this.queries.select(query.where);
    const make = selectRows(select, this.model, query.include, []);
    select.arrange(query.orderBy, query.offset, query.limit);
    return this.#finish((await this.queries.run(select)).map(make), query.include);
  }

  async readAfter(query: Query, bookmark: Bookmark | undefined): Promise<Marked<Row>[]> {
    const select = this.queries.select(query.where);
    const make = selectRows(select, this.model, query.include, []);
    const bookmarkOf = this.queries.arrangeAfter(select, query, bookmark);
    const raw = await this.queries.run(select);
    const rows = await this.#finish(raw.map(make), query.include);
    return rows.map((row, index) => ({ row, bookmark: bookmarkOf(raw[index] ?? []) }));
  }

  async #finish(made: readonly (Row | null | undefined)[], includes: Includes): Promise<Row[]> {
    const rows = made.filter((row) => row !== null && row !== undefined);
    for (const [relation, below] of includes) {
      if (!relation.many)
        await this.#finish(
          rows.map((row) => row[relation.name] as Row | null),
          below,
        );
      else for (const some of slicesOf(rows, KEYS_AT_ONCE)) await this.#load(some, relation as TableRelation, below);
    }
    return rows;
  }

  async #load(rows: readonly Row[], relation: TableRelation, below: Includes): Promise<void> {
    const [{ target: holder, own, theirs }, fromLink] = relation.through ?? [relation];
    const where = having(
      theirs,
      rows.map((row) => valuesIn(row, own)),
    );
    const orderBy = totalOrdering(relation.target, []).map((term) => ({
      ...term,
      relations: fromLink ? [fromLink] : [],
    }));
    const include = fromLink ? new Map([[fromLink, below]]) : below;
    const found =
      where === NOTHING
        ? []
        : await this.orm.sourceOf(holder).read({ where, orderBy, include, offset: 0, limit: undefined });
    const groups = new Map<string, unknown[]>(rows.map((row) => [identityOf(row, own), []]));
    for (const held of found) {
      const related = fromLink ? held[fromLink.name] : held;
      if (related) groups.get(identityOf(held, theirs))?.push(related);
    }
    for (const row of rows) row[relation.name] = [...(groups.get(identityOf(row, own)) ?? [])];
  }
}

/** Selects the columns of `model` at `path`, with its to-one `includes`, and gives the way to make a row of them. */
function selectRows(select: Select, model: TableModel, includes: Includes, path: readonly Relation[]): Make {
  const alias = select.join(path);
  const columns = (model.fields as DrizzleField[]).map((field) => {
    const column = select.sql.field(alias, field);
    // Some drivers give a big integer as a float, and JSON parsed, which Drizzle would parse again if it is a string.
    const isText =
      (field.type === 'bigint' && field.storedType !== 'blob') || field.column.columnType.startsWith('PgJson');
    return [field, select.add(isText ? select.sql.dialect.text(column.sql) : column.sql)] as const;
  });
  const joined = [...includes].flatMap(([relation, below]) =>
    relation.many
      ? []
      : [[relation.name, selectRows(select, (relation as TableRelation).target, below, [...path, relation])] as const],
  );
  const [linked] = (path.at(-1) as TableRelation | undefined)?.theirs ?? [];
  const witness = columns.find(([field]) => field === linked)?.[1];
  return (raw) => {
    if (witness !== undefined && raw[witness] === null) return null;
    const row = model.newRow();
    for (const [field, place] of columns) row[field.name] = fromDriver(field, raw[place]);
    for (const [name, make] of joined) row[name] = make(raw);
    return row;
  };
}
