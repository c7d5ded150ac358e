// Code shared by DetailView and the editing views, which have no common ancestor that handles rows.
import { ImproperlyConfigured, isRecord, modelOf, resolvePath, type Awaitable, type QuerySet } from '../../query';
import { modelNameOf, rowAccessOf, RowSettings } from '../../rows';
import { contextNameOf, templateNameOf } from './model-names';
import type { PageView } from './page-view';

/** A template name read from a row must stay inside the templates folder. */
const PLAIN_TEMPLATE_NAME = /^[\w-]+(\/[\w-]+)*(\.\w+)?$/;

const foundByKey = new WeakSet<object>();

/** The settings for finding a page's row and naming it in the context. */
export class ObjectSettings<T> extends RowSettings<T> {
  /** The route parameter that holds the primary key. */
  pkUrlKwarg = 'pk';
  /** The route parameter that holds the slug. */
  slugUrlKwarg = 'slug';
  /** The field that the slug is looked up in. */
  slugField = 'slug';
  /** If the route has both a primary key and a slug, requires both to match. */
  queryPkAndSlug = false;
  /** An additional name for the row in the context. */
  contextObjectName?: string;
  /** A field of the row that may name its template. */
  templateNameField?: string;
}

export type ObjectPage<T = unknown> = PageView & ObjectSettings<T> & { readonly templateNameSuffix: string };

/** Finds the row that the route identifies, in `queryset` or else in the view's rows. */
export async function findByRoute<T>(
  view: ObjectPage<T>,
  queryset: QuerySet<T> | undefined,
  slugField: () => Awaitable<string>,
): Promise<T> {
  const access = rowAccessOf<T>(view);
  const rows = queryset ?? (await access.rows());
  const lookups = routeLookups(view, rows, await slugField());
  if ('pk' in lookups) foundByKey.add(view);
  return access.find(rows, lookups);
}

/** Whether the row of this request was looked up by its primary key. */
export function wasFoundByKey(view: object): boolean {
  return foundByKey.has(view);
}

/** The `findsRowByKey` step of the views that inherit `getObject` from `Base`. */
export function findsRowByKey(Base: { prototype: object }): (view: { pkUrlKwarg: string }) => boolean {
  return (view) =>
    view.pkUrlKwarg === 'pk' && Reflect.get(view, 'getObject') === Reflect.get(Base.prototype, 'getObject');
}

/** Returns the lookups for the route's `pk` and `slug`. */
export function routeLookups<T>(view: ObjectPage<T>, rows: QuerySet<T>, slugField: string): Record<string, string> {
  const { params, pkUrlKwarg, slugUrlKwarg, constructor } = view;
  const model = modelOf(rows);
  const [pk, slug] = [params[pkUrlKwarg], params[slugUrlKwarg]];
  if (pk === undefined && slug === undefined) {
    throw new ImproperlyConfigured(`${constructor.name} needs :${pkUrlKwarg} or :${slugUrlKwarg} in its route.`, {
      cure: 'Add one, set `pkUrlKwarg` or `slugUrlKwarg`, or override `getObject()`.',
    });
  }
  const lookups: Record<string, string> = pk === undefined ? {} : { pk };
  if (slug !== undefined && (pk === undefined || view.queryPkAndSlug)) {
    resolvePath(model, slugField, `${constructor.name}.slugField`);
    lookups[slugField] = slug;
  }
  return lookups;
}

export function objectName<T>(view: ObjectPage<T>, object: T): string | undefined {
  if (view.contextObjectName) return view.contextObjectName;
  const modelName = modelNameOf(view, rowAccessOf<T>(view).loaded, object);
  return modelName && contextNameOf(modelName);
}

export function objectTemplates<T>(view: ObjectPage<T>, object: T): string[] {
  const { templateName, templateNameField: field, templateNameSuffix: suffix } = view;
  if (templateName) return [templateName];
  const own = field && isRecord(object) ? object[field] : undefined;
  const names = typeof own === 'string' && PLAIN_TEMPLATE_NAME.test(own) ? [own] : [];
  const modelName = modelNameOf(view, rowAccessOf<T>(view).loaded, object);
  return names.length > 0 && !modelName ? names : [...names, templateNameOf(view.constructor.name, modelName, suffix)];
}
