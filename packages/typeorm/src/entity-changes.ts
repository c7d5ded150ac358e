import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { keysAre, noSuchRow, spellKey, type Changes, type Key } from '../../query';
import type { Backend } from './backend';
import { asEntityRelation, columnOf, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { readEntities } from './relation-loader';
import { Statement } from './statement';

/** The rows that a write gives each relation. */
export type Related = Map<EntityRelation, ObjectLiteral[]>;

/** Listeners expect whole rows. A foreign key's error names no column, and a cascade would make up a missing row. */
export async function findRelated(
  model: EntityModel,
  { fields, relations }: Changes,
  backend: Backend,
  runner: QueryRunner,
): Promise<Related> {
  const related: Related = new Map();
  const find = async (relation: EntityRelation, keys: readonly Key[], name: string): Promise<void> => {
    const { target } = relation;
    const statement = Statement.on(target, backend, runner).where(keysAre(target, keys, name));
    const rows = keys.length > 0 ? await readEntities(statement, target, new Map()) : [];
    if (rows.length < new Set(keys.map(spellKey)).size) throw noSuchRow({ name });
    related.set(relation, rows);
  };

  for (const [field, value] of fields) {
    const relation = model.relationThrough(columnOf(field));
    if (relation) await find(relation, value === null ? [] : [[value]], field.name);
  }
  for (const [relation, keys] of relations) await find(asEntityRelation(relation), keys, relation.name);
  return related;
}

/** A relation and the column that an entity declares for it are kept in step, whichever is set. */
export function assign(model: EntityModel, entity: ObjectLiteral, { fields }: Changes, related: Related): void {
  for (const [field, value] of fields) {
    const column = columnOf(field);
    // An eager relation that was read with the row would win over its column.
    for (const { metadata } of model.relations) {
      if (metadata.isEager && metadata.joinColumns.includes(column)) replaceRelated(entity, metadata, undefined);
    }
    column.setEntityValue(entity, value);
  }
  for (const [{ metadata, many }, rows] of related) {
    const [row = null] = rows;
    replaceRelated(entity, metadata, many ? [...rows] : row);
    for (const column of metadata.isWithJoinColumn ? metadata.joinColumns : []) {
      if (column.isVirtual || column.propertyName === metadata.propertyName) continue;
      column.setEntityValue(entity, row && column.referencedColumn?.getEntityValue(row));
    }
  }
}
