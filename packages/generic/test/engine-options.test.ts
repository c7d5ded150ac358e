import type { Express } from 'express';
import { DetailView, ListView, TemplateView } from 'express-cbv';
import { serve } from '../../core/test/support/app';
import { asData } from '../src/render-template';
import { engineNamed, ENGINES, untyped, useEngine, type Engine } from './support/engines';

/** The names that Express, an engine or express-ejs-layouts reads as options. */
const NAMES = `
  settings cache layout body extractScripts
  client delimiter scope context debug compileDebug _with rmWhitespace strict filename async
  basedir pretty doctype inlineRuntimeFunctions globals self filters filterOptions filterAliases plugins
  encoding helpers partials data runtimeOptions`
  .trim()
  .split(/\s+/);

/** One row, of a model that a context calls `name`. */
function rowsOf(name: string) {
  class Model {
    readonly id = 1;
    readonly title = 'Emma';
    // As the option `partials` of express-handlebars, this would replace a partial.
    readonly partialsPart = 'Wrong';
  }
  Object.defineProperty(Model, 'name', { value: name.replace(/^./, (letter) => letter.toUpperCase()) });
  return [new Model()];
}

const page = (settings: object = {}) => TemplateView.asView({ templateName: 'page', ...settings });
const detail = (name: string, settings: object = {}) =>
  DetailView.asView({ queryset: rowsOf(name), templateName: 'page', ...settings });

function site(engine: Engine, templates: Record<string, string>, mount: (app: Express) => unknown, extension?: string) {
  return serve((app) => {
    useEngine(app, engine, templates, extension);
    mount(app);
  });
}

describe.each(ENGINES)('$name', (engine) => {
  const { print, include, each } = engine;

  describe.each([
    { setup: 'as usual', extension: engine.extension, isCached: false },
    { setup: 'for .html files, with the view cache', extension: 'html', isCached: true },
  ])('set up $setup', ({ extension, isCached }) => {
    /** Returns the page of each name, which prints `pathOf(name)` once itself and once in a partial. */
    async function pagesOf(names: string[], pathOf: (name: string) => string, mount: (name: string) => [string, any]) {
      const templates = names.flatMap((name) => [
        [`${name}Page`, print(pathOf(name)) + include(`${name}Part`, extension)],
        [`partials/${name}Part`, print(pathOf(name))],
      ]);
      const app = site(engine, Object.fromEntries(templates), (app) => app.set('view cache', isCached), extension);
      const pages: Record<string, string> = {};
      for (const name of names) {
        const [route, handler] = mount(name);
        app.express.all(`/${name}${route}`, handler);
        pages[name] = (await app.get(`/${name}/1`)).text;
        // A template that is in the cache is run in another way.
        if (isCached) await app.get(`/${name}/1`).expect(pages[name]);
      }
      return pages;
    }

    it('shows a row whose model is named like an option', async () => {
      const names = NAMES.filter((name) => !name.startsWith('_'));
      const pages = await pagesOf(
        names,
        (name) => `${name}.title`,
        (name) => ['/:pk', detail(name, { templateName: `${name}Page` })],
      );
      expect(pages).toEqual(Object.fromEntries(names.map((name) => [name, 'EmmaEmma'])));
    });

    it('shows a route parameter that is named like an option', async () => {
      const hidden = engine.name === 'hbs' ? ['settings', 'cache'] : [];
      const pages = await pagesOf(
        NAMES,
        (name) => (hidden.includes(name) ? `view.params.${name}` : name),
        (name) => [`/:${name}`, page({ templateName: `${name}Page` })],
      );
      expect(pages).toEqual(Object.fromEntries(NAMES.map((name) => [name, '11'])));
    });
  });

  it.each(['data', 'filters', 'client'])('shows a list called %s', async (contextObjectName) => {
    const list = ListView.asView({ queryset: rowsOf('book'), templateName: 'page', contextObjectName });
    await site(engine, { page: each(contextObjectName, 'title') }, (app) => app.all('/', list))
      .get('/')
      .expect(200, 'Emma');
  });

  it("shows the app's own object under the name of an option that takes none", async () => {
    const extraContext = { client: { title: 'A' }, layout: { title: 'B' }, self: { title: 'C' } };
    const part = ['client.title', 'layout.title', 'self.title'].map(print).join('');
    const templates = { page: include('part', engine.extension), 'partials/part': part };
    await site(engine, templates, (app) => app.all('/', page({ extraContext })))
      .get('/')
      .expect(200, 'ABC');
  });

  it('shows a second row that is marked as data', async () => {
    class Child extends TemplateView {
      override templateName = 'page';
      override getContextData() {
        return { ...asData(this, { settings: { title: 'A' }, plugins: { title: 'B' } }), ...super.getContextData() };
      }
    }
    await site(engine, { page: print('settings.title') + print('plugins.title') }, (app) =>
      app.all('/', Child.asView()),
    )
      .get('/')
      .expect(200, 'AB');
  });

  it("keeps one request's parameter from the others", async () => {
    const app = site(engine, { page: print('layout') }, (app) => app.enable('view cache').all('/:layout', page()));
    await Promise.all(['a', 'b', 'c'].map((text) => app.get(`/${text}`).expect(200, text)));
    await app.get('/d').expect(200, 'd');
  });
});

it.each(['EJS 3', 'EJS', 'Pug', 'hbs', 'express-handlebars'])(
  'lets no client turn on the cache of %s',
  async (name) => {
    const engine = engineNamed(name);
    const app = serve((app) => app.all('/:cache', page({ extraContext: { before: 'A', after: 'B' } })));
    const write = useEngine(app.express, engine, { page: engine.print('before') });
    await app.get('/yes').expect(200, 'A');
    write('page', engine.print('after'));
    await app.get('/yes').expect(200, 'B');
  },
);

it.each(['EJS 3', 'Pug'])('lets no client make %s log the compiled template', async (name) => {
  const logs = [jest.spyOn(console, 'log'), jest.spyOn(console, 'error')];
  await site(engineNamed(name), { page: '' }, (app) => app.all('/:debug', page()))
    .get('/yes')
    .expect(200);
  expect(logs.flatMap((log) => log.mock.calls)).toEqual([]);
  jest.restoreAllMocks();
});

it('gives the request its own app back, also after an error', async () => {
  const apps: unknown[] = [];
  class Page extends TemplateView {
    override teardown() {
      apps.push(this.request.app);
    }
  }
  const app = site(engineNamed('EJS 3'), { page: '' }, (app) => {
    app.all('/good/:client', Page.asView({ templateName: 'page' }));
    app.all('/bad/:client', Page.asView({ templateName: 'absent' }));
  });
  await app.get('/good/1').expect(200);
  await app.get('/bad/1').expect(500, /There is no template/);
  expect(apps.map((found) => found === app.express)).toEqual([true, true]);
});

it('knows a wrapped engine by its extension', async () => {
  const ejs = engineNamed('EJS 3');
  const wrapped: Engine = {
    ...ejs,
    install: (app) => app.engine('ejs', (...args) => untyped('ejs3').renderFile(...args)),
  };
  const templates = { page: ejs.include('part', 'ejs'), 'partials/part': ejs.print('client.title') };
  await site(wrapped, templates, (app) => app.all('/:pk', detail('client')))
    .get('/1')
    .expect(200, 'Emma');
});

describe('the options that an app sets', () => {
  it("reach EJS 3 from the context, the locals and 'view options'", async () => {
    const app = site(engineNamed('EJS 3'), { page: '[?= locals.client.title ?] [?= this.name ?]' }, (app) => {
      app.set('view options', { openDelimiter: '[', closeDelimiter: ']' });
      app.locals.strict = true;
      app.all('/:pk', detail('client', { extraContext: { delimiter: '?', context: { name: 'Ann' } } }));
    });
    await app.get('/1').expect(200, 'Emma Ann');
  });

  it('reach Pug', async () => {
    const extraContext = { doctype: 'html', filters: { loud: (text: string) => text.toUpperCase() } };
    await site(engineNamed('Pug'), { page: 'br\n:loud a\n= pretty' }, (app) =>
      app.all('/:pretty', page({ extraContext })),
    )
      .get('/b')
      .expect(200, '<br>Ab');
  });

  it('reach express-handlebars', async () => {
    const extraContext = { helpers: { loud: (text: string) => text.toUpperCase() }, data: { site: 'Site' } };
    await site(engineNamed('express-handlebars'), { page: '{{loud layout}} {{@site}}' }, (app) =>
      app.all('/:layout', page({ extraContext })),
    )
      .get('/a')
      .expect(200, 'A Site');
  });
});

describe.each([
  { name: 'express-handlebars', folder: 'layouts/' },
  { name: 'hbs', folder: '' },
  { name: 'EJS 3', folder: '', middleware: 'express-ejs-layouts' },
  { name: 'EJS', folder: '', middleware: 'express-ejs-layouts' },
])('layouts of $name', ({ name, folder, middleware }) => {
  const engine = engineNamed(name);
  const withLayouts = (text: string, mount: (app: Express) => unknown) => {
    const layouts = ['main', 'admin'].map((layout) => [folder + layout, `${layout}(${engine.raw('body')})`]);
    return site(engine, { page: text, ...Object.fromEntries(layouts) }, (app) => {
      if (middleware) app.use(untyped(middleware));
      app.use((_request, response, next) => {
        response.locals.layout = 'main';
        next();
      });
      mount(app);
    });
  };

  it('are chosen by the locals, `extraContext` or `getContextData`', async () => {
    class Admin extends TemplateView {
      override templateName = 'page';
      override getContextData() {
        return { ...super.getContextData(), layout: 'admin' };
      }
    }
    const app = withLayouts('A', (app) => {
      app.all('/locals', page());
      app.all('/extra', page({ extraContext: { layout: 'admin' } }));
      app.all('/none', page({ extraContext: { layout: false } }));
      app.all('/hook/:client', Admin.asView());
    });
    await app.get('/locals').expect(200, 'main(A)');
    await app.get('/extra').expect(200, 'admin(A)');
    await app.get('/none').expect(200, 'A');
    await app.get('/hook/1').expect(200, 'admin(A)');
  });

  it('are not chosen by a client', async () => {
    const app = withLayouts(engine.print('layout'), (app) => {
      app.all('/free/:layout', page());
      app.all('/fixed/:layout', page({ extraContext: { layout: 'admin' } }));
    });
    await app.get('/free/admin').expect(200, 'main(admin)');
    await app.get('/fixed/main').expect(200, 'admin(admin)');
    await app.get('/fixed/admin').expect(200, 'admin(admin)');
  });

  it.each(['layout', 'settings', 'client', 'body'])('surround the page of a model called %s', async (model) => {
    await withLayouts(engine.print(`${model}.title`), (app) => app.all('/:pk', detail(model)))
      .get('/1')
      .expect(200, 'main(Emma)');
  });

  it('do not print a parameter called body in place of the page', async () => {
    await withLayouts(engine.print('body'), (app) => app.all('/:body', page()))
      .get('/%3Cscript%3E')
      .expect(200, 'main(&lt;script&gt;)');
  });

  it('are not taken for the template when they are missing', async () => {
    const app = withLayouts('A', (app) => app.all('/', page({ extraContext: { layout: 'page_frame' } })));
    const { body } = await app.get('/').expect(500, /page_frame/);
    expect(body.message).not.toContain('There is no template');
  });
});
