import type { OutgoingHttpHeaders } from 'node:http';
import type { Awaitable } from '../../../query';
import { digestOf } from '../conditional';
import { isRead } from '../methods';
import { Reply } from '../replies/reply';
import { contextOf, type RequestContext } from '../request-context';
import { perApp } from '../settings';
import { hostOf } from '../urls';
import type { View } from '../view';
import { failSafe, memoryStore } from './store';
import { keyMaker } from './cache-key';

/** Increment the `VERSION` of the keys when this changes, because entries in Redis outlive a release. */
interface Entry {
  readonly headers: Record<string, string | string[]>;
  /** In Base64. */
  readonly body: string;
  /** Lets middleware that wraps `response.send` get the same body type on a cache hit. */
  readonly isText: boolean;
  /** The request headers that the reply varies by, and a hash of their values. */
  readonly vary: readonly string[];
  readonly varied: string;
}

/** How long requests wait for another that is making their reply, and that may never end. */
const MAX_WAIT_SECONDS = 10;

const defaultStore = perApp(memoryStore);
const inFlight = perApp(() => new Map<string, Promise<Entry | undefined>>());

/** The reply of `run`, or the cached one if the view has a `cacheTimeout` and the request can be cached. */
export function throughCache(view: View, run: () => Promise<Reply>): Promise<Reply> {
  const { cacheTimeout } = view;
  if (!cacheTimeout || !isRead(view.request) || view.messages.waiting.length > 0) return run();
  return Promise.resolve(view['getCacheKey']()).then((name) =>
    name === null ? run() : cachedReply(view, name, cacheTimeout, run),
  );
}

/** Looks the reply up, and otherwise runs and stores it. */
async function cachedReply(view: View, name: string, seconds: number, run: () => Awaitable<Reply>): Promise<Reply> {
  const context = contextOf(view);
  const { request, settings } = context;
  const keyNow = keyMaker(view, name);
  const key = await keyNow();
  if (key === undefined) return run();
  const store = failSafe(settings.cache ?? defaultStore(request));

  const runs = inFlight(request);
  const earlier = runs.get(key);
  if (earlier) return replyOf(await earlier, context) ?? run();

  let share: (entry: Entry | undefined) => void = () => undefined;
  let entry: Entry | undefined;
  const running = new Promise<Entry | undefined>((resolve) => (share = resolve));
  const release = (): void => {
    if (runs.get(key) === running) runs.delete(key);
    share(entry);
  };
  runs.set(key, running);
  const timer = setTimeout(release, Math.min(seconds, MAX_WAIT_SECONDS) * 1000).unref();
  try {
    entry = (await store.get(key)) as Entry | undefined;
    const hit = replyOf(entry, context);
    if (hit) return hit;

    const before = context.response.getHeaders();
    const reply = await run();
    const settled = context.writer.isAnswered ? undefined : await reply.settle(context.response);
    const [made, finalKey] = [settled && entryOf(settled, context, before), await keyNow()];
    entry = finalKey === key ? made : undefined;
    if (made && finalKey) await store.set(finalKey, made, Math.ceil(seconds * 1000));
    return settled ?? reply;
  } finally {
    clearTimeout(timer);
    release();
  }
}

function replyOf(entry: Entry | undefined, context: RequestContext): Reply | undefined {
  if (!entry) return undefined;
  if (entry.varied !== variedBy(entry.vary, context)) return undefined;
  const body = Buffer.from(entry.body, 'base64');
  return new Reply(entry.isText ? body.toString() : body, { headers: entry.headers });
}

/**
 * Returns `undefined` if the reply is not cacheable. `before` holds the headers set by middleware, which are not cached
 * because middleware runs on every request.
 */
function entryOf(reply: Reply, context: RequestContext, before: OutgoingHttpHeaders): Entry | undefined {
  const { response } = context;
  const added = Object.entries(response.getHeaders()).filter(([name, value]) => String(value) !== String(before[name]));
  const all = [...added, ...Object.entries(reply.headers)].map(
    ([name, value]) => [name.toLowerCase(), Array.isArray(value) ? value : String(value)] as const,
  );
  const headers = Object.fromEntries(all);
  const vary = [response.get('Vary') ?? [], headers.vary ?? []]
    .flat()
    .join()
    .split(/\s*,\s*/)
    .filter(Boolean);

  const body = Buffer.from(reply.body ?? '');
  // The cache key has no port, which matters if the body links to this host.
  if (body.includes(hostOf(context.request))) vary.push('Host', 'X-Forwarded-Host', ':authority');

  const isUncacheable =
    'set-cookie' in headers || vary.includes('*') || /no-store|no-cache/.test(String(headers['cache-control']));
  if (reply.status !== 200 || response.statusCode !== 200 || isUncacheable) return undefined;
  const isText = typeof reply.body === 'string';
  return { headers, body: body.toString('base64'), isText, vary, varied: variedBy(vary, context) };
}

function variedBy(headers: readonly string[], { request }: RequestContext): string {
  return digestOf(headers.map((header) => request.get(header)));
}
