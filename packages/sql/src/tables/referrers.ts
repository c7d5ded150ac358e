import type { Referrer } from '../../../query';
import type { SqlField } from '../storage';
import { linkTablesOf } from '../writing/links';
import type { Orm } from '../writing/orm';
import type { StoredModel } from '../writing/stored-model';

type CatalogRow = readonly [
  id: string,
  schema: string,
  table: string,
  own: string,
  theirs: string | null,
  rule: string,
];

/** Returns the foreign keys to `model` that the database has, in the tables that the ORM has a model for. */
export async function referrersOf<Model extends StoredModel>(orm: Orm<Model>, model: Model): Promise<Referrer[]> {
  const parameters: unknown[] = [];
  const sql = orm.dialect.foreignKeysTo(model.table, (value) => orm.dialect.placeholder(parameters.push(value)));
  const keys = new Map<string, CatalogRow[]>();
  for (const row of (await orm.run(sql, parameters)) as unknown as CatalogRow[]) {
    const id = JSON.stringify(row.slice(0, 3));
    keys.set(id, [...(keys.get(id) ?? []), row]);
  }
  return [...keys.values()].flatMap((columns) => referrerOf(orm, model, columns) ?? []);
}

function referrerOf<Model extends StoredModel>(
  orm: Orm<Model>,
  model: Model,
  columns: readonly CatalogRow[],
): Referrer | undefined {
  const [[, schema, table, , , rule]] = columns as [CatalogRow];
  const child = orm
    .allModels()
    .find((other) => isSameName(other.table.at(-1), table) && isSameName(other.table.at(-2) ?? schema, schema));
  if (!child) return undefined;
  const hasColumns = (fields: readonly SqlField[]): boolean =>
    fields.length === columns.length &&
    fields.every(({ columnName }) => columns.some((row) => isSameName(columnName, row[3])));
  const relation = child.relations.find(({ isOwning, target, own }) => isOwning && target === model && hasColumns(own));
  const pairs = columns.flatMap(([, , , ownName, theirName], index) => {
    const own = fieldNamed(child, ownName);
    const theirs = theirName === null ? model.key[index] : fieldNamed(model, theirName);
    return own && theirs ? [[own, theirs] as const] : [];
  });
  const by = relation ?? (pairs.length === columns.length ? pairs : undefined);
  // The library deletes the links of a many-to-many relation itself, whatever their rule is.
  const isLink = linkTablesOf(model).some(
    ({ target, theirs }) => target.table.join() === child.table.join() && hasColumns(theirs),
  );
  const onDelete = isLink || rule === 'CASCADE' ? 'delete' : rule.startsWith('SET') ? 'change' : 'refuse';
  return by && { source: orm.sourceOf(child), by, onDelete };
}

function fieldNamed({ fields }: StoredModel, name: string): SqlField | undefined {
  return fields.find(({ columnName }) => isSameName(columnName, name));
}

/** SQLite and MySQL accept a name in any case. */
function isSameName(one: string | undefined, other: string): boolean {
  return one?.toLowerCase() === other.toLowerCase();
}
