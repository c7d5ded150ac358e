import type { ObjectLiteral, QueryRunner } from 'typeorm';
import {
  keysAre,
  NO_INCLUDES,
  noSuchRow,
  readMember,
  serializeKeyOf,
  valueAfter,
  type Changes,
  type Key,
} from '../../query';
import type { Backend } from './backend';
import { asEntityRelation, columnOf, replaceRelated, type EntityModel, type EntityRelation } from './entity-model';
import { readWhere } from './entity-plans';

/** The related rows that a write assigns to each relation. */
export type Related = Map<EntityRelation, ObjectLiteral[]>;

/**
 * Loads the related rows of a write. Listeners expect full entities, a foreign key error does not name the column, and
 * a cascade would insert a missing row.
 */
export async function findRelated(
  model: EntityModel,
  changes: Changes,
  backend: Backend,
  runner: QueryRunner,
): Promise<Related> {
  return (await findRelatedOfAll(model, [changes], backend, runner))[0] ?? new Map();
}

/** Loads the related rows of several writes, with one query per relation. */
export async function findRelatedOfAll(
  model: EntityModel,
  all: readonly Changes[],
  backend: Backend,
  runner: QueryRunner,
): Promise<Related[]> {
  const wanted = all.map((changes) => referencesIn(model, changes));
  const found = new Map<EntityRelation, Map<string, ObjectLiteral>>();
  for (const relation of new Set(wanted.flat().map((reference) => reference.relation))) {
    const { target, name } = relation;
    const keys = wanted.flat().flatMap((reference) => (reference.relation === relation ? reference.keys : []));
    const distinct = [...new Map(keys.map((key) => [serializeKeyOf(target.key, key), key])).values()];
    const rows =
      keys.length > 0 ? await readWhere(target, keysAre(target, distinct, name), NO_INCLUDES, backend, runner) : [];
    found.set(
      relation,
      new Map(
        rows.map((row) => [
          serializeKeyOf(
            target.key,
            target.key.map((field) => readMember(row, field)),
          ),
          row,
        ]),
      ),
    );
  }
  const rowsOf = ({ relation, keys, name }: Reference): [EntityRelation, ObjectLiteral[]] => {
    const rows = new Set(keys.map((key) => found.get(relation)?.get(serializeKeyOf(relation.target.key, key))));
    if (rows.has(undefined)) throw noSuchRow({ name });
    return [relation, [...rows] as ObjectLiteral[]];
  };
  return wanted.map((references) => new Map(references.map(rowsOf)));
}

interface Reference {
  readonly relation: EntityRelation;
  readonly keys: readonly Key[];
  /** The member that was set: the relation, or its foreign key column if the entity declares one. */
  readonly name: string;
}

function referencesIn(model: EntityModel, { fields, relations }: Changes): Reference[] {
  const references: Reference[] = [];
  for (const [field, value] of fields) {
    const relation = model.relationThrough(columnOf(field));
    if (relation) references.push({ relation, keys: value === null ? [] : [[value]], name: field.name });
  }
  for (const [relation, keys] of relations)
    references.push({ relation: asEntityRelation(relation), keys, name: relation.name });
  return references;
}

/** Applies changes to `entity`. Keeps a relation and its foreign key column in sync, whichever of them is set. */
export function assign(model: EntityModel, entity: ObjectLiteral, { fields }: Changes, related: Related): void {
  for (const [field, value] of fields) {
    const column = columnOf(field);
    // A loaded eager relation would override its foreign key column on save.
    for (const { metadata } of model.relations) {
      if (metadata.isEager && metadata.joinColumns.includes(column)) replaceRelated(entity, metadata, undefined);
    }
    column.setEntityValue(entity, valueAfter(field, readMember(entity, field), value));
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
