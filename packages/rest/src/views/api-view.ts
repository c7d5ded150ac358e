import type { RequestHandler } from 'express';
import {
  begin,
  checkPolicy,
  DataReply,
  defaults,
  FormParser,
  handlerName,
  isChunks,
  isSafe,
  JSONParser,
  MultiPartParser,
  POLICY_NAMES,
  readBody,
  readInput,
  Reply,
  runHandler,
  verify,
  View,
  viewInternals,
  withChallenge,
  type Overrides,
  type Parser,
  type Renderer,
  type Settings,
  type StepResult,
} from '../../../core';
import { andThen, ImproperlyConfigured, rejecting, suggestion, type Awaitable } from '../../../query';
import { errorReply, isClientFault, problemReply } from '../error-replies';
import { chooseRenderer, JSONRenderer, RenderedReply } from '../rendering';
import { Serializer } from '../serializers/serializer';
import { actionsOf, settingsOfAction, type ActionSettings } from './action';

const JSON_RENDERER = new JSONRenderer();
const PARSERS = [new JSONParser(), new FormParser(), new MultiPartParser()];
const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

/** The action that answers each HTTP method. */
export type ActionMap = Readonly<Partial<Record<(typeof METHODS)[number], string>>>;

/** Runs a handler, once the body has been read. */
export const handle = Symbol('handle');
/** The renderer that `negotiate` has chosen. */
export const chosenRenderer = Symbol('chosenRenderer');

/** Gives the renderers of a view that states none. */
export const ownRenderers = Symbol('ownRenderers');

/** Runs a function with the settings of another action. */
export const asAction = Symbol('asAction');

/**
 * A view that reads and answers data. A handler returns data, `json(data, { status })`, or nothing for 204.
 *
 * @example
 * class Me extends APIView {
 *   override permissions = [IsAuthenticated];
 *   get() {
 *     return { username: this.user?.username };
 *   }
 * }
 */
export class APIView extends View {
  /** The types of body that are read. The default is that of `configure`, else JSON and both kinds of form. */
  parsers?: readonly Parser[];
  /** The formats of replies. The default is that of `configure`, else JSON. */
  renderers?: readonly Renderer[];
  /** The parameter of the query that chooses a format. */
  formatParam: string | null = 'format';
  /** Tells errors as RFC 9457 has them, instead of as DRF does. The default is that of `configure`. */
  problemDetails?: boolean;
  /** Runs the handler of each unsafe method in a transaction. */
  atomic = false;
  /** What to add to its operations in the OpenAPI document, for all methods or under the name of one. Null leaves them out. */
  openapi?: Readonly<Record<string, unknown>> | null;
  /** In a viewset, the action that answers each HTTP method. `register` sets it. */
  actions?: ActionMap;
  /** In a viewset, the settings of single actions. */
  perAction?: Readonly<Record<string, ActionSettings>>;

  #action?: string;
  #replaced?: ActionSettings;
  #renderer?: Renderer;
  #reading?: Promise<unknown>;
  #body?: { readonly data: unknown } | { readonly error: unknown };

  /** As `View.asView`. A viewset is also told its actions: `Books.asView({ get: 'list', post: 'create' })`. */
  static override asView<V extends View, Arguments extends unknown[]>(
    this: new (...constructorArguments: Arguments) => V,
    overrides: NoInfer<Overrides<V>> & ActionMap = {},
    ...constructorArguments: Arguments
  ): RequestHandler {
    const isAction = ([name, value]: [string, unknown]): boolean =>
      typeof value === 'string' && METHODS.some((method) => method === name);
    const entries = Object.entries(overrides);
    const actions = entries.some(isAction) && { actions: Object.fromEntries(entries.filter(isAction)) };
    const settings = { ...Object.fromEntries(entries.filter((entry) => !isAction(entry))), ...actions };
    return Reflect.apply(Reflect.get(View, 'asView'), this, [settings, ...constructorArguments]) as RequestHandler;
  }

  /** In a viewset, the name of the action that answers the request. HEAD has that of GET. */
  get action(): string | undefined {
    return this.#action;
  }

  /** The data in the body. A body that cannot be read throws its 4xx here. */
  get data(): unknown {
    if (!this.#body) {
      if (isSafe(this.request)) return {};
      throw new ImproperlyConfigured(`${this.constructor.name} reads \`data\` before its handler.`, {
        cure: 'Use `await this.readData()`.',
      });
    }
    if ('error' in this.#body) throw this.#body.error;
    return this.#body.data;
  }

  /** Reads the body, once. A handler needs only `data`. */
  readData(): Promise<unknown> {
    return (this.#reading ??= readBody(viewInternals.exchangeOf(this), parsersOf(this)));
  }

  /** Chooses the renderer by `?format=`, or else by `Accept`. */
  protected override negotiate(): StepResult {
    const renderers = renderersOf(this);
    if (renderers.length > 1) viewInternals.exchangeOf(this).response.vary('Accept');
    const format = this.formatParam === null ? undefined : this.query[this.formatParam];
    this.#renderer = chooseRenderer(renderers, this.request.get('Accept'), format);
  }

  /** Answers with the methods that are allowed, and the types that are read and written. */
  protected override options(): Awaitable<Reply> {
    const parses = parsersOf(this).map(({ mediaTypes }) => mediaTypes[0]);
    const data = { name: this.constructor.name, renders: renderersOf(this).map(({ mediaType }) => mediaType), parses };
    return new DataReply(data);
  }

  /** Answers a fault of the client, and throws all else on to Express. Override to answer more, or otherwise. */
  protected override handleException(thrown: Error): Awaitable<Reply> {
    const error = withChallenge(thrown, this.authenticators ?? this[defaults]().authenticators);
    if (!isClientFault(error)) throw error;
    if (this.problemDetails ?? this[defaults]().problemDetails)
      return new RenderedReply(problemReply(error), JSON_RENDERER, this);
    return this.#rendered(errorReply(error));
  }

  [ownRenderers](): readonly Renderer[] {
    return this[defaults]().renderers ?? [JSON_RENDERER];
  }

  protected get [chosenRenderer](): Renderer {
    return this.#renderer ?? renderersOf(this)[0] ?? JSON_RENDERER;
  }

  protected override [defaults](): Settings {
    return viewInternals.exchangeOf(this).settings;
  }

  protected override [begin](): void {
    const method = this.request.method.toLowerCase();
    this.#enter(this.actions?.[(method === 'head' ? 'get' : method) as keyof ActionMap]);
    viewInternals.exchangeOf(this).response.set('Allow', this.allowedMethods().join(', '));
  }

  protected override [verify](): void {
    const className = this.constructor.name;
    const declared = actionsOf(Object.getPrototypeOf(this) as object);
    for (const name of new Set([
      ...Object.values(this.actions ?? {}),
      ...Object.keys(this.perAction ?? {}),
      ...declared.keys(),
    ])) {
      if (typeof Reflect.get(this, name) !== 'function') {
        const known = ['list', 'create', 'retrieve', 'update', 'partialUpdate', 'destroy', ...declared.keys()];
        throw new ImproperlyConfigured(`${className} has no action "${name}".`, { cure: suggestion(name, known) });
      }
      const settings = settingsOfAction(this, name) ?? {};
      const stray = Object.entries<unknown>(settings).find(
        ([setting, value]) => !Object.hasOwn(this, setting) || value === undefined,
      )?.[0];
      if (stray)
        throw new ImproperlyConfigured(
          `${className}.${name} is given "${stray}", which is no setting or has no value.`,
          { cure: suggestion(stray, Object.keys(this)) },
        );
      for (const policy of POLICY_NAMES) checkPolicy({ constructor: this.constructor, ...settings }, policy);
    }
    if (this.perAction && !this.actions)
      throw new ImproperlyConfigured(`${className} has \`perAction\`, which only a viewset reads.`);
  }

  protected override [handlerName](method: string): string | undefined {
    return this.actions && method !== 'options' ? this.actions[method as keyof ActionMap] : super[handlerName](method);
  }

  protected override async [readInput](): Promise<void> {
    this.#body = await this.readData().then(
      (data) => ({ data }),
      (error: unknown) => ({ error }),
    );
  }

  /** The body is read first, so that a slow client holds no lock. */
  protected override [runHandler](name: string): unknown {
    const handler = (...args: unknown[]): unknown =>
      andThen(super[runHandler](name, ...args), (returned) =>
        returned instanceof Serializer ? returned.data : returned,
      );
    const run = (): unknown => andThen(this[handle](handler), (result) => this.#replyOf(result));
    return isSafe(this.request) ? rejecting(run) : this[readInput]().then(run);
  }

  protected [handle](handler: (...args: unknown[]) => unknown): unknown {
    return this.atomic && !isSafe(this.request) ? this.database.transaction(handler) : handler();
  }

  protected [asAction]<Result>(name: string, work: () => Result): Result {
    const own = this.#action;
    if (name === own) return work();
    this.#enter(this.actions && name);
    try {
      return work();
    } finally {
      this.#enter(own);
    }
  }

  #replyOf(result: unknown): unknown {
    const { writer, response } = viewInternals.exchangeOf(this);
    if (result instanceof DataReply) return this.#rendered(result);
    if (result instanceof Reply || isChunks(result) || result === response || writer.isAnswered) return result;
    return result === undefined ? new Reply(undefined, { status: 204 }) : this.#rendered(new DataReply(result));
  }

  #enter(name: string | undefined): void {
    const settings = name === undefined ? undefined : settingsOfAction(this, name);
    Object.assign(this, this.#replaced);
    this.#replaced =
      settings && Object.fromEntries(Object.keys(settings).map((setting) => [setting, Reflect.get(this, setting)]));
    Object.assign(this, settings);
    this.#action = name;
  }

  #rendered(reply: DataReply): Reply {
    const renderer = this[chosenRenderer];
    const isAboutRequest = reply.status >= 400 || this.request.method === 'OPTIONS';
    return new RenderedReply(
      reply,
      isAboutRequest && renderer.rendersErrors === false ? JSON_RENDERER : renderer,
      this,
    );
  }
}

export function parsersOf(view: APIView): readonly Parser[] {
  return view.parsers ?? viewInternals.exchangeOf(view).settings.parsers ?? PARSERS;
}

export function renderersOf(view: APIView): readonly Renderer[] {
  return view.renderers ?? view[ownRenderers]();
}
