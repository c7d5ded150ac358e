import type { Request } from 'express';
import { redirect, type Reply } from './replies/reply';
import { changedQuery, localUrl, originOf, splitUrl } from './urls';
import type { View } from './view';

/** Redirects an anonymous user to the view's login page. Throws `refusal` if there is none. */
export async function sendToLogin(view: View, refusal: Error): Promise<Reply> {
  const loginUrl = await view['getLoginUrl']();
  if (!loginUrl) throw refusal;
  return redirectToLogin(
    view.request,
    loginUrl.includes('/') ? loginUrl : view.reverse(loginUrl),
    view.redirectFieldName,
  );
}

/** Redirects to `loginUrl`, with the URL to return to in the query parameter `field`. */
function redirectToLogin(request: Request, loginUrl: string, field: string | null): Reply {
  if (field === null) return redirect(loginUrl);
  const origin = originOf(request);
  const isElsewhere = /^(https?:)?\/\//i.test(loginUrl) && !loginUrl.startsWith(`${origin}/`);
  const next = (isElsewhere ? origin : '') + localUrl(request);
  const [page = '', fragment] = loginUrl.split('#');
  const [path, query] = splitUrl(page);
  const search = changedQuery(query, { [field]: next });
  return redirect(`${path}?${search.toString()}${fragment === undefined ? '' : `#${fragment}`}`);
}
