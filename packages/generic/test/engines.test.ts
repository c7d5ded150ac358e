import type { Express } from 'express';
import request from 'supertest';
import { AllowAny, DetailView, Form, FormView, ListView, TemplateView, UpdateView } from 'express-cbv';
import { as, serve } from '../../core/test/support/app';
import { exposeGetters } from '../src/expose-getters';
import { ENGINES, useEngine } from './support/engines';

class Book {
  constructor(
    readonly id: number,
    readonly title: string,
    readonly template = '',
  ) {}
}
const books = [new Book(1, 'Emma', 'special'), new Book(2, 'Dune', 'absent'), new Book(3, 'Ulysses', 'book')];

const CONTACT = { templateName: 'page', fields: [{ name: 'name', maxLength: 5 }], successUrl: '/' };

describe.each(ENGINES)('$name', (engine) => {
  const { print, raw, each } = engine;
  const include = (name: string) => engine.include(name, engine.extension);
  const site = (templates: Record<string, string>, mount: (app: Express) => unknown) =>
    serve((app) => {
      useEngine(app, engine, templates);
      mount(app);
    });

  describe('reads', () => {
    it("the getters of a view, and of the app's subclass", async () => {
      class Page extends TemplateView {
        override templateName = 'page';
        readonly #greeting = 'Hello';
        get greeting() {
          return this.#greeting;
        }
      }
      const page = ['view.greeting', 'view.user.name', 'view.params.topic', 'view.query.q'].map(print).join('');
      await site({ page }, (app) => app.all('/:topic', Page.asView()))
        .get('/Tea?q=%3Cb%3E')
        .set(as({ name: 'Ann' }))
        .expect(200, 'HelloAnnTea&lt;b&gt;');
    });

    it('no getter that the template does not ask for', async () => {
      const read = jest.fn();
      class Page extends FormView {
        get costly() {
          return read();
        }
      }
      // This form has no model, so its `instance` would throw.
      const templates = { page: include('part'), 'partials/part': print('form.field.name.label') };
      await site(templates, (app) => app.all('/', Page.asView(CONTACT)))
        .get('/')
        .expect(200, 'Name');
      expect(read).not.toHaveBeenCalled();
    });

    it('the row, the initial values and the fields of a form', async () => {
      const page =
        ['form.instance.title', 'form.initial.title', 'form.field.title.value'].map(print).join('') +
        each('form.boundFields', 'label');
      const settings = { ...CONTACT, queryset: books, fields: ['title'], permissions: [AllowAny] };
      await site({ page }, (app) => app.all('/:pk', UpdateView.asView(settings)))
        .get('/1')
        .expect(200, 'EmmaEmmaEmmaTitle');
    });

    it('a form deep in the context, once its getters are exposed', async () => {
      const form = await new Form({ fields: [{ name: 'name' }], initial: { name: 'Ann' } }).prepare();
      exposeGetters(form);
      const extraContext = { formset: { forms: [form], toString: () => '<hr>' } };
      const page = each('formset.forms', 'initial.name') + raw('formset');
      await site({ page }, (app) => app.all('/', TemplateView.asView({ templateName: 'page', extraContext })))
        .get('/')
        .expect(200, 'Ann<hr>');
    });

    it('the page, the paginator, the sort links and the filter form of a list', async () => {
      const paths = ['pageObj.number', 'paginator.count', 'paginator.pageRange.length', 'sortLinks.title.label'];
      const book_list =
        paths.map(print).join('') + each('bookList', 'title') + each('pageObj.links', 'number') + raw('filterForm');
      const settings = { queryset: books, paginateBy: 2, orderingFields: ['title'], searchFields: ['title'] };
      await site({ book_list }, (app) => app.all('/', ListView.asView(settings)))
        .get('/?page=2')
        .expect(200, /^232TitleUlysses12<div class="field">.*type="search"/);
    });
  });

  it.each(['form', 'form.field.name'])('prints %s whole, and escapes what was typed', async (path) => {
    const { text } = await site({ page: raw(path) }, (app) => app.all('/', FormView.asView(CONTACT)))
      .post('/')
      .type('form')
      .send({ name: '"><script>' })
      .expect(200, /<input [^>]*value="&#34;&#62;&#60;script&#62;"/);
    expect(text).not.toContain('<script>');
  });

  it('keeps a message until a template reads it', async () => {
    const templates = {
      quiet: include('part'),
      'partials/part': print('view.params.name') + print('layout'),
      loud: each('messages', 'text'),
    };
    class Page extends TemplateView {
      override getTemplateNames() {
        return ['absent', this.params.name!];
      }
    }
    const { express: app } = site(templates, (app) => {
      app.post('/', FormView.asView({ ...CONTACT, successMessage: 'Sent <{name}>' }));
      app.get('/:name/:layout', Page.asView());
    });
    const browser = request.agent(app);
    await browser.post('/').type('form').send({ name: 'Ann' }).expect(302);
    await browser.get('/quiet/1').expect(200, 'quiet1');
    await browser.get('/loud/1').expect(200, 'Sent &lt;Ann&gt;');
    await browser.get('/loud/1').expect(200, '');
  });

  describe('looks for templates:', () => {
    const detail = (templates: Record<string, string>) =>
      site(templates, (app) => app.all('/:pk', DetailView.asView({ queryset: books, templateNameField: 'template' })));

    it('it uses the first that exists', async () => {
      const app = detail({ special: print('book.id'), book_detail: print('book.title') });
      await app.get('/1').expect(200, '1');
      await app.get('/2').expect(200, 'Dune');
    });

    it('it names all of them when none exists', async () => {
      const { body } = await detail({}).get('/2').expect(500);
      expect(body.message).toContain('DetailView: There is no template "absent" or "book_detail".');
    });

    it('it does not take a missing partial for a missing template', async () => {
      const app = detail({ book: include('book_row'), book_detail: print('book.title') });
      const { body } = await app.get('/3').expect(500);
      expect(body.message).toContain('book_row');
      expect(body.message).not.toContain('There is no template');
    });
  });
});
