import type { ObjectLiteral, QueryRunner } from 'typeorm';
import {
  and,
  ImproperlyConfigured,
  keyIn,
  keysAre,
  noSuchRow,
  spellKey,
  totalOrdering,
  type Changes,
  type Condition,
  type Includes,
  type Key,
} from '../../query';
import type { Backend } from './backend';
import { explainConstraint } from './constraint-errors';
import { asEntityRelation, columnOf, type EntityModel, type EntityRelation } from './entity-model';
import { RelationLoader } from './relation-loader';
import { Statement } from './statement';

/** `save` compares each entity that it is given with each that it reads. */
const BATCH_SIZE = 200;

type Related = Map<EntityRelation, ObjectLiteral[]>;

/** The rows that a write may touch. */
interface Rows {
  readonly model: EntityModel;
  readonly withDeleted: boolean;
  keys(where: Condition): Promise<ObjectLiteral[]>;
}

/** Writes through TypeORM's `save` and `remove`, so that listeners, defaults and version columns run. */
export class EntityWriter {
  readonly #rows: Rows;
  readonly #model: EntityModel;
  readonly #backend: Backend;

  constructor(rows: Rows, backend: Backend) {
    this.#rows = rows;
    this.#model = rows.model;
    this.#backend = backend;
  }

  create(changes: Changes, include: Includes): Promise<ObjectLiteral> {
    return this.#write('create', async (runner) => {
      const related = await this.#findRelated(runner, changes);
      const { metadata, key } = this.#model;
      const entity = metadata.create(runner) as ObjectLiteral;
      assign(entity, changes, related);
      const hasKey = key.some((field) => changes.fields.has(field)) || metadata.hasId(entity);
      if (hasKey && !metadata.treeType) await this.#insert(runner, entity, related);
      else await runner.manager.save(metadata.target, entity);
      return this.#reread(runner, entity, include);
    });
  }

  update(where: Condition, changes: Changes): Promise<number> {
    return this.#write('update', async (runner) => {
      const related = await this.#findRelated(runner, changes);
      return this.#eachBatch(runner, where, (entities) => {
        for (const entity of entities) assign(entity, changes, related);
        return runner.manager.save(this.#model.metadata.target, entities);
      });
    });
  }

  delete(where: Condition): Promise<number> {
    const { target, deleteDateColumn } = this.#model.metadata;
    return this.#write('delete', (runner) =>
      this.#eachBatch(runner, where, (entities) =>
        deleteDateColumn ? runner.manager.softRemove(target, entities) : runner.manager.remove(target, entities),
      ),
    );
  }

  async #write<Result>(
    action: 'create' | 'update' | 'delete',
    work: (runner: QueryRunner) => Promise<Result>,
  ): Promise<Result> {
    if (this.#model.metadata.tableType === 'view') {
      throw new ImproperlyConfigured(`${action}() cannot write to ${this.#model.name}, which is a database view.`);
    }
    try {
      return await this.#backend.write(work);
    } catch (error) {
      throw explainConstraint(error, this.#model, action === 'delete');
    }
  }

  /** Rows are locked and tested again, so that no change between the read and the write is lost. */
  async #eachBatch(
    runner: QueryRunner,
    where: Condition,
    write: (entities: ObjectLiteral[]) => Promise<unknown>,
  ): Promise<number> {
    const keys = await this.#rows.keys(where);
    let written = 0;
    for (let start = 0; start < keys.length; start += BATCH_SIZE) {
      const statement = Statement.on(this.#model, this.#backend, runner, this.#rows.withDeleted);
      statement.where(and([keyIn(this.#model, keys.slice(start, start + BATCH_SIZE), 'A write'), where]));
      statement.orderBy(totalOrdering(this.#model, []));
      if (this.#backend.locksRows) statement.builder.setLock('pessimistic_write');
      const entities = await statement.builder.getMany();
      await runner.broadcaster.broadcast('Load', this.#model.metadata, entities);
      await write(entities);
      written += entities.length;
    }
    return written;
  }

  /** Given a key, `save` would change the row that has it. */
  async #insert(runner: QueryRunner, entity: ObjectLiteral, related: Related): Promise<void> {
    const { target, columns } = this.#model.metadata;
    const isWanted = (column: (typeof columns)[number]): boolean =>
      column.isInsert && (column.generationStrategy !== 'increment' || column.getEntityValue(entity) !== undefined);
    const names = columns.filter(isWanted).map((column) => column.propertyPath);
    await runner.manager.createQueryBuilder().insert().into(target, names).values(entity).execute();

    for (const [{ metadata, many }, references] of related) {
      if (metadata.isWithJoinColumn || references.length === 0) continue;
      const link = runner.manager.createQueryBuilder().relation(target, metadata.propertyPath).of(entity);
      await (many ? link.add(references) : link.set(references[0]));
    }
  }

  /** A foreign key's error does not name its column, and a cascade would make up the missing row. */
  async #findRelated(runner: QueryRunner, { relations }: Changes): Promise<Related> {
    const related: Related = new Map();
    for (const [relation, keys] of relations) {
      const found = keys.length > 0 ? await this.#references(runner, asEntityRelation(relation), keys) : [];
      if (found.length < new Set(keys.map(spellKey)).size) throw noSuchRow(relation);
      related.set(asEntityRelation(relation), found);
    }
    return related;
  }

  /** Entities with only the columns that can be referred to, so that a cascade has nothing to write. */
  #references(
    runner: QueryRunner,
    { name, target, metadata }: EntityRelation,
    keys: readonly Key[],
  ): Promise<ObjectLiteral[]> {
    const statement = Statement.on(target, this.#backend, runner).where(keysAre(target, keys, name));
    const links = metadata.isManyToManyNotOwner ? metadata.inverseRelation?.joinColumns : undefined;
    const referring = links ?? (metadata.isManyToMany ? metadata.inverseJoinColumns : metadata.joinColumns);
    const referred = referring.flatMap((column) => column.referencedColumn ?? []);
    return statement.selectIdentity([], target, referred).builder.getMany();
  }

  async #reread(runner: QueryRunner, entity: ObjectLiteral, include: Includes): Promise<ObjectLiteral> {
    const statement = Statement.on(this.#model, this.#backend, runner).where(keyIn(this.#model, [entity], 'create()'));
    const loader = new RelationLoader(this.#model, this.#backend, runner, false);
    loader.join(statement, include);
    const rows = await statement.builder.getMany();
    await loader.finish(rows);
    return rows[0] ?? entity;
  }
}

function assign(entity: ObjectLiteral, { fields }: Changes, related: Related): void {
  for (const [field, value] of fields) columnOf(field).setEntityValue(entity, value);
  for (const [{ metadata, many }, references] of related) {
    metadata.setEntityValue(entity, many ? [...references] : (references[0] ?? null));
  }
}
