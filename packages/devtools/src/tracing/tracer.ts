import { AsyncLocalStorage } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import { isPromise } from 'node:util/types';
import {
  causeOfRefusal,
  contextOf,
  markWrapper,
  isMarkedHandled,
  markHandled,
  perApp,
  type RequestContext,
  type TraceOptions,
  type View,
  type ViewDefinition,
} from '../../../core';
import { hookNamesOf, suppliersOfHook } from '../../../introspection';
import { isRecord, onQuery } from '../../../query';
import { placeOf } from './place';
import { withoutValues } from './redaction';
import type { Trace, TraceStep } from './trace';
import { serverTiming, traceText } from './trace-text';

/** An import calls its hooks for every row. Beyond these limits, calls are summed and queries are only counted. */
const MAX_STEPS = 50;
const MAX_QUERIES = 50;
const MAX_TRACES = 100;

type Hook = Pick<TraceStep, 'name' | 'className' | 'overridden'>;
type Method = (...args: unknown[]) => unknown;
type OpenStep = { -readonly [Key in keyof TraceStep]: TraceStep[Key] } & { steps: OpenStep[]; queries: string[] };

const traces = channel('express-cbv:trace');
const running = new AsyncLocalStorage<{ readonly tracer: Tracer; readonly step: OpenStep }>();
const hooksByDefinition = new WeakMap<ViewDefinition, Hook[]>();
let isListening = false;

/** The views whose requests would only be noise among the traces. */
export const untracedClasses = new WeakSet<object>();

/** The latest traces of an app, the newest first. */
export const recentTraces = perApp((): Trace[] => []);

/** Records the hooks of `view` from now on, and publishes the trace when its request has ended. */
export function trace(view: View): void {
  if (untracedClasses.has(view.constructor)) return;
  const context = contextOf(view);
  const { definition } = context;
  if (!isListening) onQuery(noteQuery);
  isListening = true;
  const { trace: options } = context.settings;
  const tracer = new Tracer(context, definition, isRecord(options) ? options : {});
  for (const hook of hooksOf(definition)) tracer.watch(view, hook);
  tracer.watch(context.writer, { name: 'send', className: 'View', overridden: false });
}

class Tracer {
  readonly #steps: OpenStep[] = [];
  readonly #open = new Set<OpenStep>();
  readonly #errors = new Set();
  readonly #started = performance.now();
  readonly #place: Pick<Trace, 'url' | 'route'>;
  #refusedBy?: string;
  queryCount = 0;

  constructor(
    private readonly context: RequestContext,
    definition: ViewDefinition,
    private readonly options: TraceOptions,
  ) {
    this.#place = placeOf(context, definition);
    if (options.serverTiming !== false) this.#timeTheResponse();
    const recent = recentTraces(context.request);
    context.atEnd(() => {
      this.#publish(recent);
    });
  }

  watch(holder: object, hook: Hook): void {
    const method = Reflect.get(holder, hook.name) as Method;
    // A proxy preserves the method's properties, such as `clear` on a memoized one.
    const value = new Proxy(method, {
      apply: (_method, self, args: unknown[]) => this.#record(hook, () => method.apply(self, args)),
    });
    markWrapper(value, method);
    Object.defineProperty(holder, hook.name, { value, writable: true, configurable: true });
  }

  #record(hook: Hook, call: () => unknown): unknown {
    const [step, start] = [this.#stepFor(hook), this.#now()];
    const end = (result?: unknown): unknown => {
      step.time += this.#now() - start;
      this.#open.delete(step);
      return result;
    };
    const fail = (error: unknown): never => {
      end();
      this.#noteError(step, error);
      throw error;
    };
    step.calls++;
    this.#open.add(step);
    try {
      const result = running.run({ tracer: this, step }, call);
      if (!isPromise(result)) return end(result);
      // A new promise, so that a rejection which nobody awaits is still unhandled.
      const timed = result.then(end, fail);
      return isMarkedHandled(result) ? markHandled(timed) : timed;
    } catch (error) {
      return fail(error);
    }
  }

  #stepFor(hook: Hook): OpenStep {
    const caller = running.getStore();
    const siblings: OpenStep[] = caller?.tracer === this ? caller.step.steps : this.#steps;
    const isFull = siblings.length >= MAX_STEPS || (caller?.tracer === this && caller.step.calls > 1);
    const earlier = isFull ? siblings.findLast(({ name }) => name === hook.name) : undefined;
    const step = earlier ?? { ...hook, start: this.#now(), time: 0, calls: 0, queries: [], queryCount: 0, steps: [] };
    if (!earlier) siblings.push(step);
    return step;
  }

  /** Records an error only on the step that threw it, and without its message, which may quote the request body. */
  #noteError(step: OpenStep, error: unknown): void {
    if (this.#errors.has(error)) return;
    this.#errors.add(error);
    step.error = isRecord(error) && typeof error.name === 'string' ? error.name : 'Error';
    const cause = causeOfRefusal(error);
    if (cause !== undefined) this.#refusedBy = step.refusedBy = cause;
  }

  /** Wraps `writeHead`, because every response sends its headers through it. */
  #timeTheResponse(): void {
    const { response } = this.context;
    const writeHead = response.writeHead.bind(response) as Method;
    const timed: Method = (...args) => {
      const timeOf = (step: TraceStep): number =>
        this.#open.has(step as OpenStep) ? this.#now() - step.start : step.time;
      if (!response.headersSent) response.append('Server-Timing', serverTiming(this.#trace(), timeOf));
      return writeHead(...args);
    };
    Object.assign(response, { writeHead: timed });
  }

  #publish(recent: Trace[]): void {
    const { log = true } = this.options;
    const finished = this.#trace();
    recent.unshift(finished);
    recent.splice(MAX_TRACES);
    traces.publish(finished);
    if (log) (log === true ? console.log : log)(traceText(finished));
  }

  #trace(): Trace {
    const { request, viewName, status } = this.context;
    return {
      method: request.method,
      ...this.#place,
      view: viewName,
      status,
      startedAt: performance.timeOrigin + this.#started,
      time: this.#now(),
      queryCount: this.queryCount,
      refusedBy: this.#refusedBy,
      steps: this.#steps,
    };
  }

  #now(): number {
    return performance.now() - this.#started;
  }
}

function noteQuery(sql: string): void {
  const caller = running.getStore();
  if (!caller) return;
  caller.tracer.queryCount++;
  if (++caller.step.queryCount <= MAX_QUERIES) caller.step.queries.push(withoutValues(sql));
}

function hooksOf(definition: ViewDefinition): Hook[] {
  const hooks =
    hooksByDefinition.get(definition) ??
    hookNamesOf(definition).map((name) => {
      const { className = '', overridden = false } = suppliersOfHook(definition, name)[0] ?? {};
      return { name, className, overridden };
    });
  hooksByDefinition.set(definition, hooks);
  return hooks;
}
