import type { Request } from 'express';

type TrustProxy = (address: string | undefined, hop: number) => boolean;

/** The path and the query of a URL, without the `?` between them. */
export function splitUrl(url: string): [path: string, query: string] {
  const mark = url.indexOf('?');
  return mark < 0 ? [url, ''] : [url.slice(0, mark), url.slice(mark + 1)];
}

/** The path and query that the client asked for, in a form that no browser takes for another site. */
export function localUrl(request: Request): string {
  return onThisSite(request.originalUrl.replace(/^[a-z]+:\/\/[^/?]*/i, ''));
}

/** A browser reads a path that starts with two slashes, of either kind, as a host. */
export function onThisSite(path: string): string {
  return path.replace(/^[/\\]*/, '/');
}

/** The host and port that the client asked for. A forwarded one counts only when Express trusts the proxy. */
export function hostOf(request: Request): string {
  const trusts = request.app.get('trust proxy fn') as TrustProxy;
  const forwarded = trusts(request.socket.remoteAddress, 0) ? request.get('X-Forwarded-Host') : undefined;
  return (forwarded?.split(',')[0] ?? request.get('Host') ?? '').trim();
}

/** The scheme and host that the client asked for. */
export function originOf(request: Request): string {
  return `${request.protocol}://${hostOf(request)}`;
}

/** A query with some parameters set, and those that are null removed. */
export function changedQuery(
  query: string,
  changes: Readonly<Record<string, string | number | null>>,
): URLSearchParams {
  const search = new URLSearchParams(`?${query}`);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) search.delete(name);
    else search.set(name, String(value));
  }
  return search;
}

/** `url` with more of a query, which goes after any that it has and before its fragment. */
export function addQuery(url: string, query: string): string {
  if (query === '') return url;
  const mark = url.includes('#') ? url.indexOf('#') : url.length;
  const start = url.slice(0, mark);
  return `${start}${start.includes('?') ? '&' : '?'}${query}${url.slice(mark)}`;
}
