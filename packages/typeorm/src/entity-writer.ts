import type { ObjectLiteral, QueryRunner } from 'typeorm';
import {
  and,
  ImproperlyConfigured,
  keyIn,
  notUnique,
  totalOrdering,
  type Changes,
  type Condition,
  type Includes,
  type Key,
  type Write,
} from '../../query';
import { translateConstraintError } from '../../sql';
import { driverErrorOf, type Backend } from './backend';
import { BulkWriter } from './bulk-writer';
import { assign, findRelated, type Related } from './entity-changes';
import type { EntityModel } from './entity-model';
import { readWhere } from './entity-plans';
import { readEntities } from './relation-loader';
import { Statement } from './statement';

/** `save` compares every entity that it is given with every entity that it reads, so large batches are slow. */
const BATCH_SIZE = 200;

type Action = 'create' | 'update' | 'delete';

/** The rows that a write may affect. */
interface Rows {
  readonly model: EntityModel;
  readonly withDeleted: boolean;
  /** Whether they are filtered by their own condition, in addition to the write's. */
  readonly isNarrowed: boolean;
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
    const { metadata } = this.#model;
    return this.#write('create', async (runner) => {
      const related = await findRelated(this.#model, changes, this.#backend, runner);
      const entity = metadata.create(runner) as ObjectLiteral;
      assign(this.#model, entity, changes, related);
      // If the key is set, `save` would update the existing row with that key.
      if (!metadata.hasId(entity)) await runner.manager.save(metadata.target, entity);
      else if (metadata.treeType) await this.#insertInTree(runner, entity);
      else await this.#insert(runner, entity, related);

      const [stored] = await readWhere(
        this.#model,
        keyIn(this.#model, [entity], 'create()'),
        include,
        this.#backend,
        runner,
      );
      return stored ?? entity;
    });
  }

  update(where: Condition, changes: Changes): Promise<number> {
    return this.#write('update', async (runner) => {
      const related = await findRelated(this.#model, changes, this.#backend, runner);
      const keyChange = [...related.keys()].find(
        ({ metadata }) => metadata.isWithJoinColumn && metadata.joinColumns.some((column) => column.isPrimary),
      );
      if (keyChange)
        throw new ImproperlyConfigured(`update() cannot set "${keyChange.name}", which is part of the primary key.`);

      return this.#eachBatch(runner, 'update', where, async (entities) => {
        await this.#releaseOneToOne(runner, entities, related);
        for (const entity of entities) assign(this.#model, entity, changes, related);
        await runner.manager.save(this.#model.metadata.target, entities);
      });
    });
  }

  delete(where: Condition): Promise<number> {
    const { target, deleteDateColumn } = this.#model.metadata;
    return this.#write('delete', (runner) =>
      this.#eachBatch(runner, 'delete', where, (entities) =>
        deleteDateColumn ? runner.manager.softRemove(target, entities) : runner.manager.remove(target, entities),
      ),
    );
  }

  saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    const createOne = (changes: Changes): Promise<ObjectLiteral> => this.create(changes, new Map());
    return this.#write('update', (runner) =>
      new BulkWriter(this.#model, this.#backend, runner, createOne).saveAll(writes, wantsKeys),
    );
  }

  /** Locks the rows that match `where` until the current transaction ends. */
  async lock(runner: QueryRunner, where: Condition, action: Action): Promise<ObjectLiteral[]> {
    const statement = this.#statement(runner, where).selectIdentity([], this.#model);
    const clause = this.#backend.dialect.locks?.[action === 'delete' ? 'delete' : 'update'];
    if (clause) statement.builder.setLock(clause === 'FOR UPDATE' ? 'pessimistic_write' : 'for_no_key_update');
    return statement.builder.getMany();
  }

  async #write<Result>(action: Action, work: (runner: QueryRunner) => Promise<Result>): Promise<Result> {
    if (this.#model.metadata.tableType === 'view') {
      throw new ImproperlyConfigured(`${action}() cannot write to ${this.#model.name}, which is a database view.`);
    }
    try {
      return await this.#backend.write(this.#model, action === 'delete', work);
    } catch (error) {
      throw translateConstraintError(error, driverErrorOf(error), this.#model, action === 'delete');
    }
  }

  /** Locks each batch before it rechecks `where` and reads the rows, so that no concurrent change is lost. */
  async #eachBatch(
    runner: QueryRunner,
    action: Action,
    where: Condition,
    write: (entities: ObjectLiteral[]) => Promise<unknown>,
  ): Promise<number> {
    const keys = await this.#rows.keys(where);
    // Deletes in reverse order, because a row that references another in its table is usually the newer one.
    if (action === 'delete') keys.reverse();
    let written = 0;
    for (let start = 0; start < keys.length; start += BATCH_SIZE) {
      let batch = and([keyIn(this.#model, keys.slice(start, start + BATCH_SIZE), 'A write'), where]);
      if (this.#backend.dialect.locks) await this.lock(runner, batch, action);
      if (this.#rows.isNarrowed) batch = keyIn(this.#model, await this.#rows.keys(batch), 'A write');
      const entities = await readEntities(this.#statement(runner, batch), this.#model, new Map());
      await this.#checkFindable(runner, entities);
      await write(entities);
      written += entities.length;
    }
    return written;
  }

  #statement(runner: QueryRunner, where: Condition): Statement {
    const statement = Statement.on(this.#model, this.#backend, runner, this.#rows.withDeleted).where(where);
    statement.orderBy(totalOrdering(this.#model, []));
    return statement;
  }

  /** Throws if a key has sub-millisecond precision. `save` cannot find such a row, and would insert a new one. */
  async #checkFindable(runner: QueryRunner, entities: ObjectLiteral[]): Promise<void> {
    const { key, metadata, name } = this.#model;
    if (entities.length === 0 || !key.some((field) => field.type === 'instant')) return;
    const ids = entities.map((entity) => metadata.getEntityIdMap(entity));
    const found = await runner.manager
      .createQueryBuilder(metadata.target, 'root')
      .withDeleted()
      .whereInIds(ids)
      .getCount();
    if (found >= entities.length) return;
    throw new ImproperlyConfigured(`TypeORM cannot write a ${name} whose key is finer than a millisecond.`, {
      cure: 'Give the column `precision: 3`.',
    });
  }

  async #insert(runner: QueryRunner, entity: ObjectLiteral, related: Related): Promise<void> {
    const { target, columns } = this.#model.metadata;
    const names = columns.filter(
      (column) => column.isInsert && (column.generationStrategy !== 'increment' || column.isPrimary),
    );
    const insert = runner.manager.createQueryBuilder().insert();
    await insert
      .into(
        target,
        names.map((column) => column.propertyPath),
      )
      .values(entity)
      .execute();

    for (const [{ metadata, many }, rows] of related) {
      if (metadata.isWithJoinColumn || rows.length === 0) continue;
      const link = runner.manager.createQueryBuilder().relation(target, metadata.propertyPath).of(entity);
      await (many ? link.add(rows) : link.set(rows[0]));
    }
  }

  /** Uses `save`, because only it maintains the paths of a tree entity. */
  async #insertInTree(runner: QueryRunner, entity: ObjectLiteral): Promise<void> {
    const taken = Statement.on(this.#model, this.#backend, runner, true).where(
      keyIn(this.#model, [entity], 'create()'),
    );
    if ((await taken.builder.getCount()) > 0)
      throw notUnique(
        this.#model,
        this.#model.key.map(({ name }) => name),
      );
    await runner.manager.save(this.#model.metadata.target, entity);
  }

  /** Unlinks the old row of a one-to-one relation first. `save` would violate the unique constraint otherwise. */
  async #releaseOneToOne(runner: QueryRunner, entities: ObjectLiteral[], related: Related): Promise<void> {
    for (const [{ metadata }, rows] of related) {
      if (!metadata.isOneToOneNotOwner || rows.length === 0 || entities.length === 0) continue;
      const link = runner.manager.createQueryBuilder().relation(this.#model.metadata.target, metadata.propertyPath);
      if (metadata.inverseRelation?.isNullable) await link.of(entities).set(null);
    }
  }
}
