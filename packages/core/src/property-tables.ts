import type { Application, Express } from 'express';

/** The V8 of Node.js 24 copes by itself, and is slower this way. */
const HELPS = Number.parseInt(process.versions.node) < 23;

/**
 * Express swaps the prototype of each request and response. V8 then gives every one a hidden class of its own, and
 * each use of a property misses its cache. Deleting a property, after the swap, moves them all to a hash table that
 * has one class. The property is put back, so nothing else changes, and Express runs about twice as fast.
 */
export function usePropertyTables(request: object, response: object): void {
  if (!HELPS) return;
  reinsert(request as Properties, 'aborted');
  reinsert(response as Properties, 'sendDate');
}

/** The same as a request comes in. It makes the swap for `app`, whose own then changes nothing. */
export function usePropertyTablesIn(app: Application, request: object, response: object): void {
  if (!HELPS) return;
  Object.setPrototypeOf(request, (app as Express).request);
  Object.setPrototypeOf(response, (app as Express).response);
  usePropertyTables(request, response);
}

type Properties = Record<string, unknown>;

function reinsert(holder: Properties, name: string): void {
  const value = holder[name];
  if (Object.hasOwn(holder, name) && Reflect.deleteProperty(holder, name)) holder[name] = value;
}
