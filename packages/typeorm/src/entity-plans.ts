// Reads that skip TypeORM's query builder. They make the same entities, and step aside for all that they do not handle.
import type { DataSource, EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import { UNORDERED, type Awaitable, type Condition, type Includes } from '../../query';
import { plansBy, ReadPlan, type Row, type RowColumn, type RowType } from '../../sql';
import type { Backend } from './backend';
import { isListenedTo, throughRunner } from './connections/raw-rows';
import { asEntityRelation, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { readEntities, withEager } from './relation-loader';
import { Statement } from './statement';

/** The types of column whose values every driver of TypeORM leaves as they are. */
const VERBATIM: readonly unknown[] = [String, 'varchar', 'text', 'uuid', 'int', 'integer', 'decimal', 'numeric'];

/** The plan for `model` with `includes`, unless only the query builder can read them. */
export function planOf(model: EntityModel, includes: Includes, backend: Backend): ReadPlan | null {
  return isListenedTo(backend.dataSource) ? null : plainPlanOf(model, includes, backend);
}

/** The entities that meet `where`, in no order, through `runner`. */
export function readWhere(
  model: EntityModel,
  where: Condition,
  include: Includes,
  backend: Backend,
  runner: QueryRunner,
): Awaitable<ObjectLiteral[]> {
  const plan = planOf(model, include, backend);
  if (plan)
    return plan.read({ where, include, orderBy: UNORDERED, offset: 0, limit: undefined }, throughRunner(runner));
  return readEntities(Statement.on(model, backend, runner).where(where), model, include);
}

const plainPlanOf = plansBy((model: EntityModel, includes, { dataSource, dialect }: Backend) => {
  const all = allIncluded(includes, [], model);
  return isPlain(model, all, dataSource)
    ? new ReadPlan(model, all, dialect, (of: EntityModel) => rowTypeOf(of, dataSource))
    : null;
});

function allIncluded(includes: Includes, path: readonly EntityRelation[], root: EntityModel): Includes {
  const own = withEager(includes, path, root);
  return new Map(Array.from(own, ([relation, below]) => [relation, allIncluded(below, [...path, relation], root)]));
}

function isPlain(model: EntityModel, includes: Includes, dataSource: DataSource): boolean {
  const isLoadable = ([relation, below]: [unknown, Includes]): boolean => {
    const { target, many } = relation as EntityRelation;
    return isPlain(target, below, dataSource) && (!many || isMatchable(model, relation as EntityRelation, dataSource));
  };
  return hasPlainRows(model.metadata, dataSource) && [...includes].every(isLoadable);
}

function hasPlainRows(metadata: EntityMetadata, { driver, options }: DataSource): boolean {
  const { tableType, primaryColumns, columns, lazyRelations, relationIds, afterLoadListeners } = metadata;
  // TypeORM 0.3 has these.
  const { relationCounts = [] } = metadata as { relationCounts?: unknown[] };
  const isSelectedByFunction = ({ type, query }: (typeof columns)[number]): boolean =>
    query !== undefined ||
    driver.spatialTypes.includes(type) ||
    (type === 'jsonb' && options.type === 'better-sqlite3');
  return (
    tableType === 'regular' &&
    !metadata.discriminatorColumn &&
    [lazyRelations, relationIds, relationCounts, afterLoadListeners].every(({ length }) => length === 0) &&
    primaryColumns.every(({ isSelect, isVirtual, relationMetadata }) => isSelect && !isVirtual && !relationMetadata) &&
    !columns.some(isSelectedByFunction)
  );
}

/** The rows of a list are given to their parent in JavaScript, which knows no collation. */
function isMatchable({ fields }: EntityModel, { hops: [hop] }: EntityRelation, { options }: DataSource): boolean {
  return (hop?.pairs ?? []).every(([from]) => {
    const field = fields.find(({ columnName }) => columnName === from);
    if (!field || field.hidden === true || field.toStored || field.column.collation) return false;
    const mindsCase = options.type === 'postgres' || options.type === 'better-sqlite3';
    return (
      /^(integer|bigint|uuid)$/.test(field.type) ||
      (mindsCase && /^(text|varchar|character varying)$/.test(field.storedType))
    );
  });
}

function rowTypeOf({ metadata, fields }: EntityModel, { driver }: DataSource): RowType {
  const columns = fields.flatMap((field): RowColumn[] => {
    const { column } = field;
    const isNamed = !column.embeddedMetadata && field.name === column.propertyName;
    const store = isNamed ? undefined : column.setEntityValue.bind(column);
    const isVerbatim = !column.transformer && VERBATIM.includes(column.type);
    const decode: RowColumn['decode'] = isVerbatim
      ? (raw) => raw
      : (raw): unknown => driver.prepareHydratedValue(raw, column);
    return field.hidden ? [] : [{ field, store, decode }];
  });
  return {
    columns,
    newRow: () => metadata.create(undefined, { fromDeserializer: true }) as Row,
    attach(row, relation, related) {
      const { metadata: held } = asEntityRelation(relation);
      // TypeORM's own setter is slow, so it is kept for where it does more than assign.
      if (!held.embeddedMetadata && (relation.many || row[held.propertyName] === undefined))
        row[held.propertyName] = related;
      else if (relation.many) replaceRelated(row, held, related);
      else held.setEntityValue(row, related);
    },
  };
}
