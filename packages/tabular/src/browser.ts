import { View, type Reply } from '../../core';
import type { Awaitable } from '../../query';

/** Whether the client prefers HTML to JSON, as a browser does. */
export function wantsPage({ request }: View): boolean {
  return request.accepts(['json', 'html']) === 'html';
}

/** Handles `error` as a page view does: redirects an anonymous user to sign in, or passes the error to Express. */
export function handleAsPage(view: View, error: Error): Awaitable<Reply> {
  return (Reflect.get(View.prototype, 'handleException') as (error: Error) => Awaitable<Reply>).call(view, error);
}
