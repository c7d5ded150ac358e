// Finds members of a view class that look like a setting or a hook, but would be ignored.
import { ImproperlyConfigured, isMisspelling } from '../../../query';
import { isBuiltIn } from '../built-in-classes';
import { stepsOf } from '../steps';
import type { ViewDefinition } from '../view-definition';
import { readsMember } from './source-tokens';

/** Django and DRF names that differ from ours by more than case. */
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

/** An app may legitimately have its own method with one of these names. */
const HELPER_LIKE = /^(getAuthenticators|getThrottles|renderToResponse|handleNoPermission)$/;

/** A typo in one of these names would allow more users or expose more rows. */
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

/** Shorter names often differ by one letter by chance. */
const MIN_NAME_LENGTH = 5;

/** A member of an app's class, and the setting or hook that it was probably meant to be. */
export interface Misnamed {
  readonly name: string;
  readonly right: string;
  readonly error: ImproperlyConfigured;
}

/** Finds members that have a Django or DRF name, or one of ours in another case. */
export function foreignNames(definition: ViewDefinition): Misnamed[] {
  const spellings = new Map(FOREIGN_NAMES);
  // Ancestors' names come before those of subclasses, so the first spelling is the correct one.
  return namesOf(definition).flatMap((name) => {
    const right = spellings.get(lettersOf(name)) ?? name;
    spellings.set(lettersOf(name), right);
    const isOwn = HELPER_LIKE.test(name) && isRead(definition, name);
    return right === name || isOwn ? [] : [ignored(definition, name, right)];
  });
}

/** Finds members that nothing in their class reads, and that are a typo away from one of `wanted`. */
export function misspeltNames(definition: ViewDefinition, wanted: readonly string[]): Misnamed[] {
  const names = namesOf(definition);
  const rights = wanted.filter((name) => names.includes(name) && name.length >= MIN_NAME_LENGTH);
  return names.flatMap((name) => {
    const letters = lettersOf(name);
    const right = rights.find((candidate) => isMisspelling(letters, lettersOf(candidate)));
    if (!right || FOREIGN_NAMES.has(letters) || name in definition.overrides || isKnown(definition, name)) return [];
    if (!isAlike(definition, name, right)) return [];
    return [ignored(definition, name, right, ' If it is your own, start its name with an underscore.')];
  });
}

/** Returns the settings and hooks that the view inherits from the library's classes. */
export function builtInNames(definition: ViewDefinition): string[] {
  const nearest = definition.prototypes.find(isBuiltIn) ?? {};
  const bare = new (nearest.constructor as new () => object)();
  return namesOf(definition).filter((name) => name in bare);
}

function isKnown(definition: ViewDefinition, name: string): boolean {
  const isAction = stepsOf(definition.sample).isRouted(definition.sample, name);
  return isAction || builtInNames(definition).includes(name) || isRead(definition, name);
}

function isRead({ ownClasses }: ViewDefinition, name: string): boolean {
  return ownClasses.some((Class) => readsMember(Class, name));
}

/** A boolean such as `throttled` is not a typo for a list such as `throttles`. */
function isAlike({ sample }: ViewDefinition, name: string, right: string): boolean {
  const [value, usual] = [Reflect.get(sample, name) as unknown, Reflect.get(sample, right) as unknown];
  return value !== undefined && (typeof value !== 'boolean' || typeof usual === 'boolean');
}

function ignored({ className }: ViewDefinition, name: string, right: string, more = ''): Misnamed {
  const cure = `Use "${right}".${more}`;
  return {
    name,
    right,
    error: new ImproperlyConfigured(`${className}.${name} would be ignored.`, { cure, code: 'ignored-name' }),
  };
}

function lettersOf(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}

function namesOf({ prototypes, sample }: ViewDefinition): string[] {
  const names = [...prototypes.toReversed().flatMap(Object.getOwnPropertyNames), ...Object.keys(sample)];
  return [...new Set(names)].filter((name) => name !== 'constructor' && !name.startsWith('_'));
}
