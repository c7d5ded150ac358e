// A write gets a savepoint so that the app can catch its error and go on. Where no code of the app could, it needs none.
import { handlerNameOf, overridesAny } from '../../../core';
import type { Serializer } from '../serializers/serializer';
import { serializerStateOf } from '../serializers/serializer-binding';
import type { APIView } from './api-view';

/** Whether an error that passes through `hooks` and the handler is sure to roll the view's transaction back. */
export function errorsRollBack(view: APIView, hooks: readonly string[]): boolean {
  const handler = handlerNameOf(view, view.request.method.toLowerCase());
  return view.atomic && handler !== undefined && !overridesAny(view, [handler, ...hooks]);
}

/** Lets the `save` that `hooks` are about to call do without a savepoint, if no code of the app can catch its error. */
export function skipSavepointIfSafe(view: APIView, serializer: Serializer, hooks: readonly string[]): void {
  const state = serializerStateOf(serializer);
  state.isSavedByDefaultHooks = state.storage?.hasDefaultSave === true && errorsRollBack(view, hooks);
}
