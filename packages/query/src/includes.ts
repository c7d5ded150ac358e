import { ImproperlyConfigured } from './errors';
import type { Model, Relation } from './model';
import { resolvePath } from './path';

/** The relations to load with a row, each with those to load with its own rows. */
export type Includes = ReadonlyMap<Relation, Includes>;

type Branch = Map<Relation, Branch>;

/** The tree that names such as `authors__books` stand for. `origin` tells errors who gave them. */
export function resolveIncludes(model: Model, names: readonly string[], origin: string): Includes {
  const root: Branch = new Map();
  for (const name of names) {
    const { relations, field } = resolvePath(model, name, origin);
    if (field ? !field.blank : relations.length === 0) {
      throw new ImproperlyConfigured(`${origin} names "${name}", which is a field. Only relations are included.`);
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
