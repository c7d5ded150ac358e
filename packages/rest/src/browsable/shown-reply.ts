import { contextOf, isRead } from '../../../core';
import { isRecord } from '../../../query';
import { envelopeOf, JSON_RENDERER, renderersOf } from '../views/api-request';
import type { APIView } from '../views/api-view';

/** The headers that a page shows. Others are left out, since one such as `Set-Cookie` must stay hidden from scripts. */
const HEADERS = ['Allow', 'Content-Type', 'Location', 'Retry-After', 'WWW-Authenticate'];

/** The reply that a client of the API would get. */
export interface ShownReply {
  readonly view: APIView;
  readonly status: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** Undefined if the reply is empty. */
  readonly json: string | undefined;
  /** Whether it is a successful GET. Only then may a form show anything that is stored. */
  readonly isReadable: boolean;
}

export async function shownReply(view: APIView, data: unknown): Promise<ShownReply> {
  const { request, response } = contextOf(view);
  const status = response.statusCode;
  const renderer = renderersOf(view).find(({ mediaType }) => /[/+]json$/.test(mediaType)) ?? JSON_RENDERER;
  const json = data === undefined ? undefined : Buffer.from(await renderer.render(data, view)).toString();
  const headers = HEADERS.flatMap((name) => {
    const value = response.get(name) ?? (name === 'Content-Type' && json !== undefined && renderer.mediaType);
    return value ? [[name, value] as const] : [];
  });
  return { view, status, headers, json, isReadable: isRead(request) && status === 200 };
}

/** The fields of the row that a successful GET shows, without their envelope. */
export function shownValues(shown: ShownReply): Record<string, unknown> | undefined {
  const data = shown.isReadable ? recordIn(shown) : undefined;
  const key = envelopeOf(shown.view)?.one;
  const values = key === undefined ? data : data?.[key];
  return isRecord(values) ? values : undefined;
}

/** The messages of a 400 by field, if it has DRF's format or problem details. */
export function fieldErrorsOf(shown: ShownReply): Map<string, string> {
  const data = (shown.status === 400 ? recordIn(shown) : undefined) ?? {};
  const errors = new Map<string, Set<string>>();
  const add = (name: string, message: unknown): void => {
    if (typeof message === 'string') errors.set(name, (errors.get(name) ?? new Set<string>()).add(message));
    else if (typeof message === 'object') for (const inner of Object.values(message ?? {})) add(name, inner);
  };
  const problems = data.status === 400 && Array.isArray(data.errors) ? data.errors.filter(isRecord) : undefined;
  if (problems) for (const { pointer, detail } of problems) add(String(pointer).split('/')[1] ?? '', detail);
  else for (const [name, messages] of Object.entries(data)) add(name, messages);
  return new Map([...errors].map(([name, messages]) => [name, [...messages].join(' ')]));
}

/** An app's own renderer may give text that is not JSON. */
function recordIn({ json = '' }: ShownReply): Record<string, unknown> | undefined {
  try {
    const data: unknown = JSON.parse(json);
    return isRecord(data) ? data : undefined;
  } catch {
    return undefined;
  }
}
