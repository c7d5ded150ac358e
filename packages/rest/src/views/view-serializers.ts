// Creates the serializers of a generic API view, and binds them to its rows.
import { contextOf, perRequest, synchronous } from '../../../core';
import { ImproperlyConfigured, prefetchedIn, SEPARATOR, sourceOf, type QuerySet } from '../../../query';
import { defaultQueryset, rowAccessOf, type HiddenField } from '../../../rows';
import type { Serializer, SerializerClass, SerializerOptions } from '../serializers/serializer';
import { makeSerializer, serializerStateOf, type SerializerBinding } from '../serializers/serializer-binding';
import type { SerializerState } from '../serializers/serializer-state';
import { apiRequestOf } from './api-request';
import type { GenericAPIView } from './generic-api-view';
import { sparseFieldsOf } from './sparse-fields';

/** A serializer for the reply, with only the fields that the client has asked for. */
export function outputSerializer<T>(
  view: GenericAPIView<T>,
  instance: unknown,
  options?: SerializerOptions,
): Serializer<T> {
  return make(view, view.outputSerializerClass ?? requiredClass(view), instance, options, {
    only: sparseFieldsOf(view),
  });
}

/** A serializer for the `data` in `options`. It receives the owner and the parent of a new row. */
export function inputSerializer<T>(
  view: GenericAPIView<T>,
  instance: unknown,
  options: SerializerOptions,
): Serializer<T> {
  const Class = requiredClass(view);
  const { model } = new Class() as { model?: unknown };
  // An action may write rows of another model, to which the owner and the parent do not apply.
  if (model && view.model && model !== view.model) return make(view, Class, instance, options, {});
  const access = rowAccessOf<T>(view);
  const { budget } = apiRequestOf(view);
  const serializer = make(view, Class, instance, options, {
    fixed: access.fixedValues,
    defaults: (of) => access.defaultsFor(of),
    budget,
    replyIncludes: outputOf(view).includes,
  });
  if (access.loaded) refusePrefetchedInput(serializer, access.loaded);
  return serializer;
}

/** A client that sends back the part of a list that it was shown would remove the rest. */
function refusePrefetchedInput(serializer: Serializer, rows: QuerySet<unknown>): void {
  for (const name of prefetchedIn(sourceOf(rows))) {
    const field = serializerStateOf(serializer).fields.find(({ input }) => input?.target === name.split(SEPARATOR)[0]);
    if (field)
      throw new ImproperlyConfigured(
        `${serializer.constructor.name}.${field.name} takes input, but a Prefetch may show only a part of it.`,
        {
          cure: 'Make it read-only, or show the part in another field, with `nested(…, { rows })`.',
        },
      );
  }
}

/** Returns `queryset` with the relations that the reply's serializer reads included. */
export function withOutputIncludes<T>(view: GenericAPIView<T>, queryset: QuerySet<T>): QuerySet<T> {
  const Class = replyClass(view);
  if (!Class) return queryset;
  const { includes } = serializerStateOf(make(view, Class, undefined, undefined, { only: sparseFieldsOf(view) }));
  outputOf(view).includes = { rows: queryset, names: includes };
  return (queryset as QuerySet<unknown>).include(...includes) as QuerySet<T>;
}

/** The relations that the reply reads, once rows have been read for it. */
const outputOf = perRequest((): { includes?: SerializerBinding['replyIncludes'] } => ({}));

/**
 * Returns the serializer that a GET would use for `object`, unless its class is `except`. An ETag is always computed
 * from that data, and an app may choose its serializer by the action or by `request.method`.
 */
export function retrieveSerializer<T>(view: GenericAPIView<T>, object: T, except?: object): Serializer<T> | undefined {
  const serializer = contextOf(view).asGet(() =>
    apiRequestOf(view).asAction('retrieve', () => {
      const Class = replyClass(view);
      return Class && Class !== except ? make(view, Class, object, undefined, {}) : undefined;
    }),
  );
  // Its fields get Express's own request, which an app may use as a key.
  const { request } = view;
  if (serializer?.context.request && Object.getPrototypeOf(serializer.context.request) === request)
    Object.assign(serializer.context, { request });
  return serializer;
}

/** The path in the model of the field that replies call `name`. */
export function pathOfField(view: GenericAPIView, name: string): string | undefined {
  return replyStateOf(view).state?.pathOf(name);
}

/** The name that replies have for a member of the model. */
export function publicNameOf(view: GenericAPIView, member: string): string {
  return replyStateOf(view).state?.plainNameOf(member) ?? member;
}

/** The fields that the user may not read. A list may have a serializer that leaves them out, so that of one row counts too. */
export const hiddenFieldsOf = perRequest((view: GenericAPIView): readonly HiddenField[] => {
  const classes = (): (SerializerClass | undefined)[] => [view.outputSerializerClass, view['getSerializerClass']()];
  const all = new Set([...classes(), ...apiRequestOf(view).asAction('retrieve', classes)]);
  return [...all].flatMap((Class) =>
    Class ? serializerStateOf(make(view, Class, undefined, undefined, {})).hiddenFields : [],
  );
});

/** It has all the fields of the reply, whichever the client has asked for. */
const replyStateOf = perRequest((view: GenericAPIView): { state?: SerializerState } => {
  const Class = replyClass(view);
  return { state: Class && serializerStateOf(make(view, Class, undefined, undefined, {})) };
});

function replyClass(view: GenericAPIView): SerializerClass | undefined {
  return view.outputSerializerClass ?? view['getSerializerClass']();
}

function requiredClass(view: GenericAPIView): SerializerClass {
  const Class = synchronous(view['getSerializerClass'](), view, 'getSerializerClass');
  if (Class) return Class;
  throw new ImproperlyConfigured(`${view.constructor.name} has no serializer.`, {
    cure: 'Set `serializerClass`, or override `getSerializerClass()`.',
  });
}

function make<T>(
  view: GenericAPIView<T>,
  Class: SerializerClass,
  instance: unknown,
  options: SerializerOptions | undefined,
  { only, fixed, defaults, budget, replyIncludes }: SerializerBinding,
): Serializer<T> {
  const access = rowAccessOf<T>(view);
  const own = synchronous(view['getSerializerContext'](), view, 'getSerializerContext');
  const context = Object.assign({}, own, options?.context);
  const rows = access.loaded ?? (view.queryset && defaultQueryset(view));
  const binding = { table: () => access.table, rows, only, fixed, defaults, budget, replyIncludes };
  return makeSerializer(Class, instance, options, context, binding) as Serializer<T>;
}
