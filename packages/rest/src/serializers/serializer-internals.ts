// What views and other serializers need of a serializer, and apps do not.
import { placement, type BindContext, type SerializerBinding } from './bound-field';
import type { SerializerContext } from './declared';
import type { Serializer, SerializerClass, SerializerOptions } from './serializer';

/** Calls `getFields`. */
export const declared = Symbol('declared');
/** Gives the fields, bound. */
export const bound = Symbol('bound');
/** Calls `toRepresentation`. */
export const representation = Symbol('representation');
/** Gives the model and the table, of a serializer that has them. */
export const modelParts = Symbol('modelParts');
/** Loads what the fields read. */
export const load = Symbol('load');
/** Checks what is unique: single fields, or those that are unique together. */
export const clashes = Symbol('clashes');

export type ModelParts = Pick<BindContext, 'table' | 'model' | 'rowClass'>;

/** A serializer for a view, or for the serializer that it is nested in. */
export function makeSerializer(
  Class: SerializerClass,
  instance: unknown,
  options: SerializerOptions | undefined,
  context: SerializerContext,
  place: SerializerBinding,
): Serializer {
  const own = { context, [placement]: place };
  return new Class(instance as never, options ? Object.assign({}, options, own) : own);
}

export function represent(serializer: Serializer, row: unknown): unknown {
  return serializer[representation](row);
}

/** The relations that the fields of `serializer` read. */
export function includesOf(serializer: Serializer): string[] {
  const names: string[] = [];
  for (const { includes } of serializer[bound]())
    for (const name of includes) if (!names.includes(name)) names.push(name);
  return names;
}

/** What data calls the member `target` of the model. */
export function publicNameOf(serializer: Serializer, target: string): string {
  return serializer[bound]().find((field) => field.target === target)?.name ?? target;
}

/** The latest `save`. */
export const saving = Symbol('saving');
/** Runs a save as one write. */
export const inOneWrite = Symbol('inOneWrite');
