import {
  allRowsOf,
  gettext,
  ImproperlyConfigured,
  internals,
  narrow,
  nextTurn,
  scopeBehind,
  WriteForbidden,
  type Awaitable,
  type Model,
  type QuerySet,
} from '../../../query';
import { NotAuthenticated, NotFound, PermissionDenied } from '../errors';
import { markHandled } from '../mark-handled';
import { contextOf, perRequest } from '../request-context';
import type { View } from '../view';
import { covers, evaluateEvery, isRefusal, type Grant, type Refusal } from './evaluate';
import { checkPermissionList, Combination, nameOfPermission, rulesIn, type Permission } from './permission';

const causes = new WeakMap<object, () => string>();

/** Returns the permission or the scope of a model that caused `error`, for traces. */
export function causeOfRefusal(error: unknown): string | undefined {
  const [ofView, ofModel] = [causes.get(error as object)?.(), scopeBehind(error)];
  if (ofModel === undefined) return ofView;
  if (ofView !== undefined) return `${ofModel} or ${ofView}`;
  return error instanceof WriteForbidden ? ofModel : `${ofModel}, if the row exists`;
}

const evaluationOf = perRequest((): { pending?: Promise<void>; result?: Authorization } => ({}));

/** Evaluates the view's permissions once. A denial is cached, so an override that catches it cannot grant access. */
export function authorize(view: View): Promise<void> {
  const evaluation = evaluationOf(view);
  const evaluate = async (): Promise<void> => {
    const permissions = await view['getPermissions']();
    checkPermissionList(permissions, `${view.constructor.name}.getPermissions()`);
    const decision = permissions.length > 0 ? await evaluateEvery(permissions, view) : {};
    if (isRefusal(decision)) throw errorFor(view, decision);
    evaluation.result = new Authorization(view, decision, permissions);
  };
  return (evaluation.pending ??= markHandled(evaluate()));
}

/** Returns what the permissions have granted. Throws if they have not been evaluated yet. */
export function authorizationOf(view: View): Authorization {
  const { result } = evaluationOf(view);
  if (result) return result;
  throw new ImproperlyConfigured(`${contextOf(view).viewName} reads a row before its permissions have been checked.`, {
    cure: 'Read it in `dispatch()` or a handler. To judge a row, give a permission `hasObjectPermission()`.',
  });
}

/**
 * As `authorizationOf`, for an override that calls `super.checkPermissions()` without `await` and then reads a row.
 * It waits only briefly, because the caller may be one of the permissions, which would then wait for itself.
 */
export function whenAuthorized(view: View): Awaitable<Authorization> {
  const { pending, result } = evaluationOf(view);
  if (result) return result;
  return Promise.race([pending, nextTurn()]).then(() => authorizationOf(view));
}

/** The access that a view's permissions grant to one request. */
export class Authorization {
  #passed?: WeakSet<object>;
  /** The conditions that `narrow` has added, so that it adds none twice. */
  readonly #scopes: unknown[] = [];

  constructor(
    private readonly view: View,
    private readonly grant: Grant,
    readonly permissions: readonly Permission[],
  ) {}

  /** Whether the request is limited to some of the rows. */
  get hasScope(): boolean {
    return this.grant.scope !== undefined;
  }

  /** Filters `queryset` to the rows within the scope. */
  async narrow<T>(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    const { scope } = this.grant;
    if (!scope || internals.stateOf(queryset).conditions.some((condition) => this.#scopes.includes(condition)))
      return queryset;
    const condition = await scope(allRowsOf(queryset));
    this.#scopes.push(condition);
    return narrow(queryset, condition);
  }

  /** Checks the scope and then the object permissions. A row outside the scope is 404, so that its existence stays hidden. */
  async check(object: unknown, queryset: QuerySet<unknown> | undefined): Promise<void> {
    if (this.#passed?.has(object as object)) return;
    if (!(await covers(this.grant, object, () => this.#allRows(queryset)))) throw this.blameScope(new NotFound());
    await this.checkObject(object, queryset);
  }

  /** Checks the object permissions of a row that is known to be within the scope. */
  async checkObject(object: unknown, queryset: QuerySet<unknown> | undefined): Promise<void> {
    if (!this.grant.scope && !this.grant.check) return;
    const refusal = await this.grant.check?.(object, () => this.#allRows(queryset));
    if (refusal) throw errorFor(this.view, refusal);
    if (typeof object === 'object' && object !== null) (this.#passed ??= new WeakSet()).add(object);
  }

  /** Returns the values that put a new row within the scope, such as its owner. */
  claimsOn(model: Model): Record<string, unknown> {
    const claims = this.grant.claims ?? [];
    return Object.fromEntries(claims.flatMap((claim) => Object.entries(claim(model, this.view.request))));
  }

  /** Records, for traces, that the scope may be the cause of `error`. A hidden row looks the same as a missing one. */
  blameScope(error: Error): Error {
    const scoping = (): Permission[] =>
      this.permissions.filter((part) => rulesIn([part]).some((rule) => 'scope' in rule));
    const doubt = error instanceof NotFound ? ', if the row exists' : '';
    if (this.grant.scope)
      causes.set(error, () => `the scope of ${scoping().map(nameOfPermission).join(' or ')}${doubt}`);
    return error;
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
  // A permission outlives the request, so it cannot translate its own message.
  const text = typeof message === 'string' ? gettext(message) : message;
  const error = view.user ? new PermissionDenied(text) : new NotAuthenticated(text);
  causes.set(error, () => nameOfPermission(refusedBy));
  return error;
}
