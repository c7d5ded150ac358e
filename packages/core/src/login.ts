import type { Request } from 'express';
import { redirect, type Reply } from './replies/reply';
import { changedQuery, localUrl, originOf, splitUrl } from './urls';

/** Sends the visitor to `loginUrl`, with the way back in the query parameter `field`. */
export function redirectToLogin(request: Request, loginUrl: string, field: string | null): Reply {
  if (field === null) return redirect(loginUrl);
  const origin = originOf(request);
  const isElsewhere = /^(https?:)?\/\//i.test(loginUrl) && !loginUrl.startsWith(`${origin}/`);
  const next = (isElsewhere ? origin : '') + localUrl(request);
  const [page = '', fragment] = loginUrl.split('#');
  const [path, query] = splitUrl(page);
  const search = changedQuery(query, { [field]: next });
  return redirect(`${path}?${search.toString()}${fragment === undefined ? '' : `#${fragment}`}`);
}
