import { inspect } from 'node:util';
import { nameOfPermission, type Permission } from '../../core';
import {
  flowOf,
  mainMethods,
  settingNamesOf,
  supplierOfField,
  type FlowStep,
  type ViewRoute,
} from '../../introspection';
import { classNameOf, isRecord, modelOf, QuerySet } from '../../query';

/** The `configure` defaults that apply to every view. The others apply only to API views. */
const FOR_EVERY_VIEW = ['permissions', 'loginUrl', 'timeZone', 'limits'];

export interface Setting {
  readonly name: string;
  /** The value as source text, or null if it is not set. */
  readonly value: string | null;
  readonly setBy: string;
  /** Whether the app has set it. */
  readonly overridden: boolean;
}

export interface ViewDescription {
  readonly view: string;
  readonly path: string;
  readonly name: string | null;
  /** From its parent up to `View`. */
  readonly ancestors: readonly string[];
  readonly settings: readonly Setting[];
  /** The steps of each HTTP method. */
  readonly flows: Readonly<Record<string, readonly FlowStep[]>>;
}

export function describeView(route: ViewRoute): ViewDescription {
  const { definition, path, name = null } = route;
  return {
    view: definition.className,
    path,
    name,
    ancestors: definition.prototypes.slice(1).map(({ constructor }) => constructor.name || '(mixin)'),
    settings: settingNamesOf(definition).map((setting) => settingOf(route, setting)),
    flows: Object.fromEntries(mainMethods(route).map((method) => [method, flowOf(definition, method)])),
  };
}

function settingOf({ definition, settings }: ViewRoute, name: string): Setting {
  const { className, overridden, value } = supplierOfField(definition, name);
  const hasDefaults = FOR_EVERY_VIEW.includes(name) || 'renderers' in definition.sample;
  const ofApp: unknown = hasDefaults ? Reflect.get(settings, name) : undefined;
  if (value === undefined && ofApp !== undefined)
    return { name, value: formatValue(ofApp, name), setBy: 'configure()', overridden: true };
  const model = name === 'model' && isRecord(value) ? settings.database?.objects(value as never) : undefined;
  if (model) return { name, value: String(modelOf(model).name), setBy: className, overridden };
  return { name, value: value === undefined ? null : formatValue(value, name), setBy: className, overridden };
}

/** Shows only the class of an instance, because an injected service may contain secrets. */
function formatValue(value: unknown, name: string, depth = 0): string {
  const inner = (item: unknown, key: string): string => (depth < 3 ? formatValue(item, key, depth + 1) : '…');
  if (name === 'permissions' && Array.isArray(value))
    return `[${(value as Permission[]).map(nameOfPermission).join(', ')}]`;
  if (value instanceof QuerySet) return `QuerySet of ${modelOf(value).name ?? 'an array'}`;
  if (Array.isArray(value))
    return name === 'queryset'
      ? `${String(value.length)} rows`
      : `[${value.map((item) => inner(item, '')).join(', ')}]`;
  if (typeof value === 'function') return value.name || '(function)';
  if (!isRecord(value)) return inspect(value);
  const className = classNameOf(value);
  if (className)
    return name === 'pagination' && value.options ? `${className}(${inner(value.options, '')})` : className;
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${inner(item, key)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}
