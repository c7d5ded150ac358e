import { test } from 'node:test';
import { checkout, emptyProject, packInto, run } from './consumer-project.mjs';

test('publint and are-the-types-wrong find nothing in the packed package', (context) => {
  const packed = packInto(emptyProject(context, 'module').folder);
  run(checkout, 'npx', 'publint', 'run', '--strict', packed);
  run(checkout, 'npx', 'attw', '--no-definitely-typed', packed);
});
