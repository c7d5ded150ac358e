import type { ObjectLiteral } from 'typeorm';
import { keyIn, serializeKey, totalOrdering, type Includes, type Relation } from '../../query';
import { asEntityRelation, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { Statement } from './statement';

/** A composite key takes a parameter for each of its values, and a statement can have only so many. */
const MAX_COMPOSITE_KEYS = 2000;

/** A relation that gets a query of its own, by its path from the rows, with what to load below it. */
type Pending = readonly [path: readonly EntityRelation[], below: Includes];

/** The entities of `statement`, as `find` would give them with these relations. */
export async function readEntities(
  statement: Statement,
  model: EntityModel,
  includes: Includes,
): Promise<ObjectLiteral[]> {
  const pending = joinRelations(statement, model, includes);
  return finishLoading(statement, model, await statement.builder.getMany(), pending);
}

/** Selects in `statement` the to-one relations at `path`, and gives the to-many ones, which each get a query. */
export function joinRelations(
  statement: Statement,
  root: EntityModel,
  includes: Includes,
  path: readonly EntityRelation[] = [],
): Pending[] {
  return [...withEager(includes, path, root)].flatMap(([relation, below]): Pending[] => {
    const further = [...path, relation];
    return relation.many ? [[further, below]] : select(statement, root, [further, below]);
  });
}

/** Gives every one of `includes` a query, which leaves a statement of the app's as it is. */
export function deferRelations(includes: Includes): Pending[] {
  return Array.from(includes, ([relation, below]) => [[asEntityRelation(relation)], below]);
}

/** Loads what is pending for the `rows` of `statement`. Only then do `@AfterLoad` listeners run, as they may read it. */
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

function select(statement: Statement, root: EntityModel, [path, below]: Pending): Pending[] {
  const alias = statement.join(path);
  statement.builder.addSelect(alias);
  return joinRelations(statement, root, below, path);
}

/** Reads the same rows again with only their keys and one relation, and moves it over. */
async function load(first: Statement, root: EntityModel, rows: ObjectLiteral[], pending: Pending): Promise<void> {
  const [path] = pending;
  const statement = Statement.on(root, first.backend, first.runner, first.sql.withDeleted);
  for (const above of path.map((_relation, depth) => path.slice(0, depth))) {
    statement.selectIdentity(above, modelAt(above, root));
  }
  const below = select(statement, root, pending);
  statement.where(keyIn(root, rows, 'include()'));
  statement.orderBy(totalOrdering(modelAt(path, root), []).map((term) => ({ ...term, relations: path })));
  graft(root, rows, await statement.builder.getMany(), path);
  for (const next of below) await load(first, root, rows, next);
}

function modelAt(path: readonly EntityRelation[], root: EntityModel): EntityModel {
  return path.at(-1)?.target ?? root;
}

/** An eager relation is loaded as if it were included, though not again below itself. */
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
    ...Array.from(includes, ([relation, below]) => [asEntityRelation(relation), below] as const),
  ]);
}

function graft(
  model: EntityModel,
  rows: ObjectLiteral[],
  doubles: ObjectLiteral[],
  path: readonly EntityRelation[],
): void {
  const [relation, ...rest] = path;
  if (!relation) return;
  const { metadata } = relation;
  const relatedTo = (row?: ObjectLiteral): ObjectLiteral[] =>
    [(row && metadata.getEntityValue(row)) ?? []].flat() as ObjectLiteral[];
  const byKey = new Map(doubles.map((double) => [identityOf(model, double), double]));

  for (const row of rows) {
    const double = byKey.get(identityOf(model, row));
    if (rest.length > 0) {
      graft(relation.target, relatedTo(row), relatedTo(double), rest);
    } else if (!double || metadata.getEntityValue(double) !== undefined) {
      replaceRelated(row, metadata, relation.many ? relatedTo(double) : (relatedTo(double)[0] ?? null));
    }
  }
}

function identityOf(model: EntityModel, row: ObjectLiteral): string {
  return serializeKey(model.key.map(({ column }): unknown => column.getEntityValue(row, true)));
}
