import { allRowsOf, ImproperlyConfigured, internals, narrow, tableOf, type Model, type QuerySet } from '../../../query';
import { NotAuthenticated, NotFound, PermissionDenied } from '../errors';
import type { View } from '../view';
import { covers, isRefusal, judge, type Grant, type Refusal } from './judge';
import { checkPermissionList, Combination, nameOfPermission, rulesIn, type Permission } from './permission';

const causes = new WeakMap<object, () => string>();

/** The permission that has led to `error`, as a trace tells it. */
export function causeOfRefusal(error: unknown): string | undefined {
  return causes.get(error as object)?.();
}

/** What the permissions of a view let one request reach. */
export class Access {
  readonly #passed = new WeakSet();
  /** The conditions that `narrow` has added, so that it adds none twice. */
  readonly #scopes = new Set();

  /** Throws the refusal when `permissions` do not let the request in. */
  static async of(view: View, permissions: readonly Permission[]): Promise<Access> {
    checkPermissionList(permissions, `${view.constructor.name}.getPermissions()`);
    const verdict = await judge(new Combination('allOf', permissions), view);
    if (isRefusal(verdict)) throw errorFor(view, verdict);
    return new Access(view, verdict, permissions);
  }

  private constructor(
    private readonly view: View,
    private readonly grant: Grant,
    readonly permissions: readonly Permission[],
  ) {}

  async narrow<T>(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    const { scope } = this.grant;
    if (!scope || internals.recipeOf(queryset).conditions.some((condition) => this.#scopes.has(condition)))
      return queryset;
    const condition = await scope(allRowsOf(queryset));
    this.#scopes.add(condition);
    return narrow(queryset, condition);
  }

  /** A row outside the scope is not found, so that nobody learns that it exists. */
  async check(object: unknown, queryset: QuerySet<unknown> | undefined): Promise<void> {
    if (this.#passed.has(object as object)) return;
    if (!(await covers(this.grant, object, () => this.#allRows(queryset)))) throw this.outOfScope(new NotFound());
    await this.checkObject(object, queryset);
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
  async checkObject(object: unknown, queryset: QuerySet<unknown> | undefined): Promise<void> {
    const refusal = await this.grant.check?.(object, () => this.#allRows(queryset));
    if (refusal) throw errorFor(this.view, refusal);
    if (typeof object === 'object' && object !== null) this.#passed.add(object);
  }

  #allRows(queryset: QuerySet<unknown> | undefined): QuerySet<unknown> {
    if (queryset) return allRowsOf(queryset);
    throw new ImproperlyConfigured(
      `${this.view.constructor.name} has a permission with a scope. Pass checkObjectPermissions() the queryset too.`,
    );
  }
}

function errorFor(view: View, { refusedBy }: Refusal): PermissionDenied {
  const message = view.permissionDeniedMessage ?? (refusedBy instanceof Combination ? undefined : refusedBy.message);
  const error = view.user ? new PermissionDenied(message) : new NotAuthenticated(message);
  causes.set(error, () => nameOfPermission(refusedBy));
  return error;
}
