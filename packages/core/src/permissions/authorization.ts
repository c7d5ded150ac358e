import {
  allRowsOf,
  andThen,
  type Awaitable,
  ImproperlyConfigured,
  internals,
  narrow,
  tableOf,
  type Model,
  type QuerySet,
} from '../../../query';
import { NotAuthenticated, NotFound, PermissionDenied } from '../errors';
import type { View } from '../view';
import { covers, isRefusal, evaluateEvery, type Grant, type Refusal } from './evaluate';
import { checkPermissionList, Combination, nameOfPermission, rulesIn, type Permission } from './permission';

const causes = new WeakMap<object, () => string>();

/** The permission that has led to `error`, as a trace tells it. */
export function causeOfRefusal(error: unknown): string | undefined {
  return causes.get(error as object)?.();
}

/** What the permissions of a view let one request reach. */
export class Authorization {
  #passed?: WeakSet<object>;
  /** The conditions that `narrow` has added, so that it adds none twice. */
  readonly #scopes: unknown[] = [];

  /** Throws the refusal when `permissions` do not let the request in. */
  static of(view: View, permissions: readonly Permission[]): Awaitable<Authorization> {
    if (Array.isArray(permissions) && permissions.length === 0) return new Authorization(view, {}, permissions);
    checkPermissionList(permissions, `${view.constructor.name}.getPermissions()`);
    return andThen(evaluateEvery(permissions, view), (decision) => {
      if (isRefusal(decision)) throw errorFor(view, decision);
      return new Authorization(view, decision, permissions);
    });
  }

  private constructor(
    private readonly view: View,
    private readonly grant: Grant,
    readonly permissions: readonly Permission[],
  ) {}

  narrow<T>(queryset: QuerySet<T>): Awaitable<QuerySet<T>> {
    const { scope } = this.grant;
    if (!scope || internals.stateOf(queryset).conditions.some((condition) => this.#scopes.includes(condition)))
      return queryset;
    return scope(allRowsOf(queryset)).then((condition) => {
      this.#scopes.push(condition);
      return narrow(queryset, condition);
    });
  }

  /** A row outside the scope is not found, so that nobody learns that it exists. */
  check(object: unknown, queryset: QuerySet<unknown> | undefined): Awaitable<void> {
    if (this.#reachesAll || this.#passed?.has(object as object)) return undefined;
    return covers(this.grant, object, () => this.#allRows(queryset)).then((isCovered) => {
      if (!isCovered) throw this.outOfScope(new NotFound());
      return this.checkObject(object, queryset);
    });
  }

  /** The values that make a new row one that this request may reach. */
  claimsOn(model: Model): Record<string, unknown> {
    const claims = this.grant.claims ?? [];
    return Object.fromEntries(claims.flatMap((claim) => Object.entries(claim(model, this.view.request))));
  }

  /** A write must not put a row where its writer could not reach it. */
  async checkWritten(row: unknown, queryset: QuerySet<unknown>): Promise<void> {
    if (await covers(this.grant, row, () => tableOf(queryset))) return;
    throw this.outOfScope(new PermissionDenied('You may not give a row these values.'));
  }

  /** Notes that a scope may be the cause of `error`. A row that it hides looks like one that is not there. */
  outOfScope(error: Error): Error {
    const scoping = (): Permission[] =>
      this.permissions.filter((part) => rulesIn([part]).some((rule) => 'scope' in rule));
    const doubt = error instanceof NotFound ? ', if the row exists' : '';
    if (this.grant.scope)
      causes.set(error, () => `the scope of ${scoping().map(nameOfPermission).join(' or ')}${doubt}`);
    return error;
  }

  /** `object` is known to be within the scope. */
  checkObject(object: unknown, queryset: QuerySet<unknown> | undefined): Awaitable<void> {
    if (this.#reachesAll) return undefined;
    return andThen(
      this.grant.check?.(object, () => this.#allRows(queryset)),
      (refusal) => {
        if (refusal) throw errorFor(this.view, refusal);
        if (typeof object === 'object' && object !== null) (this.#passed ??= new WeakSet()).add(object);
      },
    );
  }

  get #reachesAll(): boolean {
    return !this.grant.scope && !this.grant.check;
  }

  #allRows(queryset: QuerySet<unknown> | undefined): QuerySet<unknown> {
    if (queryset) return allRowsOf(queryset);
    throw new ImproperlyConfigured(`${this.view.constructor.name} has a permission with a scope.`, {
      cure: 'Pass checkObjectPermissions() the queryset too.',
    });
  }
}

function errorFor(view: View, { refusedBy }: Refusal): PermissionDenied {
  const message = view.permissionDeniedMessage ?? (refusedBy instanceof Combination ? undefined : refusedBy.message);
  const error = view.user ? new PermissionDenied(message) : new NotAuthenticated(message);
  causes.set(error, () => nameOfPermission(refusedBy));
  return error;
}
