import { NotFound } from '../../core';
import { parseKey, type Model } from '../../query';

/** Returns the key that a route parameter holds, as the `pk` lookup takes it. Half a composite key is 404. */
export function keyInUrl({ key }: Model, text: string): unknown {
  if (key.length < 2) return text;
  const values = parseKey(text);
  if (values.length !== key.length) throw new NotFound();
  return values;
}
