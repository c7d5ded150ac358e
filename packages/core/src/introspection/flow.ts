import { viewInternals } from '../view';
import type { ViewDefinition, Supplier } from '../view-definition';
import { callsOf } from './source-scan';

const LIFECYCLE =
  'setup negotiate authenticate checkOrigin checkPermissions checkThrottles getCacheKey? dispatch handleException? finalizeResponse send teardown';

/** A hook that a request may run, with those that it calls. */
export interface FlowStep {
  readonly name: string;
  /** The class that supplies it. */
  readonly className: string;
  /** Whether that is one of the app's. */
  readonly overridden: boolean;
  /** Whether the library's own hook runs: as it is, or through `super`. */
  readonly runsBuiltIn: boolean;
  /** Whether some requests do without it. Of the calls in an app's code, that is not known. */
  readonly optional: boolean;
  readonly steps: readonly FlowStep[];
}

/** The steps of a request with `method`. Those of the library are declared, and those of the app read from its source. */
export function flowOf(definition: ViewDefinition, method: string): FlowStep[] {
  const handler = viewInternals.handlerOf(definition.sample, method.toLowerCase()) ?? 'httpMethodNotAllowed';
  const steps = LIFECYCLE.split(' ').filter((step) => step !== 'getCacheKey?' || /^(get|head)$/i.test(method));
  return new FlowBuilder(definition, handler).steps(steps, []);
}

/** Each of `steps`, followed by those below it. */
export function allSteps<Step extends { readonly steps: readonly Step[] }>(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(step.steps)]);
}

class FlowBuilder {
  readonly #hooks: readonly string[];

  constructor(
    private readonly definition: ViewDefinition,
    private readonly handler: string,
  ) {
    this.#hooks = [...definition.hookNames(), 'send'];
  }

  /** A hook is listed once below each caller, and never below itself. */
  steps(written: readonly string[], callers: readonly string[]): FlowStep[] {
    const names = written.map((word) => word.replace('?', ''));
    return [...new Set(names)]
      .filter((name) => this.#hooks.includes(name) && !callers.includes(name))
      .map((name) => this.#step(name, !written.includes(name), callers));
  }

  #step(name: string, optional: boolean, callers: readonly string[]): FlowStep {
    const suppliers = name === 'send' && callers.length === 0 ? [] : this.definition.suppliersOfHook(name);
    const { className = 'View', overridden = false } = suppliers[0] ?? {};
    const { calls, runsBuiltIn } = this.#follow(name, suppliers);
    return { name, className, overridden, runsBuiltIn, optional, steps: this.steps(calls, [...callers, name]) };
  }

  #follow(name: string, [supplier, ...above]: readonly Supplier[]): { calls: string[]; runsBuiltIn: boolean } {
    if (!supplier) return { calls: [], runsBuiltIn: false };
    if (!supplier.overridden) return { calls: this.#declared(name).split(' '), runsBuiltIn: true };
    const parts = callsOf(supplier.value, supplier.Class).map((call) =>
      call.on === 'super' && call.name === name
        ? this.#follow(name, above)
        : { calls: [call.name], runsBuiltIn: false },
    );
    return { calls: parts.flatMap(({ calls }) => calls), runsBuiltIn: parts.some(({ runsBuiltIn }) => runsBuiltIn) };
  }

  #declared(name: string): string {
    const { facts, sample } = this.definition;
    if (name !== 'dispatch') return facts.find(({ calls }) => calls?.[name] !== undefined)?.calls?.[name] ?? '';
    return [...facts.map((known) => known.beforeHandler?.(sample, this.handler) ?? ''), this.handler].join(' ');
  }
}
