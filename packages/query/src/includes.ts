import { ImproperlyConfigured } from './errors';
import { namesMemoPerOwner } from './memo';
import { baseModelOf, type Model, type Relation } from './model';
import { resolvePath, SEPARATOR } from './path';

/** The relations to load with a row, each mapped to its own nested includes. */
export type Includes = ReadonlyMap<Relation, Includes>;

type Branch = Map<Relation, Branch>;

export const NO_INCLUDES: Includes = new Map();

const trees = namesMemoPerOwner<Includes>();

/**
 * Resolves names such as `authors__books` to a tree. The same names return the same object, which adapters use as the
 * cache key for their plans. `origin` says where the names came from, for error messages.
 */
export function resolveIncludes(model: Model, names: readonly string[], origin: string): Includes {
  return names.length === 0 ? NO_INCLUDES : trees(baseModelOf(model)).of(names, () => treeOf(model, names, origin));
}

/** The inverse of `resolveIncludes`. */
export function namesOfIncludes(includes: Includes): string[] {
  return [...includes].flatMap(([{ name }, below]) => [
    name,
    ...namesOfIncludes(below).map((inner) => name + SEPARATOR + inner),
  ]);
}

function treeOf(model: Model, names: readonly string[], origin: string): Includes {
  const root: Branch = new Map();
  for (const name of names) {
    const { relations, field } = resolvePath(model, name, origin);
    if (field ? !field.blank : relations.length === 0) {
      throw new ImproperlyConfigured(`${origin} names "${name}", which is a field.`, {
        cure: 'Only relations are included.',
        code: 'unknown-field',
      });
    }
    let branch = root;
    for (const relation of relations) {
      const next: Branch = branch.get(relation) ?? new Map<Relation, Branch>();
      branch.set(relation, next);
      branch = next;
    }
  }
  return root;
}
