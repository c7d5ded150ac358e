import {
  classNameOf,
  ImproperlyConfigured,
  isRecord,
  memoizeWeak,
  type Awaitable,
  type Model,
  type QuerySet,
} from '../../../query';
import type { ViewRequest } from '../user';
import type { View } from '../view';

/** An access rule. It implements one or more of the three methods. `T` is the type of the rows it checks. */
export interface PermissionRule<T = unknown> {
  /** The name shown in traces and in the route list. Defaults to the class name. */
  readonly name?: string;
  /** The error message when permission is denied. */
  readonly message?: string;
  /** Whether the request is allowed at all. */
  hasPermission?(request: ViewRequest, view: View): Awaitable<boolean | undefined>;
  /** Whether the request may access one row. Lists do not call this, so define `scope` too. */
  hasObjectPermission?(request: ViewRequest, view: View, object: T): Awaitable<boolean | undefined>;
  /** Filters `queryset` to the rows that the request may access. Other rows are left out of lists and return 404. */
  scope?(queryset: QuerySet<T>, request: ViewRequest, view: View): Awaitable<QuerySet<T>>;
}

/** A rule, a combination of rules, or a function that is used as `hasPermission`. */
export type Permission<T = unknown> = PermissionRule<T> | Combination | NonNullable<PermissionRule['hasPermission']>;

/** Returns the values that put a new row of `model` within the scope of a rule. */
export type Claim = (model: Model, request: ViewRequest) => Record<string, unknown>;
export const CLAIMS = new WeakMap<PermissionRule, Claim>();

/** The result of `anyOf`, `allOf` and `not`. */
export class Combination {
  constructor(
    readonly connector: 'anyOf' | 'allOf' | 'not',
    readonly parts: readonly Permission[],
  ) {
    checkPermissionList(parts, `${connector}()`);
  }
}

/**
 * Allows what at least one of `permissions` allows. Each is evaluated as a whole: request, scope and object together.
 */
export function anyOf(...permissions: Permission[]): Permission {
  return new Combination('anyOf', permissions);
}

/** Allows what every one of `permissions` allows. */
export function allOf(...permissions: Permission[]): Permission {
  return new Combination('allOf', permissions);
}

/** Allows what `permission` denies. */
export function not(permission: Permission): Permission {
  return new Combination('not', [permission]);
}

/** Returns the name that tools show for a permission. */
export function nameOfPermission(permission: Permission): string {
  if (permission instanceof Combination)
    return `${permission.connector}(${permission.parts.map(nameOfPermission).join(', ')})`;
  if (typeof permission === 'function') return permission.name || '(function)';
  return permission.name ?? classNameOf(permission) ?? `{ ${METHODS.filter((name) => name in permission).join(', ')} }`;
}

/** Returns the rules in `permissions`, including those inside combinations. */
export function rulesIn(permissions: readonly Permission[]): PermissionRule[] {
  return permissions.flatMap((permission) =>
    permission instanceof Combination ? rulesIn(permission.parts) : isRecord(permission) ? [permission] : [],
  );
}

const METHODS = ['hasPermission', 'hasObjectPermission', 'scope'];

/** Throws if an item is not a permission, because it would allow every request. */
export function checkPermissionList(list: unknown, where: string): void {
  if (!Array.isArray(list)) throw new ImproperlyConfigured(`${where} must be an array, such as [IsAuthenticated].`);
  for (const item of list as unknown[]) {
    if (item instanceof Combination) continue;
    if (isRecord(item)) checkSpelling(item, where);
    if (typeof item === 'function' && !METHODS.some((name) => name in Object(item.prototype))) continue;
    if (isRecord(item) && METHODS.some((name) => typeof item[name] === 'function')) continue;
    const cure =
      typeof item === 'function' ? `Pass an instance: \`new ${item.name}()\`` : `Give it one of ${METHODS.join(', ')}`;
    throw new ImproperlyConfigured(`${where} holds something that is not a permission.`, { cure: `${cure}.` });
  }
}

/** Throws on a misspelled method, which would go unnoticed if the rule also has a correct one. */
function checkSpelling(rule: object, where: string): void {
  const prototype = Object.getPrototypeOf(rule) as object | null;
  for (const name of [...Object.keys(rule), ...(prototype ? suspectsIn(prototype) : [])]) {
    const right = intendedMethod(name);
    if (right && typeof Reflect.get(rule, name) === 'function') {
      throw new ImproperlyConfigured(`${where} holds a permission whose ${name}() would be ignored.`, {
        cure: `Use "${right}".`,
      });
    }
  }
}

const suspectsIn = memoizeWeak((prototype: object) => Object.getOwnPropertyNames(prototype).filter(intendedMethod));

/** Returns the method that `name` is a misspelling of. */
function intendedMethod(name: string): string | undefined {
  const letters = (word: string): string => word.replace(/_|s$/g, '').toLowerCase();
  return name === 'name' || METHODS.includes(name)
    ? undefined
    : METHODS.find((method) => letters(method) === letters(name));
}
