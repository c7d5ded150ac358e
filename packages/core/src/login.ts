import type { Request } from 'express';
import { redirect, type Reply } from './replies/reply';
import { addQuery, hostOf, localUrl } from './urls';

/** Sends the visitor to `loginUrl`, with the way back in the query parameter `field`. */
export function redirectToLogin(request: Request, loginUrl: string, field: string | null): Reply {
  if (field === null) return redirect(loginUrl);
  const origin = `${request.protocol}://${hostOf(request)}`;
  const isElsewhere = /^(https?:)?\/\//i.test(loginUrl) && !loginUrl.startsWith(`${origin}/`);
  const next = (isElsewhere ? origin : '') + localUrl(request);
  return redirect(addQuery(loginUrl, new URLSearchParams({ [field]: next }).toString()));
}
