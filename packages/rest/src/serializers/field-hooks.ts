import { hookNameOf } from '../../../fields';
import { closestName, ImproperlyConfigured, isMisspelling } from '../../../query';
import type { BoundField } from './bound-field';

const FOREIGN = /^(Meta|exclude|depth|extra_?[kK]wargs|write_?[oO]nly_?[fF]ields|read_only_fields|readonlyFields)$/;

const checked = new WeakSet<object>();

/** Rejects DRF settings and misspelled hooks, once per class. They would be ignored, which could expose a field. */
export function checkNames(serializer: object, fields: readonly BoundField[]): void {
  if (checked.has(serializer.constructor)) return;
  const foreign = [...Object.keys(serializer), ...Object.keys(serializer.constructor)].find(
    (name) => FOREIGN.test(name) || isMisspelling(name, 'readOnlyFields'),
  );
  if (foreign) {
    throw new ImproperlyConfigured(`${serializer.constructor.name}.${foreign} would be ignored.`, {
      cure: 'Use the instance fields `fields` and `readOnlyFields`, and `field({ writeOnly: true })`.',
    });
  }
  const hooks = fields.map(({ name }) => hookNameOf('validate', name));
  const ending = (hook: string): string => hook.replace(/^validate_?/, '');
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(serializer))) {
    if (!/^validate./.test(name) || hooks.includes(name)) continue;
    const near = closestName(ending(name), hooks.map(ending));
    if (near && !(`validate${near}` in serializer)) {
      throw new ImproperlyConfigured(`${serializer.constructor.name}.${name}() would be ignored.`, {
        cure: `Use "validate${near}".`,
      });
    }
  }
  checked.add(serializer.constructor);
}
