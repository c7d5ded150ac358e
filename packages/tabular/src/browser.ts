import { View, type Reply } from '../../core';
import type { Awaitable } from '../../query';

/** Whether a person has followed a link or sent a form, and is to be answered with pages. */
export function wantsPage({ request }: View): boolean {
  return request.accepts(['json', 'html']) === 'html';
}

/** Answers `error` as a page does: a visitor is sent to sign in, and all else goes to the app's error page. */
export function handleAsPage(view: View, error: Error): Awaitable<Reply> {
  return (Reflect.get(View.prototype, 'handleException') as (error: Error) => Awaitable<Reply>).call(view, error);
}
