// Mistakes in a view class that JavaScript would let pass in silence. `asView()` refuses them.
import { ImproperlyConfigured, suggestion } from '../../query';
import { isFinal } from './final';

/** Names from Django and DRF that are not just ours in another case, and that guard a view there. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    permissions:
      'permission permissionclasses permissionrequired loginrequired testfunc haspermission hasobjectpermission',
    authenticators: 'authenticationclasses',
    throttles: 'throttleclasses',
    parsers: 'parserclasses',
    renderers: 'rendererclasses',
    pagination: 'paginationclass',
    filterFields: 'filtersetfields',
  }).flatMap(([ours, theirs]) => theirs.split(' ').map((letters) => [letters, ours] as const)),
);

/** `view` is an instance that serves no request. `Base` is the class whose accessors belong to the request. */
export function checkClass(view: object, Base: { readonly prototype: object }): void {
  const className = view.constructor.name;
  const chain = prototypesOf(view);
  const names = namesOf(view);

  for (const name of names) {
    const [nearest = view, ...above] = [view, ...chain].filter((holder) => Object.hasOwn(holder, name));
    const sealed = above.find((holder) => isSealed(holder, name, Base.prototype));
    if (sealed) {
      const owner = `${sealed.constructor.name}.${name}`;
      throw new ImproperlyConfigured(
        `${nearest.constructor.name} overrides ${owner}, which is final. Rename it, or override a hook instead.`,
      );
    }
    if (nearest === view && above.length > 0 && typeof Reflect.get(view, name) !== 'function') {
      throw new ImproperlyConfigured(
        `${className}.${name} is both a field and a method or getter, and the field hides the other. ` +
          `Write a setting as a field, \`${name} = …\`, and work it out for each request in its \`get…\` hook.`,
      );
    }
  }
  checkStatics(view);
  checkHandlers(view);
  checkSpellings(className, names);
}

/** The names that `asView(overrides)` may set on `view`. `handlers` are those of the HTTP methods. */
export function checkOverrides(view: object, overrides: object, handlers: readonly string[]): void {
  const origin = `${view.constructor.name}.asView()`;
  const methods = prototypesOf(view).flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { value }]) => typeof value === 'function'),
  );
  for (const [name, value] of Object.entries(overrides)) {
    const isHook = methods.some(([hook]) => hook === name) && !handlers.includes(name) && name !== 'constructor';
    if (!Object.hasOwn(view, name) && !isHook) {
      const settings = Object.keys(view);
      const cure = suggestion(name, settings) || ` Its settings are: ${settings.join(', ')}.`;
      throw new ImproperlyConfigured(`${origin} was given "${name}", which is not a setting of the class.${cure}`);
    }
    if (value === undefined) {
      throw new ImproperlyConfigured(`${origin} was given undefined for "${name}". Pass a value, or null for none.`);
    }
  }
}

function isSealed(holder: object, name: string, base: object): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(holder, name) ?? {};
  return isFinal(descriptor.value) || (holder === base && 'get' in descriptor);
}

function checkHandlers(view: object): void {
  const takesArguments = (name: string): boolean =>
    ((Reflect.get(view, name) as (() => unknown) | undefined)?.length ?? 0) > 0;
  const name = ['get', 'post', 'put', 'patch', 'delete'].find(takesArguments);
  if (name === undefined) return;
  throw new ImproperlyConfigured(
    `${view.constructor.name}.${name}() is given no arguments. Use \`this.request\`, and return a reply.`,
  );
}

function checkStatics(view: object): void {
  const name = Object.keys(view).find((setting) => setting in view.constructor && !(setting in Function));
  if (name === undefined) return;
  throw new ImproperlyConfigured(
    `${view.constructor.name}.${name} is static, and so is never read. Remove \`static\`.`,
  );
}

/** `names` has those of subclasses after those of their ancestors, so the first spelling is the right one. */
function checkSpellings(className: string, names: readonly string[]): void {
  const spellings = new Map(FOREIGN_NAMES);
  for (const name of names.filter((candidate) => !candidate.startsWith('_'))) {
    const letters = name.replaceAll('_', '').toLowerCase();
    const right = spellings.get(letters) ?? name;
    if (right !== name) throw new ImproperlyConfigured(`${className}.${name} would be ignored. Use "${right}".`);
    spellings.set(letters, name);
  }
}

/** From the nearest to the furthest, without Object's. */
function prototypesOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object;
  return Object.getPrototypeOf(prototype) === null ? [] : [prototype, ...prototypesOf(prototype)];
}

function namesOf(view: object): string[] {
  const methods = prototypesOf(view)
    .reverse()
    .flatMap((prototype) => Object.getOwnPropertyNames(prototype));
  return [...new Set([...methods, ...Object.keys(view)])].filter((name) => name !== 'constructor');
}
