// Names in a view class that look like a setting or a hook, and are none.
import { isMisspelling } from '../../../query';
import type { Blueprint } from '../introspection/blueprint';
import { isBuiltIn } from '../introspection/built-in';
import { readsMember } from '../introspection/source-scan';

/** Names from Django and DRF that are not just ours in another case. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    permissions:
      'permission permissionclasses permissionrequired loginrequired testfunc haspermission hasobjectpermission',
    getPermissions: 'getpermissionrequired gettestfunc',
    authenticators: 'authenticationclasses getauthenticators',
    throttles: 'throttleclasses getthrottles',
    parsers: 'parserclasses',
    renderers: 'rendererclasses',
    pagination: 'paginationclass',
    filterFields: 'filtersetfields filtersetclass',
    authenticate: 'performauthentication',
    negotiate: 'performcontentnegotiation',
    render: 'rendertoresponse',
    handleException: 'handlenopermission',
  }).flatMap(([ours, theirs]) => theirs.split(' ').map((letters) => [letters, ours] as const)),
);

/** An app may well have a method of its own with such a name. */
const HELPER_LIKE = /^(getAuthenticators|getThrottles|renderToResponse|handleNoPermission)$/;

/** A slip in one of these lets more people, or more rows, through. */
export const GUARDS = [
  'permissions',
  'getPermissions',
  'checkPermissions',
  'authenticators',
  'throttles',
  'queryset',
  'getQueryset',
  'filterQueryset',
];

/** Shorter names are too often a letter apart by chance. */
const SHORTEST = 5;

/** What to say of each name that is another in Python's spelling, or in another case. */
export function foreignNames(blueprint: Blueprint): string[] {
  const spellings = new Map(FOREIGN_NAMES);
  // Those of subclasses come after those of their ancestors, so the first spelling is the right one.
  return namesOf(blueprint).flatMap((name) => {
    const right = spellings.get(lettersOf(name)) ?? name;
    spellings.set(lettersOf(name), right);
    const isOwn = HELPER_LIKE.test(name) && isRead(blueprint, name);
    return right === name || isOwn ? [] : [ignored(blueprint, name, right)];
  });
}

/** What to say of each name of the app's that nothing in its class reads, and that is a slip away from one of `wanted`. */
export function misspeltNames(blueprint: Blueprint, wanted: readonly string[]): string[] {
  const names = namesOf(blueprint);
  const rights = wanted.filter((name) => names.includes(name) && name.length >= SHORTEST);
  return names.flatMap((name) => {
    const letters = lettersOf(name);
    const right = rights.find((candidate) => isMisspelling(letters, lettersOf(candidate)));
    if (!right || FOREIGN_NAMES.has(letters) || name in blueprint.overrides || isKnown(blueprint, name)) return [];
    if (!isAlike(blueprint, name, right)) return [];
    return [`${ignored(blueprint, name, right)} If it is your own, start its name with an underscore.`];
  });
}

/** The settings and hooks that the library's classes give the view. */
export function builtInNames(blueprint: Blueprint): string[] {
  const nearest = blueprint.prototypes.find(isBuiltIn) ?? {};
  const bare = new (nearest.constructor as new () => object)();
  return namesOf(blueprint).filter((name) => name in bare);
}

function isKnown(blueprint: Blueprint, name: string): boolean {
  const isAction = blueprint.facts.some((facts) => facts.isRouted?.(blueprint.sample, name));
  return isAction || builtInNames(blueprint).includes(name) || isRead(blueprint, name);
}

function isRead({ ownClasses }: Blueprint, name: string): boolean {
  return ownClasses.some((Class) => readsMember(Class, name));
}

/** A flag such as `throttled` is no slip for a list. */
function isAlike({ sample }: Blueprint, name: string, right: string): boolean {
  const [value, usual] = [Reflect.get(sample, name) as unknown, Reflect.get(sample, right) as unknown];
  return value !== undefined && (typeof value !== 'boolean' || typeof usual === 'boolean');
}

function ignored({ className }: Blueprint, name: string, right: string): string {
  return `${className}.${name} would be ignored. Use "${right}".`;
}

function lettersOf(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}

function namesOf({ prototypes, sample }: Blueprint): string[] {
  const names = [...prototypes.toReversed().flatMap(Object.getOwnPropertyNames), ...Object.keys(sample)];
  return [...new Set(names)].filter((name) => name !== 'constructor' && !name.startsWith('_'));
}
