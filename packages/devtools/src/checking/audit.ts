import type { Permission, View } from '../../../core';
import {
  allSteps,
  assigns,
  flowOf,
  hookNamesOf,
  sampleView,
  SOMEONE,
  suppliersOfHook,
  type FlowStep,
  type Route,
  type ViewRoute,
} from '../../../introspection';
import { catchConfigError, suggestion, type ConfigErrorCode, type ImproperlyConfigured } from '../../../query';
import { mistakeOf, type Mistake } from './mistakes';

/** If one of the app's hooks assigns any of these settings, the mistake is not reported. */
const SETTINGS_BY_CODE: Partial<Record<ConfigErrorCode, string[]>> = {
  'missing-model': ['model', 'queryset'],
  'missing-template': ['templateName'],
  'missing-serializer': ['serializerClass'],
  'missing-form': ['fields', 'formClass'],
  'missing-success-url': ['successUrl'],
  'no-permissions': ['permissions'],
  'unlimited-list': ['paginateBy', 'pagination'],
};

/** Collects the mistakes in one view, for one method of one route. */
export class Audit<V extends View = View> {
  readonly mistakes: Mistake[] = [];
  /** The view has a mock request, so the settings of its action apply. */
  readonly view: V;
  readonly className: string;
  readonly #steps: readonly FlowStep[];

  constructor(
    readonly route: ViewRoute,
    readonly method: string,
    /** All routes of the app. */
    readonly routes: readonly Route[],
  ) {
    this.view = sampleView<V>(route, method, SOMEONE);
    this.className = route.definition.className;
    this.#steps = allSteps(flowOf(route.definition, method));
  }

  /** The view's permissions, or else those of `configure`. */
  get permissions(): readonly Permission[] {
    const permissions = this.view.permissions ?? this.route.settings.permissions;
    return Array.isArray(permissions) ? (permissions as Permission[]) : [];
  }

  /** Whether the library's own `hook` runs, directly or through `super`. */
  runs(hook: string): boolean {
    return this.#steps.some(({ name, runsBuiltIn }) => name === hook && runsBuiltIn);
  }

  /** Whether `hook` runs and is not overridden. */
  reliesOn(hook: string): boolean {
    return this.#steps.some(({ name, overridden }) => name === hook && !overridden);
  }

  /** Whether the route is known to lack the parameter `name`. */
  lacks(name: string): boolean {
    return this.route.params?.includes(name) === false;
  }

  report(code: ConfigErrorCode, message: string, { cure, level }: Partial<Pick<Mistake, 'cure' | 'level'>> = {}): void {
    if (this.#setsItself(SETTINGS_BY_CODE[code] ?? [])) return;
    this.mistakes.push(mistakeOf(code, { message, cure, level, view: this.className, route: this.route.path }));
  }

  reportError(code: ConfigErrorCode, { problem, cure }: ImproperlyConfigured, level?: Mistake['level']): void {
    this.report(code, problem, { cure, level });
  }

  /** Runs `work`, and reports the configuration error that it throws. Returns true if there was none. */
  attempt(code: ConfigErrorCode, work: () => unknown, level?: Mistake['level']): boolean {
    const error = catchConfigError(work);
    if (error) this.reportError(code, error, level);
    return !error;
  }

  /** Reports each of `names` that is not in `known`. `origin` is the setting that lists them. */
  requireAmong(origin: string, names: readonly string[], known: readonly string[], what: string): void {
    for (const name of names.filter((candidate) => !known.includes(candidate))) {
      this.report('unknown-field', `${origin} names "${name}", which is not ${what}.`, {
        cure: suggestion(name, known),
      });
    }
  }

  requireRoute(origin: string, name: string): void {
    const routeNames = this.routes.flatMap((route) => route.name ?? []);
    if (routeNames.includes(name)) return;
    this.report('unknown-route', `${origin} names the route "${name}", and none has that name.`, {
      cure: suggestion(name, routeNames),
    });
  }

  #setsItself(settings: readonly string[]): boolean {
    const { definition } = this.route;
    const hooks = hookNamesOf(definition).flatMap((name) => suppliersOfHook(definition, name));
    return hooks.some(({ overridden, value }) => overridden && settings.some((setting) => assigns(value, setting)));
  }
}
