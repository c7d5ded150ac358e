import type { ObjectLiteral } from 'typeorm';
import { keyIn, serializeKey, totalOrdering, type Includes, type Relation } from '../../query';
import { asEntityRelation, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { Statement } from './statement';

/** A composite key needs one parameter per column, and databases limit the number of parameters. */
const MAX_COMPOSITE_KEYS = 2000;

/** A relation to load with a separate query: its path from the root rows, and its nested includes. */
type Pending = readonly [path: readonly EntityRelation[], below: Includes];

/** Reads the entities of `statement` with `includes`, as `find` would return them. */
export async function readEntities(
  statement: Statement,
  model: EntityModel,
  includes: Includes,
): Promise<ObjectLiteral[]> {
  const pending = joinRelations(statement, model, includes);
  return finishLoading(statement, model, await statement.builder.getMany(), pending);
}

/** Joins the to-one relations at `path` into `statement`. Returns the to-many ones, which need separate queries. */
export function joinRelations(
  statement: Statement,
  root: EntityModel,
  includes: Includes,
  path: readonly EntityRelation[] = [],
): Pending[] {
  return [...withEager(includes, path, root)].flatMap(([relation, nested]): Pending[] => {
    const nextPath = [...path, relation];
    return relation.many ? [[nextPath, nested]] : select(statement, root, [nextPath, nested]);
  });
}

/** Defers every include to a separate query, so that the app's own statement is not changed. */
export function deferRelations(includes: Includes): Pending[] {
  return Array.from(includes, ([relation, nested]) => [[asEntityRelation(relation)], nested]);
}

/** Loads the pending relations of `rows`. `@AfterLoad` listeners run afterwards, because they may read them. */
export async function finishLoading(
  statement: Statement,
  root: EntityModel,
  rows: ObjectLiteral[],
  pending: readonly Pending[],
): Promise<ObjectLiteral[]> {
  const size = root.key.length > 1 ? MAX_COMPOSITE_KEYS : rows.length;
  for (let start = 0; start < rows.length; start += size) {
    for (const next of pending) await load(statement, root, rows.slice(start, start + size), next);
  }
  await statement.runner.broadcaster.broadcast('Load', root.metadata, rows);
  return rows;
}

function select(statement: Statement, root: EntityModel, [path, nested]: Pending): Pending[] {
  const alias = statement.join(path);
  statement.builder.addSelect(alias);
  return joinRelations(statement, root, nested, path);
}

/** Reads the same rows again with only their keys and one relation, and copies the relation onto `rows`. */
async function load(first: Statement, root: EntityModel, rows: ObjectLiteral[], pending: Pending): Promise<void> {
  const [path] = pending;
  const statement = Statement.on(root, first.backend, first.runner, first.sql.withDeleted);
  statement.visibility = first.visibility;
  for (const above of path.map((_relation, depth) => path.slice(0, depth))) {
    statement.selectIdentity(above, modelAt(above, root));
  }
  const nested = select(statement, root, pending);
  statement.where(keyIn(root, rows, 'include()'));
  statement.orderBy(totalOrdering(modelAt(path, root), []).map((term) => ({ ...term, relations: path })));
  copyRelation(root, rows, await statement.builder.getMany(), path);
  for (const next of nested) await load(first, root, rows, next);
}

function modelAt(path: readonly EntityRelation[], root: EntityModel): EntityModel {
  return path.at(-1)?.target ?? root;
}

/** Adds the eager relations to `includes`, except those already on `path`, which would recurse forever. */
export function withEager(
  includes: Includes,
  path: readonly EntityRelation[],
  root: EntityModel,
): Map<EntityRelation, Includes> {
  const eager = modelAt(path, root).relations.filter(
    (relation) => relation.metadata.isEager && !path.includes(relation),
  );
  return new Map([
    ...eager.map((relation) => [relation, new Map<Relation, Includes>()] as const),
    ...Array.from(includes, ([relation, nested]) => [asEntityRelation(relation), nested] as const),
  ]);
}

function copyRelation(
  model: EntityModel,
  rows: ObjectLiteral[],
  reloadedRows: ObjectLiteral[],
  path: readonly EntityRelation[],
): void {
  const [relation, ...rest] = path;
  if (!relation) return;
  const { metadata } = relation;
  const relatedTo = (row?: ObjectLiteral): ObjectLiteral[] =>
    [(row && metadata.getEntityValue(row)) ?? []].flat() as ObjectLiteral[];
  const byKey = new Map(reloadedRows.map((reloaded) => [identityOf(model, reloaded), reloaded]));

  for (const row of rows) {
    const reloaded = byKey.get(identityOf(model, row));
    if (rest.length > 0) {
      copyRelation(relation.target, relatedTo(row), relatedTo(reloaded), rest);
    } else if (!reloaded || metadata.getEntityValue(reloaded) !== undefined) {
      replaceRelated(row, metadata, relation.many ? relatedTo(reloaded) : (relatedTo(reloaded)[0] ?? null));
    }
  }
}

function identityOf(model: EntityModel, row: ObjectLiteral): string {
  return serializeKey(model.key.map(({ column }): unknown => column.getEntityValue(row, true)));
}
