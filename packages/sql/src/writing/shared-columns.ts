import { memoizeWeak } from '../../../query';
import type { SqlField } from '../storage';
import type { Join, StoredModel, StoredRelation } from './stored-model';

/**
 * Returns the columns of a composite foreign key that also say something else about the row, as a tenant column does.
 * Setting or clearing the relation never changes them.
 */
export function sharedColumnsOf(model: StoredModel, foreignKey: readonly SqlField[]): readonly SqlField[] {
  return byModel(model)(foreignKey);
}

/** Implements `Relation.sharedFields`. */
export function sharedFieldsOf(model: StoredModel, relation: StoredRelation): (readonly [SqlField, SqlField])[] {
  const { through, isOwning, target, own, theirs } = relation;
  const shared = through ? [] : isOwning ? sharedColumnsOf(model, own) : sharedColumnsOf(target, theirs);
  const pairs = through
    ? pairsOf(through[0]).flatMap(([field, inLink]) =>
        pairsOf(through[1]).flatMap(([column, other]) => (column === inLink ? [[field, other] as const] : [])),
      )
    : pairsOf(relation).filter((pair) => shared.includes(pair[isOwning ? 0 : 1]));
  return pairs.filter((pair) => pair.every(({ isVirtual }) => !isVirtual));
}

/** Implements `Relation.foreignKey`. */
export function foreignKeyOf(relation: StoredRelation): (readonly [SqlField, SqlField])[] {
  return relation.isOwning && !relation.through ? pairsOf(relation) : [];
}

function pairsOf({ own, theirs }: Join): (readonly [SqlField, SqlField])[] {
  return own.flatMap((field, index) => (theirs[index] ? [[field, theirs[index]] as const] : []));
}

/** The name of a column in errors. A foreign key column has the name of its relation, unless it is shared. */
export function nameOfColumn(model: StoredModel, field: SqlField): string {
  const holds = ({ isOwning, own }: StoredRelation): boolean =>
    isOwning && own.includes(field) && !sharedColumnsOf(model, own).includes(field);
  return (model.relations.find(holds) ?? field).name;
}

const byModel = memoizeWeak((model: StoredModel) =>
  memoizeWeak((foreignKey: readonly SqlField[]) => {
    const covers = (columns: readonly SqlField[], others: readonly SqlField[]): boolean =>
      others.every((column) => columns.includes(column));
    const otherUses = [
      model.key,
      ...model.relations.flatMap(({ isOwning, own }) => (isOwning ? [own] : [])),
      // Such a constraint is there for other tables to refer to.
      ...model.uniqueColumns.filter((columns) => covers(columns, model.key)),
    ].filter((columns) => !covers(columns, foreignKey));
    const mayBeCleared = foreignKey.some(({ nullable }) => nullable);
    const shared = foreignKey.filter(
      (column) => (mayBeCleared && !column.nullable) || otherUses.some((columns) => columns.includes(column)),
    );
    return shared.length < foreignKey.length ? shared : foreignKey.filter(({ nullable }) => mayBeCleared && !nullable);
  }),
);
