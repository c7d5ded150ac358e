import {
  and,
  AsyncContext,
  type Awaitable,
  type Condition,
  EVERYTHING,
  isArrayModel,
  isNullish,
  labelOf,
  type Model,
  modelOf,
  Q,
  type QuerySet,
  resolveCondition,
  type Scopes,
  sourceOf,
  type Visibility,
  withScopes,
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

/** One run of a rule. */
interface Evaluation {
  readonly lookups: Promise<Q>;
  /** The transaction or savepoint that it has started in. */
  readonly level: unknown;
  isDone: boolean;
}

/** What the rules have decided for one user. */
class Decisions implements Visibility {
  readonly evaluations = { rule: new Map<ModelScope, Evaluation>(), write: new Map<ModelScope, Evaluation>() };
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
  /** The scopes that the request has needed so far. */
  readonly used = new Set<ModelScope>();
  #decisions?: Decisions;

  constructor(
    private readonly view: View,
    private readonly app: AppScopes,
  ) {
    this.isScoped = app.isScoped;
  }

  get isEvaluating(): boolean {
    return evaluating.current === this;
  }

  isGuarded(model: Model): boolean {
    return this.app.isGuarded(model);
  }

  affect(model: Model): boolean {
    return this.app.affect(model);
  }

  visibility(models: Iterable<Model>): Awaitable<Visibility> {
    if (this.isEvaluating) return { isScoped: this.isScoped, of: () => EVERYTHING };
    const decisions = this.#current;
    const missing = [...models].filter((model) => !decisions.visible.has(model));
    return missing.length === 0 ? decisions : this.#load(missing, decisions);
  }

  async writable(model: Model): Promise<Condition> {
    if (this.isEvaluating) return EVERYTHING;
    const decisions = this.#current;
    // The fields of an array are inferred from its rows, which a write may have changed.
    if (isArrayModel(model)) decisions.visible.delete(model);
    const visible = (await this.visibility([model])).of(model);
    return and([visible, await this.#conditionOf(model, 'write', decisions)]);
  }

  claimsOn(model: Model): Record<string, unknown> {
    const claims = this.app.of(model).flatMap((scope) => this.#current.claims.get(scope) ?? []);
    const values = claims.flatMap((claim) => Object.entries(claim(model, this.view.request)));
    // A scope such as `ownedBy('id')` says nothing about a key that the database generates.
    const isOpen = (name: string): boolean => !model.key.some((field) => field.name === name && field.generated);
    return Object.fromEntries(values.filter(([name, value]) => isOpen(name) && ![value].flat().some(isNullish)));
  }

  nameOf(model: Model): string {
    return `the scope of ${labelOf(model)} (${describeScopes(this.app.of(model))})`;
  }

  /** A text that is equal for two requests only if each of `scopes` is. */
  async fingerprint(scopes: ReadonlySet<ModelScope>): Promise<string> {
    const conditions: (Condition[] | null)[] = [];
    for (const scope of this.app.all) {
      const model = modelOf(this.app.rowsOf(scope));
      conditions.push(
        scopes.has(scope) ? [(await this.visibility([model])).of(model), await this.writable(model)] : null,
      );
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
    for (const scope of this.app.of(model).filter((one) => one[purpose])) {
      const lookups = await this.#lookupsOf(scope, purpose, decisions);
      // A part of an array may lack members that the whole has.
      conditions.push(resolveCondition(isArrayModel(model) ? modelOf(this.app.rowsOf(scope)) : model, lookups));
    }
    return and(conditions);
  }

  /** A run that has started in another transaction is not awaited, since its queries may be waiting for this one. */
  #lookupsOf(scope: ModelScope, purpose: Purpose, decisions: Decisions): Promise<Q> {
    const level = sourceOf(this.app.rowsOf(scope)).scopeSupport?.checks?.level;
    const known = decisions.evaluations[purpose].get(scope);
    if (known && (known.isDone || known.level === level)) return known.lookups;
    const running = evaluating.runAndHold(this, () => this.#evaluate(scope, purpose, decisions));
    const evaluation: Evaluation = { level, isDone: false, lookups: running.finally(() => (evaluation.isDone = true)) };
    decisions.evaluations[purpose].set(scope, evaluation);
    this.used.add(scope);
    return evaluation.lookups;
  }

  /** A permission that refuses the request gives no rows. */
  async #evaluate(scope: ModelScope, purpose: Purpose, { claims }: Decisions): Promise<Q> {
    const decision = await evaluateEvery([scope[purpose] ?? []].flat(), this.view);
    if (isRefusal(decision)) return Q.or();
    claims.set(scope, [...(claims.get(scope) ?? []), ...(decision.leastClaims ?? [])]);
    return ((await decision.scope?.(this.app.rowsOf(scope))) ?? Q.and()) as Q;
  }
}
