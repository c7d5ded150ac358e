import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { keyIn, spellKey, totalOrdering, type Includes, type Relation } from '../../query';
import type { Backend } from './backend';
import { asEntityRelation, type EntityModel, type EntityRelation } from './entity-model';
import { Statement } from './statement';

/** A composite key takes a parameter for each of its values, and a statement can have only so many. */
const MOST_COMPOSITE_KEYS = 2000;

/** A relation that gets a query of its own, by its path from the rows, with what to load below it. */
type Pending = readonly [path: readonly EntityRelation[], below: Includes];

/** Loads the relations of one read: to-one relations by joins, and each to-many relation by one more query. */
export class RelationLoader {
  readonly #pending: Pending[] = [];

  constructor(
    private readonly model: EntityModel,
    private readonly backend: Backend,
    private readonly runner: QueryRunner,
    private readonly withDeleted: boolean,
  ) {}

  /** Selects in `statement` what can be joined at `path`, and notes the rest for `finish`. */
  join(statement: Statement, includes: Includes, path: readonly EntityRelation[] = []): void {
    for (const [relation, below] of withEager(includes, path, this.model)) {
      const further = [...path, relation];
      if (relation.many) this.#pending.push([further, below]);
      else this.#select(statement, further, below);
    }
  }

  /** Notes all of `includes` for `finish`, to leave a statement of the app's as it is. */
  defer(includes: Includes): void {
    for (const [relation, below] of includes) this.#pending.push([[asEntityRelation(relation)], below]);
  }

  /** Loads what has been noted. Only then do `@AfterLoad` listeners run, since they may read it. */
  async finish(rows: ObjectLiteral[]): Promise<void> {
    if (rows.length === 0) return;
    const size = this.model.key.length > 1 ? MOST_COMPOSITE_KEYS : rows.length;
    const pending = this.#pending.splice(0);
    for (let start = 0; start < rows.length; start += size) {
      this.#pending.push(...pending);
      const some = rows.slice(start, start + size);
      for (let next; (next = this.#pending.shift());) await this.#load(some, next);
    }
    await this.runner.broadcaster.broadcast('Load', this.model.metadata, rows);
  }

  #select(statement: Statement, path: readonly EntityRelation[], below: Includes): void {
    const alias = statement.join(path);
    statement.builder.addSelect(alias);
    this.join(statement, below, path);
  }

  /** Reads the same rows again with only their keys and this relation, and moves it over. */
  async #load(rows: ObjectLiteral[], [path, below]: Pending): Promise<void> {
    const statement = Statement.on(this.model, this.backend, this.runner, this.withDeleted);
    for (const above of path.map((_relation, depth) => path.slice(0, depth))) {
      statement.selectIdentity(above, modelAt(above, this.model));
    }
    this.#select(statement, path, below);
    statement.where(keyIn(this.model, rows, 'include()'));
    statement.orderBy(totalOrdering(modelAt(path, this.model), []).map((term) => ({ ...term, relations: path })));
    graft(this.model, rows, await statement.builder.getMany(), path);
  }
}

function modelAt(path: readonly EntityRelation[], root: EntityModel): EntityModel {
  return path.at(-1)?.target ?? root;
}

/** An eager relation is loaded as if it were included, though not again below itself. */
function withEager(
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
      // TypeORM merges into a value that is there already, such as one that the app's builder has joined.
      metadata.setEntityValue(row, null);
      metadata.setEntityValue(row, relation.many ? relatedTo(double) : (relatedTo(double)[0] ?? null));
    }
  }
}

function identityOf(model: EntityModel, row: ObjectLiteral): string {
  return spellKey(model.key.map(({ column }): unknown => column.getEntityValue(row, true)));
}
