// Overrides as people really write them: none may open a view, hang a request or end the process.
import { EventEmitter, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import {
  DetailView,
  HttpError,
  IsAuthenticated,
  json,
  ListView,
  NotFound,
  ownedBy,
  View,
  viewRouter,
} from 'express-cbv';
import { as, serve } from './support/app';

class Secret extends View {
  get(): unknown {
    return json('secret');
  }
}
const serveView = (Class: typeof View, overrides: object = {}) => serve((app) => app.all('/', Class.asView(overrides)));
const notes = [{ id: 1, owner: { id: 1 } }];

describe('permissions hold', () => {
  it('in and after a sub-app that a router mounts', async () => {
    const inner = express().all('/in', Secret.asView());
    const app = serve((app) => app.use(express.Router().use(inner)).all('/after', Secret.asView()), {
      permissions: [IsAuthenticated],
    });
    await app.get('/in').expect(403);
    await app.get('/after').expect(403);
  });

  it.each([
    ['leaves out super', () => undefined],
    ['does not await super', (view: any) => void Reflect.get(View.prototype, 'checkPermissions').call(view)],
  ])('when checkPermissions %s', async (_name, check) => {
    class Checking extends Secret {
      override checkPermissions() {
        check(this);
      }
    }
    await serveView(Checking, { permissions: [IsAuthenticated] })
      .get('/')
      .expect(403);
  });

  it('when a check refuses with a file, which is sent later', async () => {
    class Refusing extends Secret {
      override checkPermissions() {
        this.response.status(403).sendFile(__filename);
      }
    }
    await serveView(Refusing).get('/').expect(403);
  });

  it('when a handler calls a getObject that has been overridden', async () => {
    class Own extends DetailView {
      override queryset = notes;
      override permissions = [ownedBy('owner')];
      override getObject() {
        return Promise.resolve(notes[0]);
      }
      async post() {
        return json(await this.getObject());
      }
    }
    await serveView(Own)
      .post('/')
      .set(as({ id: 1 }))
      .expect(200);
    await serveView(Own)
      .post('/')
      .set(as({ id: 2 }))
      .expect(404);
  });

  it('and say what to do when one of them reads the row', async () => {
    const permissions = [async (_request: unknown, view: any) => Boolean(await view.getObject())];
    await serve((app) => app.all('/:pk', DetailView.asView({ queryset: notes, permissions })))
      .get('/1')
      .expect(500, /hasObjectPermission/);
  });

  it('or are refused when they are written in the wrong place', () => {
    class Mixin extends View {
      hasPermission() {
        return false;
      }
    }
    expect(() => Mixin.asView()).toThrow('Use "permissions"');
    const permissions = [{ hasPermission: () => true, has_object_permission: () => false }];
    expect(() => View.asView({ permissions })).toThrow('Use "hasObjectPermission"');
  });

  it('and a list warns at start-up of an object check that it cannot ask', () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    class Leaky extends ListView {}
    Leaky.asView({ permissions: [{ hasObjectPermission: () => false, scope: (rows) => rows }] });
    expect(warn).not.toHaveBeenCalled();
    Leaky.asView({ permissions: [{ hasObjectPermission: () => false }] });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('Leaky lists rows'), expect.anything());
    warn.mockRestore();
  });
});

describe('the server stays up', () => {
  it('when dispatch drops the promise of super', async () => {
    class Dropping extends View {
      get() {
        return Promise.reject(new NotFound());
      }
      override dispatch(): any {
        void super.dispatch();
      }
    }
    await serveView(Dropping)
      .get('/')
      .expect(500, /return super\.dispatch/);
  });

  it('when an error has a header that cannot be sent', async () => {
    const get = () => Promise.reject(Object.assign(new HttpError(400), { headers: { 'X-Reason': '日' } }));
    await serveView(Secret, { dispatch: get }).get('/').expect(500);
  });

  it('when a handler answers after it has been given up on', async () => {
    let late!: Promise<unknown>;
    class Late extends View {
      get() {
        const { response } = this;
        late = delay(3200).then(() => response.json('late'));
      }
    }
    await serveView(Late).get('/').expect(500);
    await late;
  });

  it('when the error page of a stream is itself a view', async () => {
    class Missing extends View {
      get() {
        return createReadStream('no such file');
      }
    }
    const page = Secret.asView();
    const handler: express.ErrorRequestHandler = (_error, request, response, next) => page(request, response, next);
    await serve((app) => app.all('/', Missing.asView()).use(handler))
      .get('/')
      .expect('"secret"');
  });
});

describe('teardown runs', () => {
  const tornDown = new EventEmitter();
  class Idle extends View {
    async *get() {
      yield 'a';
      await once(tornDown, 'never');
    }
    override teardown() {
      tornDown.emit('teardown');
    }
  }

  it('when the client leaves an idle generator, for each request on its connection', async () => {
    const server = serveView(Idle).express.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
    socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(3));
    await once(socket, 'data');
    let count = 0;
    const all = new Promise((resolve) => tornDown.on('teardown', () => ++count === 3 && resolve(count)));
    socket.destroy();
    expect(await all).toBe(3);
    server.close();
  });
});

describe('a reply', () => {
  it("adds to the middleware's cookies", async () => {
    const app = serve((app) =>
      app
        .use((_request, response, next) => (response.cookie('a', '1'), next()))
        .all('/', Secret.asView({ dispatch: () => json(1, { headers: { 'Set-Cookie': 'b=2' } }) } as object)),
    );
    expect((await app.get('/')).headers['set-cookie']).toEqual(['a=1; Path=/', 'b=2']);
  });

  it('can link to a row, through a router that `use` has mounted', async () => {
    class Link extends View {
      get() {
        return json(this.reverse('note', notes[0]));
      }
    }
    const inner = viewRouter().view('/:pk', Link.asView(), { name: 'note' });
    await serve((app) => app.use(viewRouter().view('/', Link.asView()).use('/notes', inner)))
      .get('/')
      .expect('"/notes/1"');
  });
});
