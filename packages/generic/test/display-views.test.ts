import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Express } from 'express';
import nunjucks from 'nunjucks';
import { DetailView, getObjectOr404, NotFound, QuerySet, RedirectView, TemplateView, viewRouter } from 'express-cbv';
import { serve } from '../../core/test/support/app';
import { as, servePages } from './support/pages';

class Planet {
  constructor(
    readonly id: number,
    readonly slug: string,
    readonly layout = '',
  ) {}
}
const planets = [
  new Planet(1, 'mars', 'red'),
  new Planet(2, 'venus', 'absent'),
  new Planet(3, 'twin', '../secret'),
  new Planet(4, 'twin'),
];

describe('DetailView', () => {
  const detail = (route: string, overrides: object = {}) =>
    servePages((app) => app.all(route, DetailView.asView({ queryset: planets, ...overrides })));

  it('shows the row under two names, with the extra context', async () => {
    const { body } = await detail('/:id', { pkUrlKwarg: 'id', contextObjectName: 'world', extraContext: { a: 1 } }).get(
      '/2',
    );
    expect(body).toEqual({
      template: 'planet_detail',
      view: 'DetailView',
      object: { ...planets[1] },
      world: body.object,
      messages: [],
      a: 1,
    });
  });

  it('needs no model when getObject finds the object another way', async () => {
    class Me extends DetailView {
      override templateName = 'me';
      override getObject() {
        return this.user;
      }
    }
    const app = servePages((app) => app.all('/', Me.asView()));
    await app
      .get('/')
      .set(as({ id: 1 }))
      .expect(200, { template: 'me', view: 'Me', messages: [], object: { id: 1 } });
    await app.get('/').expect(404);
  });

  it.each([
    ['/:id', '/1', {}, 'DetailView needs :pk or :slug in its route.'],
    [
      '/:slug',
      '/mars',
      { slugField: 'slog' },
      'DetailView.slugField names "slog", which Planet does not have. Did you mean "slug"?',
    ],
    ['/:slug', '/twin', {}, 'More than one row of Planet matches.'],
    ['/:pk', '/1', { queryset: null }, 'DetailView has no rows to show.'],
  ])('on %s tells what is wrong with %s and %j', async (route, url, overrides, message) => {
    expect((await detail(route, overrides).get(url).expect(500)).body.message).toContain(message);
  });
});

describe('getObjectOr404', () => {
  it('gives the one row of a queryset or an array, else 404', async () => {
    expect(await getObjectOr404(planets, { slug: 'mars' })).toBe(planets[0]);
    await expect(getObjectOr404(QuerySet.from(planets), { pk: 'x' })).rejects.toThrow(NotFound);
    await expect(getObjectOr404(Planet as any)).rejects.toThrow('this.objects(Model)');
  });
});

describe('templates', () => {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-'));
  const files = {
    red: 'Red {{ planet.slug }}',
    planet_detail: 'Plain {{ planet.slug }}',
    about: '{{ topic }} {{ site }}',
    broken: '{% include "nowhere.njk" %}',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.njk`), text);
  afterAll(() => rmSync(folder, { recursive: true }));

  describe.each<[string, (app: Express) => unknown]>([
    ['that Nunjucks looks up', (app) => nunjucks.configure(folder, { express: app })],
    [
      'that Express looks up',
      (app) =>
        app.engine('njk', (file, context, done) =>
          nunjucks.configure(folder).render(file, context, (error, html) => done(error, html!)),
        ),
    ],
  ])('%s', (_name, install) => {
    const app = () =>
      serve((app) => {
        install(app.set('views', folder).set('view engine', 'njk'));
        app.locals.site = 'Site';
        app.all('/planets/:pk', DetailView.asView({ queryset: planets, templateNameField: 'layout' }));
        app.all('/about/:topic', TemplateView.asView({ templateName: 'about', contentType: 'text/plain' }));
        for (const templateName of ['absent', 'broken'])
          app.all(`/${templateName}`, TemplateView.asView({ templateName }));
      });

    it("get the route's parameters and the app's locals", async () => {
      await app()
        .get('/about/%3Cb%3E')
        .expect(200, '&lt;b&gt; Site')
        .expect('Content-Type', /text\/plain/);
    });

    it("fall back from the one that a row names to the model's", async () => {
      await app().get('/planets/1').expect(200, 'Red mars');
      await app().get('/planets/2').expect(200, 'Plain venus');
      await app().get('/planets/3').expect(200, 'Plain twin');
    });

    it('are named when they are missing, and keep their own errors', async () => {
      await app()
        .get('/absent')
        .expect(500, /TemplateView: There is no template \\"absent\\"/);
      await app()
        .get('/broken')
        .expect(500, /nowhere/);
    });
  });

  it('need an engine and a name', async () => {
    await serve((app) => app.all('/', TemplateView.asView({ templateName: 'a' })))
      .get('/')
      .expect(500, /no view engine/);
    await serve((app) => app.all('/', TemplateView.asView()))
      .get('/')
      .expect(500, /TemplateView has no template/);
  });
});

describe('RedirectView', () => {
  const going = (overrides: object) =>
    serve((app) =>
      app.use(
        '/shop',
        viewRouter()
          .view('/go/:pk', RedirectView.asView(overrides))
          .view('/books/:pk', RedirectView.asView(), { name: 'book' }),
      ),
    );

  it('keeps a parameter within its part of the URL', async () => {
    await going({ url: '/{pk}?from={pk}' })
      .get('/shop/go/%2Fother.example%26')
      .expect('Location', '/%2Fother.example%26?from=%2Fother.example%26');
  });

  it('adds the query to one that is there, before the fragment', async () => {
    await going({ url: '/books?a=1#top', queryString: true })
      .get('/shop/go/1?b=2')
      .expect('Location', '/books?a=1&b=2#top');
  });

  it.each(['get', 'head', 'post', 'put', 'patch', 'delete', 'options'] as const)(
    'redirects %s to a named route',
    async (method) => {
      const app = going({ patternName: 'book', permanent: true });
      await app[method]('/shop/go/7').expect(301).expect('Location', '/shop/books/7');
    },
  );

  it('names a placeholder that the route does not give', async () => {
    await going({ url: '/{pkk}' })
      .get('/shop/go/1')
      .expect(500, /RedirectView\.url names \{pkk\}.*Did you mean/);
  });
});
