import { authorize, isSafe, settingsOfApp, stepsOf, ViewDefinition, type Overrides, type View } from '../../core';
import { callHook, viewWith } from '../../introspection';
import { ImproperlyConfigured } from '../../query';
import { signIn } from './act-as';
import { appOf, fetchOptions, paramsOf, type TestRequest } from './test-request';

/** The member `Name` of a view, though it is protected. It is `never` unless that is a method. */
type Hook<V, Name extends string> = Extract<(V & Record<Name, unknown>)[Name], (...args: never) => unknown>;

/**
 * A view as its handler would find it: `setup` and `authenticate` have run, the permissions have let it in, and the body has been read.
 *
 * @example const view = await makeView(BookList, { app, user, url: '/?page=2' });
 */
export async function makeView<V extends View, Arguments extends unknown[]>(
  Class: new (...constructorArguments: Arguments) => V,
  request: TestRequest & { readonly overrides?: NoInfer<Overrides<V>> } = {},
  ...constructorArguments: Arguments
): Promise<V> {
  const isView = 'asView' in Object(Class);
  const definition =
    isView && ViewDefinition.of(callHook(Class, 'asView', request.overrides ?? {}, ...constructorArguments));
  if (!definition) throw new ImproperlyConfigured('makeView() takes the class of a view.');
  const sent = new Request('http://localhost', fetchOptions(request));
  const app = appOf(request);
  const view = viewWith(definition, {
    app,
    settings: settingsOfApp(app),
    method: sent.method,
    url: request.url ?? '/',
    params: paramsOf(request),
    headers: Object.fromEntries(sent.headers),
    body: sent.body ? Buffer.from(await sent.arrayBuffer()) : undefined,
  });
  signIn(view.request, request.user);
  for (const step of ['setup', 'authenticate', 'checkPermissions']) await callHook(view, step);
  await authorize(view);
  if (!isSafe(view.request)) await stepsOf(view).readInput(view);
  return view as V;
}

/**
 * The hook `name` of `view`, to be called with its own types though it is protected.
 *
 * @example await hookOf(view, 'getQueryset')().count();
 */
export function hookOf<V extends View, Name extends string>(view: V, name: Name): Hook<V, Name> {
  const hook: unknown = Reflect.get(view, name);
  if (typeof hook !== 'function') throw new ImproperlyConfigured(`${view.constructor.name} has no hook "${name}".`);
  return hook.bind(view) as Hook<V, Name>;
}
