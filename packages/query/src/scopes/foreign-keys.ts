// A foreign key column is the same link as its relation, so a scope hides both.
import { memoizeWeak } from '../memo';
import { isArrayModel, relationsOf, type Field, type Model, type Relation } from '../model';

export interface ForeignKey {
  readonly relation: Relation;
  /** Each member that is one of its columns, with the field that it refers to. TypeORM lets that be the relation itself. */
  readonly columns: readonly (readonly [own: Field | Relation, theirs: Field])[];
  /** The members that nothing else uses, as a tenant column is used by other relations. */
  readonly exclusive: readonly (Field | Relation)[];
  /** The members that read as null if the related row is hidden. The row needs those of its primary key. */
  readonly masked: readonly (Field | Relation)[];
}

/** The foreign keys of `model` that its rows show as columns. */
export const foreignKeysOf = memoizeWeak((model: Model): ForeignKey[] => {
  // Listing the members of an array would read all its rows, and it has no foreign keys.
  const relations = isArrayModel(model) ? [] : relationsOf(model);
  // A column that refers to one of several tables does not say which.
  const isAmbiguous = ({ heldIn = [], target }: Relation): boolean =>
    relations.some((other) => other.target !== target && other.heldIn?.join() === heldIn.join());
  return relations
    .filter((relation) => relation.heldIn?.length && !isAmbiguous(relation))
    .map((relation) => foreignKeyOf(model, relation));
});

/** The foreign key that makes `field` read as null, if its target is a model that `isScoped`. */
export function keyThatMasks(model: Model, field: Field, isScoped: (model: Model) => boolean): ForeignKey | undefined {
  return foreignKeysOf(model).find(({ masked, relation }) => masked.includes(field) && isScoped(relation.target));
}

function foreignKeyOf(model: Model, relation: Relation): ForeignKey {
  const pairs = relation.foreignKey?.() ?? [];
  const columns = (relation.heldIn ?? []).flatMap((name) => {
    const own = model.member(name);
    const pair = pairs.length === 1 ? pairs[0] : pairs.find(([field]) => field.name === name);
    return own && pair ? [[own, pair[1]] as const] : [];
  });
  const shared = (relation.sharedFields?.() ?? []).map(([{ name }]) => name);
  const exclusive = columns.map(([own]) => own).filter(({ name }) => !shared.includes(name));
  const masked = exclusive.filter(({ name }) => !model.key.some((field) => field.name === name));
  return { relation, columns, exclusive, masked };
}
