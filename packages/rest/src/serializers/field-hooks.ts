import { ImproperlyConfigured, suggestion } from '../../../query';
import type { BoundField } from './bound-field';

const checked = new WeakSet<object>();

/** The hook of `inPrint`, and of `in_print`, is `validateInPrint`. */
export function hookNameOf(field: string): string {
  return `validate${field.replace(/(?:^|_+)(.)/g, (_start, letter: string) => letter.toUpperCase())}`;
}

/** Refuses, once for each class, a hook whose name is nearly that of a field's. It would check nothing. */
export function checkHookNames(serializer: object, fields: readonly BoundField[]): void {
  if (checked.has(serializer.constructor)) return;
  const hooks = fields.map(({ name }) => hookNameOf(name));
  const ending = (hook: string): string => hook.replace(/^validate_?/, '');
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(serializer))) {
    if (!/^validate./.test(name) || hooks.includes(name)) continue;
    const near = /"(.*)"/.exec(suggestion(ending(name), hooks.map(ending)))?.[1];
    if (near && !(`validate${near}` in serializer)) {
      throw new ImproperlyConfigured(
        `${serializer.constructor.name}.${name}() would be ignored. Use "validate${near}".`,
      );
    }
  }
  checked.add(serializer.constructor);
}
