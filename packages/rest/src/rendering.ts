import type { Response } from 'express';
import Negotiator from 'negotiator';
import { DataReply, HttpError, NotFound, toJson, type Renderer, type Reply, type View } from '../../core';
import { isRecord } from '../../query';

export class JSONRenderer implements Renderer {
  readonly mediaType = 'application/json';
  readonly format = 'json';

  render(data: unknown, view: View): string {
    return toJson(data, view.request.app);
  }
}

/** The renderer that `format` names, or else the one that the client accepts most. */
export function chooseRenderer(
  renderers: readonly Renderer[],
  accept: string | undefined,
  format: string | undefined,
): Renderer {
  if (format) {
    const named = renderers.find((renderer) => renderer.format === format);
    if (named) return named;
    throw new NotFound(`The formats are: ${renderers.map((renderer) => renderer.format).join(', ')}.`);
  }
  const types = renderers.map(({ mediaType }) => mediaType);
  // A parameter such as `charset` or `indent` is no reason to refuse.
  const plain = accept?.replace(/;(?!\s*q=)[^;,]*/gi, '').replaceAll('application/problem+json', 'application/json');
  const chosen = plain ? new Negotiator({ headers: { accept: plain } }).mediaType(types) : types[0];
  const renderer = renderers.find(({ mediaType }) => mediaType === chosen);
  if (renderer) return renderer;
  throw new HttpError(406, `The types on offer are: ${types.join(', ')}.`);
}

/** Data, and the renderer that the request has chosen for it. */
export class RenderedReply extends DataReply {
  constructor(
    { data, status, headers }: DataReply,
    private readonly renderer: Renderer,
    private readonly view: View,
  ) {
    super(data, { status, headers });
  }

  override async write(response: Response): Promise<void> {
    const plain = await this.settle(response);
    const { 'Content-Type': type } = plain.headers;
    await plain.write(type ? response.set('Content-Type', type) : response);
  }

  override async settle(response: Response): Promise<Reply> {
    return this.withBody(
      await this.renderer.render(await settled(this.data), this.view),
      this.renderer.mediaType,
      response,
    );
  }
}

/** `serializer.data` is a promise, and is often put in an object as it is. */
async function settled(pending: unknown): Promise<unknown> {
  const data: unknown = await pending;
  if (!isRecord(data) || !Object.values(data).some((value) => value instanceof Promise)) return data;
  return Object.fromEntries(
    await Promise.all(Object.entries(data).map(async ([name, value]) => [name, await value] as const)),
  );
}
