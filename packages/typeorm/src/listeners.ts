// Tells which writes need TypeORM's `save` or `remove`, because they do more than write columns.
import type { DataSource, EntityMetadata, EntitySubscriberInterface, ObjectLiteral } from 'typeorm';
import { memoizeWeak } from '../../query';
import type { WriteAction } from '../../sql';
import { isConvertedInSql } from './entity-plans';

const EVENTS = {
  insert: ['beforeInsert', 'afterInsert'],
  update: ['beforeUpdate', 'afterUpdate'],
  delete: ['beforeRemove', 'afterRemove', 'beforeSoftRemove', 'afterSoftRemove'],
} as const;

export function needsEntities(metadata: EntityMetadata, action: WriteAction, dataSource: DataSource): boolean {
  if (metadata.isJunction) return false;
  return (
    EVENTS[action].some((event) => metadata[`${event}Listeners`].length > 0) ||
    hasSubscribers(metadata, action, dataSource) ||
    (action === 'delete' && metadata.deleteDateColumn !== undefined) ||
    hasOwnLogic(metadata, dataSource)
  );
}

/** An app can add a subscriber at any time, so the answer is not kept. */
export function hasSubscribers({ target }: EntityMetadata, action: WriteAction, { subscribers }: DataSource): boolean {
  const listensTo = (subscriber: EntitySubscriberInterface): boolean => {
    const wanted: unknown = subscriber.listenTo?.() ?? Object;
    const isBaseClass = typeof wanted === 'function' && Object.prototype.isPrototypeOf.call(wanted, target as object);
    return wanted === Object || wanted === target || isBaseClass;
  };
  return subscribers.some((subscriber) => EVENTS[action].some((event) => event in subscriber) && listensTo(subscriber));
}

/** Whether the entity is a tree, inherits, has setters or converted columns, or cascades to eager or initial rows. */
const hasOwnLogic = memoizeWeak((metadata: EntityMetadata, dataSource: DataSource): boolean => {
  const { treeType, discriminatorColumn, columns, relations } = metadata;
  const entity = metadata.create() as ObjectLiteral;
  const cascades = relations.filter(
    (relation) =>
      relation.isCascadeInsert || relation.isCascadeUpdate || relation.isCascadeRemove || relation.isCascadeSoftRemove,
  );
  return (
    Boolean(treeType ?? discriminatorColumn) ||
    cascades.some((relation) => relation.isEager || [relation.getEntityValue(entity) ?? []].flat().length > 0) ||
    columns.some((column) => isConvertedInSql(column, dataSource)) ||
    columns.some(
      ({ isVirtual, embeddedMetadata, propertyName }) =>
        !isVirtual && hasSetter((embeddedMetadata?.create() ?? entity) as object, propertyName),
    )
  );
});

function hasSetter(object: object | null, name: string): boolean {
  if (object === null) return false;
  const descriptor = Object.getOwnPropertyDescriptor(object, name);
  return descriptor ? 'set' in descriptor : hasSetter(Object.getPrototypeOf(object) as object | null, name);
}
