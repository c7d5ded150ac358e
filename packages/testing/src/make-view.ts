import { authorize, isSafe, settingsOfApp, stepsOf, ViewDefinition, type Overrides, type View } from '../../core';
import { callHook, viewWith } from '../../introspection';
import { ImproperlyConfigured } from '../../query';
import { signIn } from './act-as';
import { appOf, fetchOptions, paramsOf, type TestRequest } from './test-request';

/** The type of a view's member `Name`, even if it is protected. It is `never` unless the member is a method. */
type Hook<V, Name extends string> = Extract<(V & Record<Name, unknown>)[Name], (...args: never) => unknown>;

/**
 * Creates a view in the state that its handler would see: `setup` and `authenticate` have run, the permissions have
 * allowed the request, and the body has been read.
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
 * Returns the hook `name`, bound to `view` and correctly typed, even if it is protected.
 *
 * @example await hookOf(view, 'getQueryset')().count();
 */
export function hookOf<V extends View, Name extends string>(view: V, name: Name): Hook<V, Name> {
  const hook: unknown = Reflect.get(view, name);
  if (typeof hook !== 'function') throw new ImproperlyConfigured(`${view.constructor.name} has no hook "${name}".`);
  return hook.bind(view) as Hook<V, Name>;
}
