import type { Response } from 'express';
import Negotiator from 'negotiator';
import { DataReply, HttpError, NotFound, Reply, toJson, type Renderer, type View } from '../../core';
import { gettext, isRecord, Memo } from '../../query';

/** Renders JSON, using the app's JSON settings. */
export class JSONRenderer implements Renderer {
  readonly mediaType = 'application/json';
  readonly format = 'json';

  render(data: unknown, view: View): string {
    return toJson(data, view.request.app);
  }
}

/** Shows a reply to a person, in a page. It is no format of the data, so descriptions of the API leave it out. */
export abstract class PageRenderer implements Renderer {
  readonly mediaType = 'text/html';
  abstract readonly format: string;

  /** The status and the headers of the reply are on the response by now. For an empty reply, `data` is undefined. */
  abstract render(data: unknown, view: View): Promise<string>;

  /** Returns a file that the page loads, if the request asks for one. No permission is checked, so it holds no data. */
  abstract assetFor(view: View): Reply | undefined;
}

/** Those of `renderers` that are formats of the data. */
export function dataRenderers(renderers: readonly Renderer[]): Renderer[] {
  return renderers.filter((renderer) => !(renderer instanceof PageRenderer));
}

/** The file that the request asks for, if a page among `renderers` has it. */
export function assetAmong(renderers: readonly Renderer[], view: View): Reply | undefined {
  return renderers.find((renderer) => renderer instanceof PageRenderer)?.assetFor(view);
}

const preferred = new Memo<string | undefined>(100);

/** Returns the renderer that `format` names, or else the best match for `Accept`. */
export function chooseRenderer(
  renderers: readonly Renderer[],
  accept: string | undefined,
  format: string | undefined,
): Renderer {
  if (format) {
    const named = renderers.find((renderer) => renderer.format === format);
    if (named) return named;
    throw new NotFound(
      gettext('The formats are: {formats}.', { formats: renderers.map((renderer) => renderer.format).join(', ') }),
    );
  }
  const types = renderers.map(({ mediaType }) => mediaType);
  const chosen = accept ? preferred.of(`${types.join()} ${accept}`, () => preferredOf(types, accept)) : types[0];
  const renderer = renderers.find(({ mediaType }) => mediaType === chosen);
  if (renderer) return renderer;
  throw new HttpError(406, gettext('The types on offer are: {types}.', { types: types.join(', ') }));
}

/** Ignores media type parameters such as `charset` or `indent`, so that they do not cause a 406. */
function preferredOf(types: string[], accept: string): string | undefined {
  const plain = accept.replace(/;(?!\s*q=)[^;,]*/gi, '').replaceAll('application/problem+json', 'application/json');
  return plain ? new Negotiator({ headers: { accept: plain } }).mediaType(types) : types[0];
}

/** Data, and the renderer that the request has chosen for it. */
export class RenderedReply extends DataReply {
  constructor(
    { data, status, headers }: DataReply,
    private readonly renderer: Renderer,
    private readonly view: View,
    /** Puts the data in its envelope. */
    private readonly wrap: (data: unknown) => unknown = (same) => same,
  ) {
    super(data, { status, headers });
  }

  override async write(response: Response): Promise<void> {
    const body = await this.render();
    const isTyped = response.hasHeader('Content-Type');
    return new Reply(body).write(isTyped ? response : response.set('Content-Type', this.renderer.mediaType));
  }

  override async settle(response: Response): Promise<Reply | undefined> {
    return this.withBody(await this.render(), this.renderer.mediaType, response);
  }

  protected async render(): Promise<string | Uint8Array> {
    return this.renderer.render(this.wrap(await settled(await this.data)), this.view);
  }
}

/** The reply of a `PageRenderer`. It depends on the user's permissions as well as on the data, so no cache keeps it. */
export class PageReply extends RenderedReply {
  override async write(response: Response): Promise<void> {
    const body = await this.render();
    // A browser shows nothing for these two.
    if (response.statusCode === 204 || response.statusCode === 205) response.status(200);
    response.set({ 'Content-Type': 'text/html', 'Cache-Control': 'no-store' });
    if (!response.hasHeader('X-Frame-Options')) response.set('X-Frame-Options', 'DENY');
    return new Reply(body).write(response);
  }

  override settle(): Promise<undefined> {
    return Promise.resolve(undefined);
  }
}

/** Awaits the values of an object, because `serializer.data` is a promise that is often used without `await`. */
function settled(data: unknown): unknown {
  if (!isRecord(data) || !Object.values(data).some((value) => value instanceof Promise)) return data;
  const entries = Object.entries(data).map(async ([name, value]) => [name, await value] as const);
  return Promise.all(entries).then(Object.fromEntries);
}
