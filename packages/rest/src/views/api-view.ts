import type { RequestHandler } from 'express';
import {
  contextOf,
  DataReply,
  defineSteps,
  View,
  withChallenge,
  type Overrides,
  type Parser,
  type Renderer,
  type Reply,
  type StepResult,
} from '../../../core';
import type { Awaitable } from '../../../query';
import { errorReply, isClientFault, problemReply } from '../error-replies';
import { chooseRenderer, RenderedReply } from '../rendering';
import type { ActionSettings } from './action';
import { apiRequestOf, JSON_RENDERER, parsersOf, renderersOf } from './api-request';
import { API_STEPS } from './api-steps';

const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

/** The action that answers each HTTP method. */
export type ActionMap = Readonly<Partial<Record<(typeof METHODS)[number], string>>>;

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
  /** Formats errors as RFC 9457 problem details, instead of as DRF does. The default is that of `configure`. */
  problemDetails?: boolean;
  /** Runs the handler of each unsafe method in a transaction. */
  atomic = false;
  /** What to add to its operations in the OpenAPI document, for all methods or under the name of one. Null leaves them out. */
  openapi?: Readonly<Record<string, unknown>> | null;
  /** In a viewset, the action that answers each HTTP method. `register` sets it. */
  actions?: ActionMap;
  /** In a viewset, the settings of single actions. */
  perAction?: Readonly<Record<string, ActionSettings>>;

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
    return super.asView<View, unknown[]>(settings as object, ...constructorArguments);
  }

  /** In a viewset, the name of the action that answers the request. HEAD has that of GET. */
  get action(): string | undefined {
    return apiRequestOf(this).action;
  }

  /** The data in the body. A body that cannot be read throws its 4xx here. */
  get data(): unknown {
    return apiRequestOf(this).data;
  }

  /** Reads the body, once. A handler needs only `data`. */
  readData(): Promise<unknown> {
    return apiRequestOf(this).parseBody();
  }

  /** Chooses the renderer by `?format=`, or else by `Accept`. */
  protected override negotiate(): StepResult {
    const renderers = renderersOf(this);
    if (renderers.length > 1) contextOf(this).response.vary('Accept');
    const format = this.formatParam === null ? undefined : this.query[this.formatParam];
    apiRequestOf(this).renderer = chooseRenderer(renderers, this.request.get('Accept'), format);
  }

  /** Answers with the methods that are allowed, and the types that are read and written. */
  protected override options(): Awaitable<Reply> {
    const parses = parsersOf(this).map(({ mediaTypes }) => mediaTypes[0]);
    const data = { name: this.constructor.name, renders: renderersOf(this).map(({ mediaType }) => mediaType), parses };
    return new DataReply(data);
  }

  /** Answers a client error, and passes other errors on to Express. Override to answer more of them, or differently. */
  protected override handleException(thrown: Error): Awaitable<Reply> {
    const error = withChallenge(thrown, this);
    if (!isClientFault(error)) throw error;
    if (this.problemDetails ?? contextOf(this).settings.problemDetails)
      return new RenderedReply(problemReply(error), JSON_RENDERER, this);
    return apiRequestOf(this).rendered(errorReply(error));
  }
}

defineSteps(APIView, API_STEPS);
