import { contextOf, mountParamsOf, rootOf, type View } from '../../core';
import {
  ImproperlyConfigured,
  internals,
  isSameModel,
  modelOf,
  narrow,
  Q,
  resolvePath,
  SEPARATOR,
  tableOf,
  type Path,
  type QuerySet,
} from '../../query';
import { getObjectOr404 } from './get-object-or-404';
import { hasRows } from './view-queryset';

/** The rows that a nested route is below. */
export class Parents {
  /** The values that the route fixes for every written row. */
  readonly fixed: Record<string, unknown> = {};
  /** The values of a new row, unless the input has others. */
  readonly defaults: Record<string, unknown> = {};
  readonly #lookups: Record<string, string> = {};
  #condition?: Q<unknown>;

  /**
   * Finds the parent that each route parameter names, or throws 404. A parameter that the route does not have is
   * skipped, so that one viewset can be mounted both below a parent and by itself.
   */
  static async find(
    view: View,
    queryset: QuerySet<unknown>,
    lookups: Readonly<Record<string, string>>,
  ): Promise<Parents> {
    const parents = new Parents(queryset);
    for (const [param, lookup] of Object.entries(lookups)) {
      const value = view.params[param];
      if (value === undefined) refuseLostParameter(view, param);
      else await parents.#add(parentPath(view, queryset, lookup), lookup, value);
    }
    return parents;
  }

  private constructor(private readonly children: QuerySet<unknown>) {}

  get isEmpty(): boolean {
    return Object.keys(this.#lookups).length === 0;
  }

  /** Whether the lookups are written for the model of `queryset`. */
  applyTo(queryset: QuerySet<unknown>): boolean {
    return !this.isEmpty && hasRows(queryset) && isSameModel(modelOf(this.children), modelOf(queryset));
  }

  /** The rows of `queryset` that are below the parents. */
  narrow<T>(queryset: QuerySet<T>): QuerySet<T> {
    if (this.isEmpty) return queryset;
    this.#condition ??= Q.and(this.#lookups);
    return internals.stateOf(queryset).conditions.includes(this.#condition)
      ? queryset
      : narrow(queryset, this.#condition);
  }

  async #add({ relations, field }: Path, lookup: string, value: string): Promise<void> {
    const [relation, ...further] = relations;
    const parent = await getObjectOr404(tableOf(this.children, ...relations), { [field?.name ?? 'pk']: value });
    this.#lookups[lookup] = value;
    if (!relation || further.length > 0) return;
    if (relation.many) this.defaults[relation.name] = [parent];
    else this.fixed[relation.name] = parent;
  }
}

/** A parameter that is in the URL and does not reach the view would open the rows of every parent. */
function refuseLostParameter(view: View, param: string): void {
  const { baseUrl, request } = contextOf(view);
  if (baseUrl !== '' && mountParamsOf(rootOf(request.app), baseUrl, request.route).includes(param))
    throw lostParameter(view.constructor.name, param);
}

export function lostParameter(viewName: string, param: string): ImproperlyConfigured {
  return new ImproperlyConfigured(`${viewName}.parentLookups names :${param}, which its router does not pass on.`, {
    cure: 'Use `viewRouter()`, or `mergeParams: true`.',
  });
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
