// Pages that do more than one thing, on each ORM.
import {
  check,
  CreateView,
  DeleteView,
  DetailFormView,
  DetailView,
  Form,
  IsAuthenticated,
  json,
  ListView,
  mixin,
  paginate,
  PermissionDenied,
  UpdateView,
  ValidationError,
  View,
  viewRouter,
} from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';
import { ImportView } from 'express-cbv/tabular';
import { as } from '../../core/test/support/app';
import { serializerOf, serve } from '../../rest/test/support/api';
import { useHelpDesk } from './support/help-desk';
import { ormsAndEngines } from './support/open-schema';

const InOrg = mixin<{ org: { slug: string } }>()(
  (Base) =>
    class extends Base {
      override async getQueryset() {
        return (await super.getQueryset()).filter({ org__slug: this.params.org! });
      }
      override async getPermissions() {
        return [...(await super.getPermissions()), IsAuthenticated];
      }
    },
);

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  const desk = useHelpDesk(orm, engine);
  let ticket: any, other: any, theirs: any, url: string;

  const texts = async (of: any) =>
    (await desk.objects('comment').filter({ ticket: of }).toArray()).map(({ text }: any) => text);
  const stored = () => desk.objects('ticket').get({ pk: ticket });

  beforeEach(async () => {
    const inOrg = async (slug: string, title: string) =>
      desk.objects('ticket').create({ title, org: await desk.objects('org').create({ slug }) });
    [ticket, other] = [await inOrg('acme', 'Mine'), await inOrg('zeta', 'Other')];
    await desk.objects('comment').create({ ticket, text: 'first' });
    theirs = await desk.objects('comment').create({ ticket: other, text: 'theirs' });
    url = `/${ticket.id}`;
  });

  describe('a DetailFormView', () => {
    it('shows its row with a form about it, and returns to the page', async () => {
      class CommentForm extends Form<any> {
        override model = desk.models.comment;
        override fields = ['text'];
      }
      class TicketPage extends DetailFormView<any, any> {
        override model = desk.models.ticket;
        override formClass = CommentForm;
        override async formValid(form: Form<any>) {
          form.instance.ticket = this.object;
          await form.save();
          return super.formValid(form);
        }
      }
      const app = desk.site({ '/:pk': TicketPage.asView() });
      expect((await app.submit(url)).body).toMatchObject({
        ...{ template: 'ticket_detail', ticket: { title: 'Mine' } },
        summary: ['Text: This field is required.'],
      });
      expect((await app.submit(`${url}?page=2`, { text: 'second' })).headers.location).toBe(`${url}?page=2`);
      expect(await texts(ticket)).toEqual(['first', 'second']);
      await app.post('/999999').expect(404);
      expect(await check(app.express)).toEqual([]);
    });

    it('is a button if it has no fields, and then needs permissions too', async () => {
      class Close extends DetailFormView<any> {
        override model = desk.models.ticket;
        override async formValid(form: Form) {
          await desk.objects('ticket').filter({ pk: this.object }).update({ title: 'Closed' });
          return super.formValid(form);
        }
      }
      await desk
        .site({ '/:pk': Close.asView({ permissions: [] }) })
        .post(url)
        .expect(500);
      expect((await stored()).title).toBe('Mine');
      await desk.site({ '/:pk': Close.asView() }).post(url).expect(302);
      expect((await stored()).title).toBe('Closed');
    });
  });

  describe('`parentLookups`', () => {
    const site = () => {
      const rows = { model: desk.models.comment, parentLookups: { org: 'ticket__org__slug', ticket: 'ticket' } };
      const edit = { ...rows, fields: ['text'], successUrl: '/{org}/{ticket}' };
      return desk.site({
        '/:org/:ticket': ListView.asView({ ...rows, paginateBy: 9 }),
        '/:org/:ticket/new': CreateView.asView(edit),
        '/:org/:ticket/import': ImportView.asView({ ...rows, columns: ['text'] }),
        '/:org/:ticket/:pk': DetailView.asView(rows),
        '/:org/:ticket/:pk/edit': UpdateView.asView({ ...edit, fields: ['text', 'ticket'] }),
        '/:org/:ticket/:pk/delete': DeleteView.asView({ ...rows, successUrl: '/' }),
      });
    };

    it('shows the rows of the parent, and has each parent in the context', async () => {
      const { id } = await desk.objects('comment').get({ ticket });
      const parents = { org: { slug: 'acme' }, ticket: { title: 'Mine' } };
      expect((await site().get(`/acme${url}`)).body).toMatchObject({ ...parents, objectList: [{ text: 'first' }] });
      for (const path of ['new', id, `${id}/edit`, `${id}/delete`])
        expect((await site().get(`/acme${url}/${path}`)).body).toMatchObject(parents);
      expect(await check(site().express)).toEqual([]);
    });

    it('answers 404 for a row or a parent that is not below the one above it', async () => {
      const app = site();
      for (const path of [`/acme/${other.id}`, `/acme/${other.id}/new`, '/acme/999999', `/acme${url}/${theirs.id}`])
        await app.get(path).expect(404);
      await app.post(`/acme${url}/${theirs.id}/delete`).expect(404);
    });

    it('refuses a route whose parameter has a similar name, and serves one that has none', async () => {
      const list = () => ListView.asView({ model: desk.models.comment, parentLookups: { ticket: 'ticket' } });
      const app = desk.site({ '/': list(), '/:ticketId': list() });
      expect((await app.get(url).expect(500)).body.message).toContain('names :ticket, and its route has :ticketId');
      expect((await app.get('/')).body.objectList).toHaveLength(2);
    });

    it('narrows `scoped`, in a handler and in `getQueryset`', async () => {
      class Clear extends ListView<any> {
        protected override getQueryset() {
          return this.scoped(super.getQueryset());
        }
        async post() {
          return json(await (await this.scoped(desk.objects('comment'))).delete());
        }
      }
      const app = desk.site({
        '/:ticket': Clear.asView({ model: desk.models.comment, parentLookups: { ticket: 'ticket' } }),
      });
      await app.post(url).expect('1');
      expect([await texts(ticket), await texts(other)]).toEqual([[], ['theirs']]);
    });

    it('gives a new row its parent, and lets no row leave', async () => {
      const app = site();
      expect((await app.submit(`/acme${url}/new`, { text: 'second' })).headers.location).toBe(`/acme${url}`);
      await app.post(`/acme${url}/import`).attach('file', Buffer.from('text\nthird'), 'a.csv').expect(200);
      const { id } = await desk.objects('comment').get({ text: 'first' });
      const { body } = await app.submit(`/acme${url}/${id}/edit`, { ticket: other.id });
      expect(body.summary).toEqual([expect.stringContaining('must belong to the parent')]);
      expect(await texts(ticket)).toEqual(['first', 'second', 'third']);
    });
  });

  it('serves pages and an API through one mixin, whose permission a subclass does not replace', async () => {
    const model = desk.models.ticket;
    class Tickets extends InOrg(ListView<any>) {
      override model = model;
      override permissions = [];
    }
    const app = desk.site({
      '/:org': Tickets.asView(),
      '/:org/:pk': InOrg(DetailView<any>).asView({ model }),
      '/:org/:pk/edit': InOrg(UpdateView<any>).asView({ model, fields: ['title'] }),
    });
    await app.get('/acme').expect(403);
    expect((await app.get('/acme').set(as(1))).body.objectList).toMatchObject([{ title: 'Mine' }]);
    for (const ending of ['', '/edit']) {
      await app.get(`/acme${url}${ending}`).set(as(1)).expect(200);
      await app.get(`/zeta${url}${ending}`).set(as(1)).expect(404);
    }
    const overrides = { model, serializerClass: serializerOf(['title']) };
    const router = viewRouter().register(':org', InOrg(ModelViewSet<any>), { name: 'ticket', overrides });
    const api = serve((root) => root.use(router), { database: desk.database });
    await api
      .get('/zeta')
      .set(as(1))
      .expect([{ title: 'Other' }]);
  });

  it.each([View, DetailView, ListView, UpdateView])(
    'runs an own handler of an atomic %p in a transaction',
    async (Base: any) => {
      class Rename extends Base {
        atomic = true;
        async post() {
          const { title } = await this.readData();
          await desk.objects('ticket').filter({ pk: ticket }).update({ title });
          if (title === 'No') throw new PermissionDenied();
          return json({});
        }
      }
      const app = desk.site({ '/:pk': (Rename as any).asView(Base === View ? {} : { model: desk.models.ticket }) });
      await app.post(url).type('form').send({ title: 'No' }).expect(403);
      expect((await stored()).title).toBe('Mine');
      await app.post(url).field('title', 'Yes').expect(200);
      expect((await stored()).title).toBe('Yes');
    },
  );

  it('paginates a second list, with links', async () => {
    await desk.objects('comment').create({ ticket, text: 'second' });
    class Page extends DetailView<any> {
      protected override getContextData() {
        const rows = desk.objects('comment').filter({ ticket: this.object });
        return { comments: paginate(this, rows, { paginateBy: 1, pageKwarg: 'c' }) };
      }
    }
    const app = desk.site({ '/:pk': Page.asView({ model: desk.models.ticket }) });
    expect((await app.get(`${url}?c=2&x=1`)).body.comments).toMatchObject({
      ...{ objectList: [{ text: 'second' }], previousUrl: `${url}?c=1&x=1`, nextUrl: null },
    });
    await app.get(`${url}?c=3`).expect(404);
  });

  it('keeps the relations of the form in the row that a rollback restores', async () => {
    class Refusing extends UpdateView<any> {
      protected override async formValid(form: Form<any>): Promise<never> {
        await super.formValid(form);
        throw new ValidationError('No.');
      }
    }
    const app = desk.site({ '/:pk': Refusing.asView({ model: desk.models.ticket, fields: ['org'], successUrl: '/' }) });
    expect((await app.submit(url, { org: other.orgId })).body.object.org.slug).toBe('acme');
  });

  describe('two editors', () => {
    const site = (more: object = {}) => {
      const settings = { model: desk.models.ticket, successUrl: '/' };
      return desk.site({
        '/:pk': UpdateView.asView({ ...settings, fields: ['title', 'org'], ...more }),
        '/:pk/delete': DeleteView.asView(settings),
      });
    };
    const change = (values: object) => desk.objects('ticket').filter({ pk: ticket }).update(values);

    it('are told of a change to any column, and see only the values that the form has', async () => {
      const app = site({ detectConflicts: true });
      const html = await app.open(url);
      await change({ cover: 'secret.png', title: 'Theirs' });
      const { body } = await app.send(url, html, { title: 'Ours' });
      expect(body.summary).toEqual([expect.stringContaining('it. Title is now “Theirs”. Cover has changed. What')]);
      await app.send(url, body.html).expect(302);
      expect(await stored()).toMatchObject({ title: 'Ours', cover: 'secret.png' });
    });

    it('are told in another process too, and not of a column that is ignored', async () => {
      const settings = { detectConflicts: { ignore: ['views'] } };
      const html = await site(settings).open(url);
      await change({ views: 1 });
      await site(settings).send(url, html).expect(302);
      await change({ cover: 'new.png' });
      expect((await site(settings).send(url, html)).body.summary).toEqual([expect.stringContaining('Someone else')]);
    });

    it('cannot both succeed with one `If-Match`', async () => {
      const app = site({ fields: ['title'], atomic: false });
      const { etag } = (await app.get(url)).headers;
      await app.get(url).set('If-None-Match', etag!).expect(304);
      const put = (title: string) => app.put(url).set('If-Match', etag!).send({ title });
      const replies = await Promise.all(['One', 'Two'].map(put));
      expect(replies.map(({ status }) => status).sort()).toEqual([303, 412]);
      expect((await stored()).title).toBe(replies[0]!.status === 303 ? 'One' : 'Two');
    });

    it('delete a row only if it meets `If-Match`', async () => {
      const app = site();
      await desk.objects('comment').delete();
      const tag = async () => (await app.get(`${url}/delete`)).headers.etag!;
      const stale = await tag();
      await change({ cover: 'new.png' });
      await app.delete(`${url}/delete`).set('If-Match', stale).expect(412);
      await app
        .delete(`${url}/delete`)
        .set('If-Match', await tag())
        .expect(303);
    });
  });
});

it('names the mistakes of a mixin', () => {
  const replaces = mixin()(
    (Base) =>
      class extends Base {
        override permissions = [IsAuthenticated];
      },
  );
  expect(() => replaces(ListView)).toThrow('Override `getPermissions()`');
  expect(() => InOrg(Form as any)).toThrow('takes the class of a view');
  expect(() => (mixin as any)((Base: any) => Base)).toThrow('Call mixin twice');
});

it('leaves a method alone that has the name of a newer setting', () => {
  class Own extends (ListView as any) {
    nearestPage() {
      return 1;
    }
  }
  expect((new Own() as any).nearestPage()).toBe(1);
  expect(() => (Own as any).asView()).not.toThrow();
});
