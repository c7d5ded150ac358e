// What the pages about one row share. They have no common ancestor to hold it.
import { modelNameOf, type Rows, type View } from '../../core';
import { ImproperlyConfigured, isRecord, modelOf, resolvePath, type ModelReference, type QuerySet } from '../../query';
import { contextNameOf, templateNameOf } from './model-names';

/** A name from a row must stay inside the folder of templates. */
const PLAIN_TEMPLATE_NAME = /^[\w-]+(\/[\w-]+)*(\.\w+)?$/;

interface ObjectSettings<T> extends View {
  readonly model?: ModelReference<T>;
  readonly queryset?: Rows<T>;
  readonly include: readonly string[];
  readonly pkUrlKwarg: string;
  readonly slugUrlKwarg: string;
  readonly queryPkAndSlug: boolean;
  readonly contextObjectName?: string;
  readonly templateName?: string;
  readonly templateNameField?: string;
  readonly templateNameSuffix: string;
}

/** The lookups that the `pk` and the `slug` of the route stand for. */
export function routeLookups<T>(view: ObjectSettings<T>, rows: QuerySet<T>, slugField: string): Record<string, string> {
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

export function objectName<T>(view: ObjectSettings<T>, rows: QuerySet<T> | undefined, object: T): string | undefined {
  if (view.contextObjectName) return view.contextObjectName;
  const modelName = modelNameOf(view, rows, object);
  return modelName && contextNameOf(modelName);
}

export function objectTemplates<T>(view: ObjectSettings<T>, rows: QuerySet<T> | undefined, object: T): string[] {
  const { templateName, templateNameField: field, templateNameSuffix: suffix } = view;
  if (templateName) return [templateName];
  const own = field && isRecord(object) ? object[field] : undefined;
  const names = typeof own === 'string' && PLAIN_TEMPLATE_NAME.test(own) ? [own] : [];
  const modelName = modelNameOf(view, rows, object);
  return names.length > 0 && !modelName ? names : [...names, templateNameOf(view.constructor.name, modelName, suffix)];
}
