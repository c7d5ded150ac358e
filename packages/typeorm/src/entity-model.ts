import type { DataSource, EntityMetadata, ObjectLiteral } from 'typeorm';
import { memoizeWeak, SEPARATOR, type Field, type OrderTerm, type Relation } from '../../query';
import type { ConstraintNames, SqlField, SqlModel, SqlRelation, SqlWriter } from '../../sql';
import { capacityOf } from './column-capacity';
import { columnType, itemType, storedType, type ColumnMetadata } from './column-type';
import { hopsOf, offsetOf, visibleRows } from './entity-storage';

type RelationMetadata = EntityMetadata['relations'][number];

export interface EntityField extends SqlField {
  readonly column: ColumnMetadata;
}

export interface EntityRelation extends SqlRelation {
  readonly metadata: RelationMetadata;
  readonly target: EntityModel;
}

/** The model of an entity, built from TypeORM's metadata. */
export class EntityModel implements SqlModel, ConstraintNames {
  readonly name: string;
  readonly table: readonly string[];
  readonly key: readonly EntityField[];
  readonly ordering: readonly string[];
  /** A database view has no primary key to break ties in an ordering, so all its non-JSON columns are used. */
  readonly tieBreakers: readonly OrderTerm[];
  readonly unique: readonly (readonly string[])[];
  readonly rowClass?: new () => object;
  readonly fields: readonly EntityField[];
  readonly relations: readonly EntityRelation[];
  readonly #members: ReadonlyMap<string, EntityField | EntityRelation>;

  static readonly of = memoizeWeak(
    (metadata: EntityMetadata, dataSource: DataSource) => new EntityModel(metadata, dataSource),
  );

  private constructor(
    readonly metadata: EntityMetadata,
    dataSource: DataSource,
  ) {
    this.name = metadata.name;
    this.table = metadata.tablePath.split('.');
    this.fields = metadata.columns.filter((column) => !column.isVirtual).map((column) => fieldOf(column, dataSource));
    this.relations = metadata.relations.map((relation) => relationOf(relation, dataSource));
    this.key = metadata.primaryColumns.flatMap((column) => this.fields.filter((field) => field.column === column));
    this.ordering = Object.entries(metadata.orderBy ?? {}).map(([propertyPath, order]) => {
      const direction = typeof order === 'string' ? order : order.order;
      return (direction.toUpperCase() === 'DESC' ? '-' : '') + nameOf(propertyPath).name;
    });
    const indices = metadata.indices.filter((index) => index.isUnique && !index.where);
    const unique = [metadata.primaryColumns, ...[...metadata.uniques, ...indices].map(({ columns }) => columns)];
    this.unique = unique.map((columns) => [...new Set(columns.map((column) => this.nameOfColumn(column)))]);
    if (typeof metadata.target === 'function') this.rowClass = metadata.target as new () => object;
    const sortable = this.key.length > 0 ? [] : this.fields.filter((field) => field.type !== 'json');
    this.tieBreakers = sortable.map((field) => ({ relations: [], field, descending: false }));
    this.#members = new Map([...this.fields, ...this.relations].map((member) => [member.name, member]));
  }

  member(name: string): EntityField | EntityRelation | undefined {
    return this.#members.get(name);
  }

  memberNames(): string[] {
    return [...this.#members.keys()];
  }

  /** Returns the relation whose only join column is `column`, if that references the target's whole primary key. */
  relationThrough(column: ColumnMetadata): EntityRelation | undefined {
    return this.relations.find(({ metadata, target }) => {
      const isSole = metadata.joinColumns.length === 1 && metadata.joinColumns[0] === column;
      return isSole && target.key.length === 1 && column.referencedColumn?.isPrimary;
    });
  }

  visible(sql: SqlWriter, alias: string): string[] {
    return visibleRows(this.metadata, true)?.(sql, alias) ?? [];
  }

  memberOfColumn(columnName: string): string | undefined {
    const column = this.metadata.columns.find(({ databaseName }) => databaseName === columnName);
    return column && this.nameOfColumn(column);
  }

  columnsOfConstraint(name: string): string[] | undefined {
    const { primaryColumns, uniques, indices } = this.metadata;
    const columns =
      name === 'PRIMARY'
        ? primaryColumns
        : [...uniques, ...indices].find((candidate) => candidate.name === name)?.columns;
    return columns?.map(({ databaseName }) => databaseName);
  }

  /** Returns the name of the member that is stored in `column`. */
  nameOfColumn(column: ColumnMetadata): string {
    return nameOf((column.isVirtual && column.relationMetadata ? column.relationMetadata : column).propertyPath).name;
  }
}

/** The cast is safe, because every field and relation in an entity query comes from an `EntityModel`. */
export function columnOf(field: Field): ColumnMetadata {
  return (field as EntityField).column;
}

export function asEntityRelation(relation: Relation): EntityRelation {
  return relation as EntityRelation;
}

/** Clears the property first, because TypeORM's setter merges into an existing object. */
export function replaceRelated(entity: ObjectLiteral, relation: RelationMetadata, value: unknown): void {
  const { embeddedMetadata, isLazy, propertyName } = relation;
  if (!embeddedMetadata) entity[isLazy ? `__${propertyName}__` : propertyName] = undefined;
  relation.setEntityValue(entity, value);
}

function fieldOf(column: ColumnMetadata, dataSource: DataSource): EntityField {
  const transformers = [column.transformer ?? []].flat();
  const toStored = (value: unknown): unknown => transformers.reduce<unknown>((stored, step) => step.to(stored), value);
  const type = columnType(column, dataSource);
  return {
    kind: 'field',
    ...nameOf(column.propertyPath),
    column,
    columnName: column.databaseName,
    storedType: storedType(column, dataSource),
    offset: offsetOf(dataSource),
    expression: column.query,
    type,
    ...capacityOf(column, type, dataSource),
    untyped: storedType(column, dataSource) === '',
    nullable: column.isNullable || column.isVirtualProperty || column.entityMetadata.tableType === 'view',
    choices: column.isArray || column.type === 'set' ? undefined : column.enum?.map(String),
    items: itemsOf(column, dataSource),
    hasDefault: column.default !== undefined,
    defaultValue: typeof column.default === 'function' || transformers.length > 0 ? undefined : column.default,
    generated: isGenerated(column),
    tracksWrites: column.isVersion || column.isUpdateDate,
    hidden: !column.isSelect,
    toStored: transformers.length > 0 ? toStored : undefined,
  };
}

function itemsOf(column: ColumnMetadata, dataSource: DataSource): Field['items'] {
  const type = itemType(column, dataSource);
  // These two types are stored as comma-separated text.
  if (column.type === 'simple-array' || column.type === 'set')
    return { type: 'text', choices: column.enum?.map(String), pattern: '[^,]*' };
  return type && { type, choices: column.enum?.map(String), ...capacityOf(column, type, dataSource) };
}

function isGenerated(column: ColumnMetadata): boolean {
  const isAutoManaged = column.isCreateDate || column.isUpdateDate || column.isDeleteDate || column.isVersion;
  const isDerived = column.isVirtualProperty || column.isDiscriminator || column.asExpression !== undefined;
  return column.isGenerated || isAutoManaged || isDerived || !(column.isInsert || column.isUpdate);
}

function relationOf(metadata: RelationMetadata, dataSource: DataSource): EntityRelation {
  const isReferredTo = metadata.isOneToMany || metadata.isOneToOneNotOwner;
  return {
    kind: 'relation',
    ...nameOf(metadata.propertyPath),
    metadata,
    hops: hopsOf(metadata),
    many: metadata.isOneToMany || metadata.isManyToMany,
    nullable: !metadata.isOwning || metadata.joinColumns.every((column) => column.isNullable),
    shared: metadata.isManyToOne || metadata.isManyToMany,
    backReference: isReferredTo ? nameOf(metadata.inverseSidePropertyPath).name : undefined,
    heldIn: metadata.isManyToMany
      ? []
      : metadata.joinColumns.flatMap((column) => (column.isVirtual ? [] : nameOf(column.propertyPath).name)),
    read: metadata.isLazy ? (row): unknown => metadata.getEntityValue(row) : undefined,
    get target() {
      return EntityModel.of(metadata.inverseEntityMetadata, dataSource);
    },
  };
}

function nameOf(propertyPath: string): { name: string; path: string[] } {
  const path = propertyPath.split('.');
  return { name: path.join(SEPARATOR), path };
}
