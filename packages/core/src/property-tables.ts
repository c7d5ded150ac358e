import type { Application, Express } from 'express';

/** The V8 of Node.js 24 copes by itself, and is slower this way. */
const HELPS = Number.parseInt(process.versions.node) < 23;

/**
 * Express swaps the prototype of each request and response. V8 then gives every one a hidden class of its own, and
 * each use of a property misses its cache. Deleting a property, after the swap, moves them all to a hash table that
 * has one class. The property is put back, so nothing else changes, and Express runs about twice as fast.
 */
export function usePropertyTables(app: Application, request: object, response: object): void {
  if (!HELPS) return;
  const prototypes = app as Express;
  reinsert(Object.setPrototypeOf(request, prototypes.request) as Properties, 'aborted');
  reinsert(Object.setPrototypeOf(response, prototypes.response) as Properties, 'sendDate');
}

type Properties = Record<string, unknown>;

function reinsert(holder: Properties, name: string): void {
  const value = holder[name];
  if (Object.hasOwn(holder, name) && Reflect.deleteProperty(holder, name)) holder[name] = value;
}
