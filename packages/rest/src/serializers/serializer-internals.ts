// What views and other serializers need of a serializer, and apps do not.
import type { Host } from './bound-field';
import type { Serializer } from './serializer';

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

export type ModelParts = Pick<Host, 'table' | 'model' | 'rowClass'>;

export function represent(serializer: Serializer, row: unknown): Promise<unknown> {
  return serializer[representation](row);
}

/** The relations that the fields of `serializer` read. */
export function includesOf(serializer: Serializer): string[] {
  return [...new Set(serializer[bound]().flatMap(({ includes }) => includes))];
}

/** What data calls the member `target` of the model. */
export function publicNameOf(serializer: Serializer, target: string): string {
  return serializer[bound]().find((field) => field.target === target)?.name ?? target;
}

/** The latest `save`. */
export const saving = Symbol('saving');
/** Runs a save as one write. */
export const inOneWrite = Symbol('inOneWrite');
