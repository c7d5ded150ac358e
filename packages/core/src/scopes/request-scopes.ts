import {
  and,
  AsyncContext,
  EVERYTHING,
  isArrayModel,
  isNullish,
  labelOf,
  modelOf,
  Q,
  resolveCondition,
  withScopes,
  type Awaitable,
  type Condition,
  type Model,
  type QuerySet,
  type Scopes,
  type Visibility,
} from '../../../query';
import { evaluateEvery, isRefusal } from '../permissions/evaluate';
import type { Claim, Permission } from '../permissions/permission';
import { contextOf, perRequest } from '../request-context';
import type { View } from '../view';
import { appScopesOf, type AppScopes } from './app-scopes';
import { describeScopes, type ModelScope } from './model-scope';

/** The scopes of the request that `view` is serving, or undefined if its app has none. */
export function scopesOf(view: View): RequestScopes | undefined {
  return contextOf(view).settings.scopes ? stateOf(view).scopes : undefined;
}

/** Puts a queryset that `view` is handed under the scopes of its request. */
export function inScopes<T>(view: View | undefined, queryset: QuerySet<T>): QuerySet<T> {
  return withScopes(queryset, view && scopesOf(view));
}

const stateOf = perRequest((view: View) => {
  const ofApp = appScopesOf(contextOf(view).settings);
  return { scopes: ofApp && new RequestScopes(view, ofApp) };
});

/** Is set while a rule runs, since a scope's own lookups are not scoped again. They would wait for themselves. */
const evaluating = new AsyncContext<RequestScopes>();

type Purpose = 'rule' | 'write';

/** What the rules have decided for one user. */
class Decisions implements Visibility {
  readonly lookups = { rule: new Map<ModelScope, Promise<Q>>(), write: new Map<ModelScope, Promise<Q>>() };
  readonly claims = new Map<ModelScope, readonly Claim[]>();
  readonly visible = new Map<Model, Condition>();

  constructor(
    readonly user: unknown,
    readonly isScoped: Visibility['isScoped'],
  ) {}

  of(model: Model): Condition {
    const condition = this.visible.get(model);
    if (condition) return condition;
    throw new Error(`The scope of ${labelOf(model)} has not been evaluated.`);
  }
}

/** Evaluates each rule once, when a query first needs it. It starts again if the request's user changes. */
export class RequestScopes implements Scopes {
  readonly isScoped: Visibility['isScoped'];
  #decisions?: Decisions;

  constructor(
    private readonly view: View,
    private readonly app: AppScopes,
  ) {
    this.isScoped = app.isScoped;
  }

  isGuarded(model: Model): boolean {
    return this.app.isGuarded(model);
  }

  affect(model: Model): boolean {
    return this.app.affect(model);
  }

  visibility(models: Iterable<Model>): Awaitable<Visibility> {
    if (evaluating.current === this) return { isScoped: this.isScoped, of: () => EVERYTHING };
    const decisions = this.#current;
    const missing = [...models].filter((model) => !decisions.visible.has(model));
    return missing.length === 0 ? decisions : this.#load(missing, decisions);
  }

  async writable(model: Model): Promise<Condition> {
    if (evaluating.current === this) return EVERYTHING;
    const decisions = this.#current;
    // The fields of an array are inferred from its rows, which a write may have changed.
    if (isArrayModel(model)) decisions.visible.delete(model);
    const visible = (await this.visibility([model])).of(model);
    return and([visible, await this.#conditionOf(model, 'write', decisions)]);
  }

  claimsOn(model: Model): Record<string, unknown> {
    const claims = this.app.of(model).flatMap((scope) => this.#current.claims.get(scope) ?? []);
    const values = claims.flatMap((claim) => Object.entries(claim(model, this.view.request)));
    return Object.fromEntries(values.filter(([, value]) => ![value].flat().some(isNullish)));
  }

  nameOf(model: Model): string {
    return `the scope of ${labelOf(model)} (${describeScopes(this.app.of(model))})`;
  }

  /** A text that is equal for two requests only if all their scopes are. */
  async fingerprint(): Promise<string> {
    const conditions: Condition[] = [];
    for (const scope of this.app.all) {
      const model = modelOf(this.app.rowsOf(scope));
      conditions.push((await this.visibility([model])).of(model), await this.writable(model));
    }
    return JSON.stringify(conditions, (name, value: unknown) =>
      name === 'field' || name === 'relation' ? (value as { name: string }).name : value,
    );
  }

  get #current(): Decisions {
    const { user } = this.view.request;
    if (!this.#decisions || this.#decisions.user !== user) this.#decisions = new Decisions(user, this.isScoped);
    return this.#decisions;
  }

  async #load(models: readonly Model[], decisions: Decisions): Promise<Visibility> {
    for (const model of models) decisions.visible.set(model, await this.#conditionOf(model, 'rule', decisions));
    return decisions;
  }

  async #conditionOf(model: Model, purpose: Purpose, decisions: Decisions): Promise<Condition> {
    const conditions: Condition[] = [];
    const known = decisions.lookups[purpose];
    for (const scope of this.app.of(model)) {
      const permission = scope[purpose];
      if (!permission) continue;
      const lookups =
        known.get(scope) ?? evaluating.runAndHold(this, () => this.#evaluate(scope, permission, decisions));
      known.set(scope, lookups);
      // A part of an array may lack members that the whole has.
      conditions.push(resolveCondition(isArrayModel(model) ? modelOf(this.app.rowsOf(scope)) : model, await lookups));
    }
    return and(conditions);
  }

  /** A permission that refuses the request gives no rows. */
  async #evaluate(scope: ModelScope, permission: Permission, { claims }: Decisions): Promise<Q> {
    const decision = await evaluateEvery([permission], this.view);
    if (isRefusal(decision)) return Q.or();
    claims.set(scope, [...(claims.get(scope) ?? []), ...(decision.claims ?? [])]);
    return ((await decision.scope?.(this.app.rowsOf(scope))) ?? Q.and()) as Q;
  }
}
