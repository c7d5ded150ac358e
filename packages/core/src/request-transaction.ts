// The `requestTransaction` setting, by which an app runs `SET LOCAL` before the queries of a request.
import type { Awaitable } from '../../query';
import { isOn } from './add-members';
import { readFormBody } from './bodies/form-body';
import { overridesAny } from './built-in-classes';
import { isSafe } from './methods';
import { contextOf } from './request-context';
import { stepsOf, VIEW_STEPS } from './steps';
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

/**
 * Calls a hook that ends the request. It gets a transaction if the app has overridden it. If that cannot be prepared,
 * as for a visitor who is not signed in, the hook still runs.
 */
export function callLateHook<Result>(view: View, hook: string, call: () => Awaitable<Result>): Awaitable<Result> {
  if (!contextOf(view).settings.requestTransaction || !overridesAny(view, [hook])) return call();
  let isCalled = false;
  const calling = inRequestTransaction(view, () => {
    isCalled = true;
    return call();
  });
  return Promise.resolve(calling).catch((error: unknown) => {
    if (isCalled) throw error;
    return call();
  });
}

/** As `inRequestTransaction`, once the body has arrived, so that a slow client holds no connection. */
export function afterBody<Result>(view: View, stage: () => Promise<Result>): Awaitable<Result> {
  if (isSafe(view.request) || !contextOf(view).settings.requestTransaction) return inRequestTransaction(view, stage);
  // An error in the body is thrown when the handler asks for it.
  return readBodyEarly(view)
    .catch(() => undefined)
    .then(() => inRequestTransaction(view, stage));
}

/** A plain view may read the raw request itself, so its body is left alone unless it is `atomic`. */
async function readBodyEarly(view: View): Promise<void> {
  await stepsOf(view).readInput(view);
  if (stepsOf(view).readInput === VIEW_STEPS.readInput && isOn(view.atomic)) await readFormBody(view);
}
