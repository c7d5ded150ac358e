import { getObjectOr404, type View } from '../../../core';
import {
  andThen,
  eachInTurn,
  type Awaitable,
  ImproperlyConfigured,
  modelOf,
  narrow,
  Q,
  resolvePath,
  SEPARATOR,
  tableOf,
  type Path,
  type QuerySet,
} from '../../../query';

/** The rows that a nested route is below. */
export class Parents {
  /** What a written row is given, since the route has settled it. */
  readonly fixed: Record<string, unknown> = {};
  /** What a new row is given, unless the input says otherwise. */
  readonly defaults: Record<string, unknown> = {};
  readonly #lookups: Record<string, string> = {};

  /** `lookups` has a lookup for each parameter. One that the route lacks is left out, and a parent that is missing is 404. */
  static find(view: View, queryset: QuerySet<unknown>, lookups: Readonly<Record<string, string>>): Awaitable<Parents> {
    const parents = new Parents();
    const finding = eachInTurn(Object.entries(lookups), ([param, lookup]) => {
      const value = view.params[param];
      return value !== undefined && parents.#add(parentPath(view, queryset, lookup), queryset, lookup, value);
    });
    return andThen(finding, () => parents);
  }

  get isEmpty(): boolean {
    return Object.keys(this.#lookups).length === 0;
  }

  narrow<T>(queryset: QuerySet<T>): QuerySet<T> {
    return this.isEmpty ? queryset : narrow(queryset, Q.and(this.#lookups));
  }

  async #add({ relations, field }: Path, queryset: QuerySet<unknown>, lookup: string, value: string): Promise<void> {
    const [relation, ...further] = relations;
    const parent = await getObjectOr404(tableOf(queryset, ...relations), { [field?.name ?? 'pk']: value });
    this.#lookups[lookup] = value;
    if (!relation || further.length > 0) return;
    if (relation.many) this.defaults[relation.name] = [parent];
    else this.fixed[relation.name] = parent;
  }
}

/** Where one of the `parentLookups` of `view` leads. */
export function parentPath(view: View, queryset: QuerySet<unknown>, lookup: string): Path {
  const origin = `${view.constructor.name}.parentLookups`;
  const path = resolvePath(modelOf(queryset), lookup, origin);
  if (path.relations.length > 0) return path;
  throw new ImproperlyConfigured(`${origin} names "${lookup}".`, {
    cure: `Name a relation, as in "publisher${SEPARATOR}slug".`,
  });
}
