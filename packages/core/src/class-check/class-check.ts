// Mistakes in a view class that JavaScript would silently accept. `asView()` rejects them.
import { catchConfigError, ImproperlyConfigured, suggestion } from '../../../query';
import { isFinal } from '../final';
import { HTTP_METHOD_NAMES } from '../methods';
import { checkPolicy, POLICY_NAMES } from '../settings';
import { stepsOf } from '../steps';
import type { ViewDefinition } from '../view-definition';
import { cureOf, foreignNames, GUARDS, misspeltNames, portedNames, portedStatics } from './names';
import { failAtStartup } from './startup-errors';

/**
 * Throws the first mistake. While `check` collects errors it returns it instead, and the view must serve no request.
 * The accessors of the prototype `base` belong to the request, and cannot be overridden.
 */
export function checkClass(definition: ViewDefinition, base: object): Error | undefined {
  let first: Error | undefined;
  for (const error of errorsIn(definition, base)) {
    if (error) failAtStartup(error, definition.className);
    first ??= error;
  }
  return first;
}

function* errorsIn(definition: ViewDefinition, base: object): Generator<ImproperlyConfigured | undefined> {
  const { sample } = definition;
  yield* unknownOverrides(definition);
  yield* hiddenMembers(definition, base);
  yield* unreadMembers(definition);
  for (const { error } of [...foreignNames(definition), ...misspeltNames(definition, GUARDS)]) yield error;
  yield* portedNames(definition);
  yield* portedStatics(definition);
  for (const name of POLICY_NAMES) yield catchConfigError(checkPolicy.bind(undefined, sample, name));
  yield catchConfigError(() => {
    stepsOf(sample).verify(sample);
  });
}

function* unknownOverrides(definition: ViewDefinition): Generator<ImproperlyConfigured> {
  const origin = `${definition.className}.asView()`;
  const entries = Object.entries(definition.overrides);
  const view = entries.length > 0 ? definition.construct() : {};
  for (const [name, value] of entries) {
    const isMethod = definition.prototypes.some((prototype) => hasMethod(prototype, name));
    if (!Object.hasOwn(view, name) && (!isMethod || HTTP_METHOD_NAMES.includes(name) || name === 'constructor')) {
      const settings = Object.keys(view);
      yield new ImproperlyConfigured(`${origin} was given "${name}", which is not a setting of the class.`, {
        cure:
          suggestion(name, settings) ?? cureOf(definition, name, value) ?? `Its settings are: ${settings.join(', ')}.`,
        code: 'ignored-name',
      });
    } else if (value === undefined) {
      yield new ImproperlyConfigured(`${origin} was given undefined for "${name}".`, {
        cure: 'Pass a value, or null for none.',
      });
    }
  }
}

function* hiddenMembers(
  { sample, prototypes, className }: ViewDefinition,
  base: object,
): Generator<ImproperlyConfigured> {
  const holders = [sample, ...prototypes];
  for (const name of new Set(holders.toReversed().flatMap(Object.getOwnPropertyNames))) {
    const [nearest = sample, ...above] = holders.filter((holder) => Object.hasOwn(holder, name));
    const sealed = above.find((holder) => isSealed(holder, name, base));
    if (sealed) {
      const owner = `${sealed.constructor.name}.${name}`;
      yield new ImproperlyConfigured(`${nearest.constructor.name} overrides ${owner}, which is final.`, {
        cure: 'Rename it, or override a hook instead.',
      });
    } else if (nearest === sample && above.length > 0 && typeof Reflect.get(sample, name) !== 'function') {
      yield new ImproperlyConfigured(
        `${className}.${name} is both a field and a method or getter, and the field hides the other.`,
        {
          cure: `Write a setting as a field, \`${name} = …\`, and work it out for each request in its \`get…\` hook.`,
        },
      );
    }
  }
}

function* unreadMembers({ sample, Class, className }: ViewDefinition): Generator<ImproperlyConfigured> {
  for (const name of Object.keys(sample).filter((setting) => setting in Class && !(setting in Function))) {
    yield new ImproperlyConfigured(`${className}.${name} is static, and so is never read.`, {
      cure: 'Remove `static`.',
      code: 'ignored-name',
    });
  }
  for (const name of ['get', 'post', 'put', 'patch', 'delete']) {
    if (((Reflect.get(sample, name) as (() => unknown) | undefined)?.length ?? 0) === 0) continue;
    yield new ImproperlyConfigured(`${className}.${name}() is given no arguments.`, {
      cure: 'Use `this.request`, and return a reply.',
    });
  }
}

function hasMethod(prototype: object, name: string): boolean {
  return typeof Object.getOwnPropertyDescriptor(prototype, name)?.value === 'function';
}

function isSealed(holder: object, name: string, base: object): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(holder, name) ?? {};
  return isFinal(descriptor.value) || (holder === base && 'get' in descriptor);
}
