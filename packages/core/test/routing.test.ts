import express from 'express';
import { json, View, viewRouter } from 'express-cbv';
import { isExpress4, serve } from './support/app';

class Reverse extends View {
  get() {
    const { name = '', ...params } = this.query;
    return json(this.reverse(name, params));
  }
}

const view = Reverse.asView();
const books = () => viewRouter().view('/', view, { name: 'home' }).view('/books/:pk', view, { name: 'book' });

describe('reverse', () => {
  it('honours the mount path, and escapes parameters', async () => {
    const app = serve((app) => app.use('/shop', books()));
    await app.get('/shop?name=book&pk=a/b é').expect('"/shop/books/a%2Fb%20%C3%A9"');
    await app.get('/shop/books/1?name=home').expect('"/shop"');
  });

  it('finds routers that the request did not pass through, from any router', async () => {
    const app = serve((app) => app.use('/plain', express.Router().all('/', view)).use('/shop/', books()));
    await app.get('/plain?name=book&pk=7').expect('"/shop/books/7"');
  });

  it('finds a router that a plain router mounts, from within it', async () => {
    await serve((app) => app.use('/a', express.Router().use('/b', books())))
      .get('/a/b?name=book&pk=7')
      .expect('"/a/b/books/7"');
  });

  it('follows sub-apps in both directions', async () => {
    const inner = express().use('/shop', books());
    const app = serve((app) => app.use('/inner', inner).use(viewRouter().view('/top', view, { name: 'top' })));
    await app.get('/top?name=book&pk=7').expect('"/inner/shop/books/7"');
    await app.get('/inner/shop?name=top').expect('"/top"');
  });

  it('keeps the parameters of an included prefix unless it is given others', async () => {
    const app = serve((app) => app.use('/v1', viewRouter().view('/', view).include('/publishers/:publisher', books())));
    await app.get('/v1/publishers/north?name=book&pk=7').expect('"/v1/publishers/north/books/7"');
    await app.get('/v1/publishers/north?name=book&pk=7&publisher=east').expect('"/v1/publishers/east/books/7"');
    await app.get('/v1?name=book&pk=7').expect(500, /Reverse: The route \\"book\\" needs a value for: publisher/);
  });

  it('stays in the copy that the request is in, of a router that is mounted twice', async () => {
    const router = books();
    await serve((app) => app.use('/en', router).use('/de', router))
      .get('/de?name=home')
      .expect('"/de"');
  });

  it('fills optional parts and wildcards', async () => {
    const [optional, wildcard, rest] = isExpress4
      ? ['/list/:page(\\d+)?', '/files/*', '0']
      : ['/list{/:page}', '/files/*rest', 'rest'];
    const app = serve((app) =>
      app.use(viewRouter().view(optional, view, { name: 'list' }).view(wildcard, view, { name: 'file' })),
    );
    await app.get('/list?name=list').expect('"/list"');
    await app.get('/list?name=list&page=2').expect('"/list/2"');
    await app.get(`/list?name=file&${rest}=a/b c`).expect('"/files/a/b%20c"');
  });

  it('suggests a name', async () => {
    await serve((app) => app.use(books()))
      .get('/?name=boook')
      .expect(500, /Did you mean \\"book\\"/);
  });
});

describe('viewRouter', () => {
  it('passes the parameters of its mount path, and a wildcard as text', async () => {
    class Params extends View {
      get() {
        return json(Object.values(this.params).sort());
      }
    }
    const router = viewRouter().view(isExpress4 ? 'files/*' : 'files/*rest', Params.asView());
    await serve((app) => app.use('/:tenant', router))
      .get('/north/files/a/b')
      .expect(['a/b', 'north']);
  });

  it('lets other requests and errors go on to the app', async () => {
    const app = serve((app) => app.use(books()).get('/after', (_request, response) => response.send('after')));
    await app.get('/after').expect(200, 'after');
    await app.post('/').expect(405, /MethodNotAllowed/);
  });

  it('refuses a name that is taken, and a class in place of its handler', () => {
    expect(() => books().view('/other', view, { name: 'book' })).toThrow('both named "book"');
    expect(() => viewRouter().view('/', Reverse as any)).toThrow('Pass `Reverse.asView()`');
  });
});
