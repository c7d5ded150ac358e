import { randomUUID } from 'node:crypto';
import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { keysAre, readMember, serializeKey, type Changes, type Key, type Write } from '../../query';
import { chunk } from '../../sql';
import type { Backend } from './backend';
import type { ColumnMetadata } from './column-type';
import { assign, findRelatedOfAll, type Related } from './entity-changes';
import { columnOf, type EntityModel } from './entity-model';
import { readEntities } from './relation-loader';
import { Statement } from './statement';

/** Batch limits. They are well below each database's, and the cost of `save` is quadratic in the number of entities. */
const MAX_PARAMETERS = 2000;
const MAX_ENTITIES = 200;

interface Prepared extends Write {
  readonly related: Related;
}

/**
 * Writes many rows in few statements. Falls back to `save` if TypeORM has work to do for each row, such as calling a
 * listener or linking a to-many relation.
 */
export class BulkWriter {
  constructor(
    private readonly model: EntityModel,
    private readonly backend: Backend,
    private readonly runner: QueryRunner,
    /** Inserts a row that has an explicit key. `save` would overwrite an existing row with that key. */
    private readonly createOne: (changes: Changes) => Promise<ObjectLiteral>,
  ) {}

  async saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    const related = await findRelatedOfAll(
      this.model,
      writes.map(({ changes }) => changes),
      this.backend,
      this.runner,
    );
    const all = writes.map((write, index) => ({ ...write, related: related[index] ?? (new Map() as Related) }));
    const isPlain = this.#isPlain(all);
    const size = isPlain ? Math.ceil(MAX_PARAMETERS / this.model.metadata.columns.length) : MAX_ENTITIES;
    const keys = writes.flatMap(({ key }) => (key ? [key] : []));
    // Updates run first, because they may free a unique value that a new row needs.
    for (const batch of chunk(
      all.filter(({ key }) => key),
      size,
    ))
      await (isPlain && this.model.key.length === 1 ? this.#updateByCase(batch) : this.#updateBySave(batch));
    for (const batch of chunk(
      all.filter(({ key }) => !key),
      size,
    ))
      keys.push(...(await (isPlain && !wantsKeys ? this.#insert(batch) : this.#createBySave(batch))));
    return keys;
  }

  #isPlain(writes: readonly Prepared[]): boolean {
    const { listeners, treeType, columns } = this.model.metadata;
    const { subscribers, driver } = this.backend.dataSource;
    const hasListeners = subscribers.length > 0 || listeners.some(({ type }) => type !== 'after-load');
    const hasLinks = writes.some(({ related }) =>
      [...related.keys()].some(({ metadata }) => !metadata.isWithJoinColumn),
    );
    return !hasListeners && !hasLinks && !treeType && !columns.some(({ type }) => driver.spatialTypes.includes(type));
  }

  /** Builds the INSERT itself, because TypeORM's builder would double the time of an import, and inlines numbers. */
  async #insert(writes: readonly Prepared[]): Promise<Key[]> {
    const { driver } = this.backend.dataSource;
    const { metadata } = this.model;
    const columns = metadata.columns.filter(
      ({ isInsert, isVirtualProperty, generationStrategy }) =>
        isInsert && !isVirtualProperty && (generationStrategy ?? 'uuid') === 'uuid',
    );
    const parameters: unknown[] = [];
    const valueSql = (entity: ObjectLiteral, column: ColumnMetadata): string => {
      const given: unknown = column.getEntityValue(entity);
      const value: unknown = driver.preparePersistentValue(
        given === undefined ? this.#generatedValue(column) : given,
        column,
      );
      if (value !== undefined) return driver.createParameter('', parameters.push(value) - 1);
      return driver.options.type === 'better-sqlite3' ? (driver.normalizeDefault(column) ?? 'NULL') : 'DEFAULT';
    };
    const rows = writes.map((write) => {
      const entity = this.#entityOf(write);
      return `(${columns.map((column) => valueSql(entity, column)).join(', ')})`;
    });
    const [table, names] = [metadata.tablePath.split('.'), columns.map(({ databaseName }) => databaseName)].map(
      (parts) => parts.map((part) => driver.escape(part)),
    );
    await this.runner.query(
      `INSERT INTO ${String(table?.join('.'))} (${String(names?.join(', '))}) VALUES ${rows.join(', ')}`,
      parameters,
    );
    return [];
  }

  /** Returns the value that TypeORM itself, not the database, generates for a new row. */
  #generatedValue({ isVersion, isDiscriminator, generationStrategy }: ColumnMetadata): unknown {
    if (isDiscriminator) return this.model.metadata.discriminatorValue;
    if (generationStrategy === 'uuid' && !this.backend.dataSource.driver.isUUIDGenerationSupported())
      return randomUUID();
    return isVersion ? 1 : undefined;
  }

  async #createBySave(writes: readonly Prepared[]): Promise<Key[]> {
    const { metadata, key } = this.model;
    const [keyless, keyed]: [ObjectLiteral[], ObjectLiteral[]] = [[], []];
    for (const write of writes) {
      const entity = this.#entityOf(write);
      if (metadata.hasId(entity)) keyed.push(await this.createOne(write.changes));
      else keyless.push(entity);
    }
    await this.runner.manager.save(metadata.target, keyless);
    return [...keyed, ...keyless].map((entity) => key.map((field) => readMember(entity, field)));
  }

  async #updateBySave(writes: readonly Prepared[]): Promise<void> {
    const { model, backend, runner } = this;
    const byKey = new Map(writes.map((write) => [serializeKey(write.key ?? []), write]));
    const statement = Statement.on(model, backend, runner, true).where(
      keysAre(
        model,
        writes.map(({ key = [] }) => key),
        'A write',
      ),
    );
    const entities = await readEntities(statement, model, new Map());
    for (const entity of entities) {
      const write = byKey.get(serializeKey(model.key.map((field) => readMember(entity, field))));
      if (write) assign(model, entity, write.changes, write.related);
    }
    await runner.manager.save(model.metadata.target, entities);
  }

  /** Updates all rows in one statement, with a CASE on the key. TypeORM sets the version and update date columns. */
  async #updateByCase(writes: readonly Prepared[]): Promise<void> {
    const { driver } = this.backend.dataSource;
    const {
      target,
      primaryColumns: [primary],
    } = this.model.metadata;
    if (!primary) return;
    const parameters: Record<string, unknown> = {};
    let count = 0;
    const bind = (column: ColumnMetadata, value: unknown): string => {
      parameters[`p${String(++count)}`] = driver.preparePersistentValue(value, column);
      return `:p${String(count)}`;
    };
    const cases = new Map<ColumnMetadata, string>();
    const keys = writes.map(({ key = [], changes, related }) => {
      const [placeholder, values] = [
        bind(primary, key[0]),
        Array.from(changes.fields, ([field, value]) => [columnOf(field), value] as const),
      ];
      for (const [{ metadata }, [row]] of related)
        for (const column of metadata.joinColumns)
          values.push([column, row ? column.referencedColumn?.getEntityValue(row) : null]);
      for (const [column, value] of new Map(values))
        cases.set(column, `${cases.get(column) ?? ''} WHEN ${placeholder} THEN ${bind(column, value)}`);
      return placeholder;
    });
    const [keyName, assignments] = [driver.escape(primary.databaseName), {}];
    for (const [column, whens] of cases)
      if (column.isUpdate)
        column.setEntityValue(
          assignments,
          () => `CASE ${keyName}${whens} ELSE ${driver.escape(column.databaseName)} END`,
        );
    if (Object.keys(assignments).length === 0) return;
    const builder = this.runner.manager.createQueryBuilder().update(target).set(assignments);
    await builder
      .where(`${keyName} IN (${keys.join(', ')})`, parameters)
      .updateEntity(false)
      .callListeners(false)
      .execute();
  }

  #entityOf({ changes, related }: Prepared): ObjectLiteral {
    const entity = this.model.metadata.create(this.runner) as ObjectLiteral;
    assign(this.model, entity, changes, related);
    return entity;
  }
}
