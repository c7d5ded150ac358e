// A fast path for reads that skips TypeORM's query builder. It builds the same entities, and falls back to the query
// builder for anything it does not support.
import type { DataSource, EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import { UNORDERED, type Awaitable, type Condition, type Includes } from '../../query';
import { memoizePlans, ReadPlan, type Row, type RowColumn, type RowType } from '../../sql';
import type { Backend } from './backend';
import type { ColumnMetadata } from './column-type';
import { hasReadSubscribers, throughRunner } from './connections/raw-rows';
import { asEntityRelation, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { readEntities, withEager } from './relation-loader';
import { Statement } from './statement';

/** The column types whose values no TypeORM driver converts. */
const VERBATIM: readonly unknown[] = [String, 'varchar', 'text', 'uuid', 'int', 'integer', 'decimal', 'numeric'];

/** Returns the read plan for `model` with `includes`, or null if the query builder is needed. */
export function planOf(model: EntityModel, includes: Includes, backend: Backend): ReadPlan | null {
  return hasReadSubscribers(backend.dataSource) ? null : plainPlanOf(model, includes, backend);
}

/** Reads the entities that match `where` through `runner`, in no particular order. */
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

const plainPlanOf = memoizePlans((model: EntityModel, includes, { dataSource, dialect }: Backend) => {
  const all = allIncluded(includes, [], model);
  return isPlain(model, all, dataSource)
    ? new ReadPlan(model, all, dialect, (of: EntityModel) => rowTypeOf(of, dataSource))
    : null;
});

function allIncluded(includes: Includes, path: readonly EntityRelation[], root: EntityModel): Includes {
  const own = withEager(includes, path, root);
  return new Map(Array.from(own, ([relation, nested]) => [relation, allIncluded(nested, [...path, relation], root)]));
}

function isPlain(model: EntityModel, includes: Includes, dataSource: DataSource): boolean {
  const isLoadable = ([relation, nested]: [unknown, Includes]): boolean => {
    const { target, many } = relation as EntityRelation;
    return isPlain(target, nested, dataSource) && (!many || isMatchable(model, relation as EntityRelation, dataSource));
  };
  return hasPlainRows(model.metadata, dataSource) && [...includes].every(isLoadable);
}

function hasPlainRows(metadata: EntityMetadata, dataSource: DataSource): boolean {
  const { tableType, primaryColumns, columns, lazyRelations, relationIds, afterLoadListeners } = metadata;
  // Only TypeORM 0.3 has relation counts.
  const { relationCounts = [] } = metadata as { relationCounts?: unknown[] };
  return (
    // The query builder would also merge the identical rows of a view.
    (tableType === 'regular' || tableType === 'view') &&
    !metadata.discriminatorColumn &&
    [lazyRelations, relationIds, relationCounts, afterLoadListeners].every(({ length }) => length === 0) &&
    primaryColumns.every(({ isSelect, isVirtual, relationMetadata }) => isSelect && !isVirtual && !relationMetadata) &&
    !columns.some((column) => column.query !== undefined || isConvertedInSql(column, dataSource))
  );
}

/** Whether TypeORM passes the values of `column` through a SQL function, to read and to write them. */
export function isConvertedInSql({ type }: ColumnMetadata, { driver, options }: DataSource): boolean {
  return driver.spatialTypes.includes(type) || (type === 'jsonb' && options.type === 'better-sqlite3');
}

/** Whether related rows can be matched to their parents in JavaScript, which does not apply collations. */
function isMatchable({ fields }: EntityModel, { hops: [hop] }: EntityRelation, { options }: DataSource): boolean {
  return (hop?.pairs ?? []).every(([from]) => {
    const field = fields.find(({ columnName }) => columnName === from);
    if (!field || field.hidden === true || field.toStored || field.column.collation) return false;
    const isCaseSensitive = options.type === 'postgres' || options.type === 'better-sqlite3';
    return (
      /^(integer|bigint|uuid)$/.test(field.type) ||
      (isCaseSensitive && /^(text|varchar|character varying)$/.test(field.storedType))
    );
  });
}

export function rowTypeOf({ metadata, fields }: EntityModel, { driver }: DataSource): RowType {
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
      // TypeORM's setter is slow, so it is only used where a plain assignment is not enough.
      if (!held.embeddedMetadata && (relation.many || row[held.propertyName] === undefined))
        row[held.propertyName] = related;
      else if (relation.many) replaceRelated(row, held, related);
      else held.setEntityValue(row, related);
    },
  };
}
