import express from 'express';
import { configure, json, View, viewRouter } from 'express-cbv';
import { routesIn } from '../../introspection';
import { isExpress4 } from '../../core/test/support/app';

class Hello extends View {
  get() {
    return json({});
  }

  post() {
    return json({});
  }
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- It has no types.
const OlderRouter = require('router22');

const listed = (app: express.Express) =>
  routesIn(app).map(({ methods, path, params }) => `${methods} ${path} ${params}`.trim());

it.each([['its own', express.Router], ...(isExpress4 ? [] : [['router 2.2', OlderRouter]])])(
  'finds the paths that routers are mounted at, with %s router',
  (_name, Router: any) => {
    const inner = (mergeParams: boolean) => Router({ mergeParams }).get('/x/:pk', Hello.asView());
    const outer = Router()
      .use('/v1.0/my-shop/:shop/books', inner(true))
      .use(['/a/:lost', '/b/'], inner(false))
      .use(inner(false));
    expect(listed(express().use('/api', outer))).toEqual([
      'GET,HEAD /api/v1.0/my-shop/:shop/books/x/:pk shop,pk',
      'GET,HEAD /api/a/:lost/x/:pk pk',
      'GET,HEAD /api/b/x/:pk pk',
      'GET,HEAD /api/x/:pk pk',
    ]);
    expect(/a/.exec('b')).toBeNull();
  },
);

it('finds sub-apps with their settings, and runs none of their middleware', async () => {
  const [app, sub] = [express(), express()];
  const ran = jest.fn();
  configure(app, { loginUrl: '/in', timeZone: 'UTC' });
  configure(sub, { loginUrl: '/sub/in' });
  sub.use(ran).use('/named', viewRouter().view('/hello', Hello.asView(), { name: 'hello' }));
  sub.use((error: unknown, _request: unknown, _response: unknown, _next: unknown) => ran(error));
  app.use(ran).use('/sub', sub);
  expect(routesIn(app)).toMatchObject([
    { path: '/sub/named/hello', name: 'hello', settings: { loginUrl: '/sub/in', timeZone: 'UTC' } },
  ]);
  await new Promise((resolve) => setTimeout(resolve, 10));
  expect(ran).not.toHaveBeenCalled();
});

it('tells the methods that a view is mounted for, and those of other handlers', () => {
  const app = express();
  const pass: express.RequestHandler = (_request, _response, next) => next();
  app.all('/all', pass, Hello.asView()).all('/any', pass).use('/used', Hello.asView());
  app.route('/some').post(Hello.asView()).delete(pass);
  app.get(/^\/pattern/, Hello.asView());
  expect(listed(app)).toEqual([
    'GET,POST,HEAD,OPTIONS /all',
    'ALL /any',
    'GET,POST,HEAD,OPTIONS /used',
    'POST /some',
    'DELETE /some',
    'GET,HEAD /^\\/pattern/ undefined',
  ]);
  expect(routesIn(express())).toEqual([]);
});
