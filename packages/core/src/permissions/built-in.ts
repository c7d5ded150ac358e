import { ImproperlyConfigured, isRecord, modelOf, resolvePath, type Model } from '../../../query';
import { isSafe } from '../methods';
import { userOf, type User, type ViewRequest } from '../user';
import { CLAIMS, rulesIn, type Permission, type PermissionRule } from './permission';

/** The `path` argument of each `ownedBy` rule. */
const OWNER_PATHS = new WeakMap<PermissionRule, string>();

/** Allows every request. Use it to make anonymous access explicit. */
export const AllowAny: Permission = { name: 'AllowAny', hasPermission: () => true };

/** Allows signed-in users. */
export const IsAuthenticated: Permission = { name: 'IsAuthenticated', hasPermission: isSignedIn };

/** Allows users whose `isStaff` is true. */
export const IsAdminUser: Permission = {
  name: 'IsAdminUser',
  hasPermission(request) {
    const isStaff = propertyOf(userOf(request), 'isStaff');
    return isStaff === true || isStaff === 1;
  },
};

/** Allows everyone to read, and signed-in users to write. */
export const IsAuthenticatedOrReadOnly: Permission = {
  name: 'IsAuthenticatedOrReadOnly',
  hasPermission: (request) => isSafe(request) || isSignedIn(request),
};

/**
 * Limits signed-in users to the rows they own. A row that they create is assigned to them.
 *
 * `path` leads to a relation, which is matched with the user's primary key, or to a field, which is matched with the
 * user's `id`. Pass `identify` to match another value.
 *
 * @example ownedBy('owner'), ownedBy('project__members'), ownedBy('email', (user) => user.email)
 */
export function ownedBy(path: string, identify?: (user: User) => unknown): Permission {
  if (typeof path !== 'string') throw new ImproperlyConfigured("Call ownedBy with a field, as in `ownedBy('owner')`.");
  const ownerIn = (model: Model, request: ViewRequest): unknown => {
    const user = userOf(request);
    if (!user) return null;
    if (identify) return identify(user);
    return resolvePath(model, path, 'ownedBy()').field ? propertyOf(user, 'id') : user;
  };
  const rule: PermissionRule = {
    name: `ownedBy('${path}')`,
    hasPermission: isSignedIn,
    scope(queryset, request) {
      const owner = ownerIn(modelOf(queryset), request);
      // A null would match the rows that have no owner.
      return owner === null ? queryset.none() : queryset.filter({ [path]: owner });
    },
  };
  CLAIMS.set(rule, (model, request) => {
    const member = model.member(path);
    const owner = ownerIn(model, request);
    return member ? { [path]: member.kind === 'relation' && member.many ? [owner] : owner } : {};
  });
  OWNER_PATHS.set(rule, path);
  return rule;
}

export function isOwnedBy(permission: Permission): boolean {
  return OWNER_PATHS.has(permission as PermissionRule);
}

export function ownerPathsIn(permissions: readonly Permission[]): string[] {
  return rulesIn(permissions).flatMap((rule) => OWNER_PATHS.get(rule) ?? []);
}

function isSignedIn(request: ViewRequest): boolean {
  return userOf(request) !== undefined;
}

/** Some apps keep only an id in `request.user`. */
function propertyOf(user: unknown, name: string): unknown {
  if (isRecord(user)) return user[name];
  return name === 'id' ? user : undefined;
}
