// The `requestTransaction` setting, by which an app runs `SET LOCAL` before the queries of a request.
import type { Awaitable } from '../../query';
import { overridesAny } from './built-in-classes';
import { isSafe } from './methods';
import { contextOf } from './request-context';
import { stepsOf } from './steps';
import type { View } from './view';

/** Runs one stage of a request in a transaction that the app's function has prepared, if it has one. */
export function inRequestTransaction<Result>(view: View, stage: () => Awaitable<Result>): Awaitable<Result> {
  const { requestTransaction: prepare } = contextOf(view).settings;
  if (!prepare) return stage();
  return view.database.transaction(async () => {
    await prepare(view.request, view);
    return stage();
  });
}

/** As `inRequestTransaction`, for a hook that makes no query unless the app overrides it. */
export function ifOverridden<Result>(view: View, hook: string, call: () => Awaitable<Result>): Awaitable<Result> {
  const isNeeded = contextOf(view).settings.requestTransaction && overridesAny(view, [hook]);
  return isNeeded ? inRequestTransaction(view, call) : call();
}

/** As `inRequestTransaction`, once the body has arrived, so that a slow client holds no connection. */
export function afterBody<Result>(view: View, stage: () => Promise<Result>): Awaitable<Result> {
  if (isSafe(view.request) || !contextOf(view).settings.requestTransaction) return inRequestTransaction(view, stage);
  // An error in the body is thrown when the handler asks for it.
  return Promise.resolve(stepsOf(view).readInput(view))
    .catch(() => undefined)
    .then(() => inRequestTransaction(view, stage));
}
