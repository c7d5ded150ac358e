import { handlerNameOf, type ViewDefinition } from '../../core';
import { flowsOf, optional, type HookCall } from './declared-flows';
import { hookNamesOf, suppliersOfHook, type Supplier } from './members';
import { callsOf } from './source-scan';

function lifecycleOf(method: string): HookCall[] {
  const checks = ['setup', 'negotiate', 'authenticate', 'checkOrigin', 'checkPermissions', 'checkThrottles'];
  const cache = /^(get|head)$/i.test(method) ? [optional('getCacheKey')] : [];
  return [...checks, ...cache, 'dispatch', optional('handleException'), 'finalizeResponse', 'send', 'teardown'];
}

/** A hook that a request may run, with those that it calls. */
export interface FlowStep {
  readonly name: string;
  /** The class that supplies it. */
  readonly className: string;
  /** Whether that class belongs to the app. */
  readonly overridden: boolean;
  /** Whether the library's own hook runs, directly or through `super`. */
  readonly runsBuiltIn: boolean;
  /** Whether some requests skip it. This is not known for calls in an app's code. */
  readonly optional: boolean;
  readonly steps: readonly FlowStep[];
}

/**
 * Returns the steps of a `method` request. The library's steps are declared, and the app's are read from its source.
 */
export function flowOf(definition: ViewDefinition, method: string): FlowStep[] {
  const handler = handlerNameOf(definition.sample, method.toLowerCase()) ?? 'httpMethodNotAllowed';
  return new FlowBuilder(definition, handler).steps(lifecycleOf(method), []);
}

/** Flattens a tree of steps, depth first. */
export function allSteps<Step extends { readonly steps: readonly Step[] }>(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(step.steps)]);
}

class FlowBuilder {
  readonly #hooks: readonly string[];

  constructor(
    private readonly definition: ViewDefinition,
    private readonly handler: string,
  ) {
    this.#hooks = [...hookNamesOf(definition), 'send'];
  }

  /** A hook is listed once below each caller, and never below itself. */
  steps(calls: readonly HookCall[], callers: readonly string[]): FlowStep[] {
    const names = calls.map((call) => (typeof call === 'string' ? call : call.name));
    return [...new Set(names)]
      .filter((name) => this.#hooks.includes(name) && !callers.includes(name))
      .map((name) => this.#step(name, !calls.includes(name), callers));
  }

  #step(name: string, isOptional: boolean, callers: readonly string[]): FlowStep {
    const suppliers = name === 'send' && callers.length === 0 ? [] : suppliersOfHook(this.definition, name);
    const { className = 'View', overridden = false } = suppliers[0] ?? {};
    const { calls, runsBuiltIn } = this.#follow(name, suppliers);
    return {
      name,
      className,
      overridden,
      runsBuiltIn,
      optional: isOptional,
      steps: this.steps(calls, [...callers, name]),
    };
  }

  #follow(
    name: string,
    [supplier, ...above]: readonly Supplier[],
  ): { calls: readonly HookCall[]; runsBuiltIn: boolean } {
    if (!supplier) return { calls: [], runsBuiltIn: false };
    if (!supplier.overridden) return { calls: this.#declared(name), runsBuiltIn: true };
    const parts = callsOf(supplier.value, supplier.Class).map((call) =>
      call.on === 'super' && call.name === name
        ? this.#follow(name, above)
        : { calls: [call.name], runsBuiltIn: false },
    );
    return { calls: parts.flatMap(({ calls }) => calls), runsBuiltIn: parts.some(({ runsBuiltIn }) => runsBuiltIn) };
  }

  #declared(name: string): readonly HookCall[] {
    const flows = flowsOf(this.definition);
    if (name !== 'dispatch') return flows.find(({ calls }) => calls?.[name])?.calls?.[name] ?? [];
    return [...flows.flatMap((flow) => flow.beforeHandler?.(this.definition.sample, this.handler) ?? []), this.handler];
  }
}
