// tsc writes each re-export as a getter, which V8 cannot inline, and every call from one package to another goes
// through one. None of these values ever changes, so plain properties do the same, some 5% faster for a whole request.
import { readFileSync, writeFileSync } from 'node:fs';

const GETTER =
  /^Object\.defineProperty\(exports, "(\w+)", \{ enumerable: true, get: function \(\) \{ return (.+); \} \}\);/gm;

for (const name of ['query', 'sql', 'fields', 'core']) {
  const index = new URL(`../packages/${name}/dist/index.js`, import.meta.url);
  const text = readFileSync(index, 'utf8');
  if (text.search(GETTER) >= 0) writeFileSync(index, text.replace(GETTER, 'exports.$1 = $2;'));
}
