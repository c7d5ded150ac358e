// Mistakes in a view class that JavaScript would let pass in silence. `asView()` refuses them.
import { suggestion } from '../../../query';
import { isFinal } from '../final';
import type { Blueprint } from '../introspection/blueprint';
import { POLICY_NAMES, checkPolicy } from '../settings';
import { complaintOf, refuse, type MistakeCode } from './mistakes';
import { foreignNames, GUARDS, misspeltNames } from './names';

type Found = [MistakeCode, string | undefined];

interface Base {
  /** That of the class whose accessors belong to the request. */
  readonly prototype: object;
  /** The names of the handlers of the HTTP methods. */
  readonly handlers: readonly string[];
  verify(): void;
}

/** Throws the first mistake. While `check` collects them it gives that instead, and the view must serve no request. */
export function checkClass(blueprint: Blueprint, base: Base): Error | undefined {
  let first: Error | undefined;
  for (const [code, text] of mistakesIn(blueprint, base)) {
    const error = text === undefined ? undefined : refuse(code, text, blueprint.className);
    first ??= error;
  }
  return first;
}

function* mistakesIn(blueprint: Blueprint, base: Base): Generator<Found> {
  const { sample } = blueprint;
  yield* strayOverrides(blueprint, base.handlers);
  yield* hiddenMembers(blueprint, base.prototype);
  yield* unreadMembers(blueprint);
  for (const text of [...foreignNames(blueprint), ...misspeltNames(blueprint, GUARDS)]) yield ['ignored-name', text];
  for (const name of POLICY_NAMES) yield ['invalid-setting', complaintOf(checkPolicy.bind(undefined, sample, name))];
  yield ['invalid-setting', complaintOf(base.verify.bind(base))];
}

function* strayOverrides(blueprint: Blueprint, handlers: readonly string[]): Generator<Found> {
  const origin = `${blueprint.className}.asView()`;
  const entries = Object.entries(blueprint.overrides);
  const view = entries.length > 0 ? blueprint.construct() : {};
  for (const [name, value] of entries) {
    const isMethod = blueprint.suppliersOfHook(name).some(({ Class }) => Class !== undefined);
    if (!Object.hasOwn(view, name) && (!isMethod || handlers.includes(name) || name === 'constructor')) {
      const settings = Object.keys(view);
      const cure = suggestion(name, settings) || ` Its settings are: ${settings.join(', ')}.`;
      yield ['ignored-name', `${origin} was given "${name}", which is not a setting of the class.${cure}`];
    } else if (value === undefined) {
      yield ['invalid-setting', `${origin} was given undefined for "${name}". Pass a value, or null for none.`];
    }
  }
}

function* hiddenMembers({ sample, prototypes, className }: Blueprint, base: object): Generator<Found> {
  const holders = [sample, ...prototypes];
  for (const name of new Set(holders.toReversed().flatMap(Object.getOwnPropertyNames))) {
    const [nearest = sample, ...above] = holders.filter((holder) => Object.hasOwn(holder, name));
    const sealed = above.find((holder) => isSealed(holder, name, base));
    if (sealed) {
      const owner = `${sealed.constructor.name}.${name}`;
      yield [
        'invalid-setting',
        `${nearest.constructor.name} overrides ${owner}, which is final. Rename it, or override a hook instead.`,
      ];
    } else if (nearest === sample && above.length > 0 && typeof Reflect.get(sample, name) !== 'function') {
      yield [
        'invalid-setting',
        `${className}.${name} is both a field and a method or getter, and the field hides the other. ` +
          `Write a setting as a field, \`${name} = …\`, and work it out for each request in its \`get…\` hook.`,
      ];
    }
  }
}

function* unreadMembers({ sample, Class, className }: Blueprint): Generator<Found> {
  for (const name of Object.keys(sample).filter((setting) => setting in Class && !(setting in Function))) {
    yield ['ignored-name', `${className}.${name} is static, and so is never read. Remove \`static\`.`];
  }
  for (const name of ['get', 'post', 'put', 'patch', 'delete']) {
    if (((Reflect.get(sample, name) as (() => unknown) | undefined)?.length ?? 0) === 0) continue;
    yield [
      'invalid-setting',
      `${className}.${name}() is given no arguments. Use \`this.request\`, and return a reply.`,
    ];
  }
}

function isSealed(holder: object, name: string, base: object): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(holder, name) ?? {};
  return isFinal(descriptor.value) || (holder === base && 'get' in descriptor);
}
