import { check, CreateView, Form, FormSetView, inline, ownedBy, UpdateView, ValidationError } from 'express-cbv';
import { recordQueries } from 'express-cbv/testing';
import { as } from '../../core/test/support/app';
import { servePaths, useHelpDesk } from './support/help-desk';
import { ormsAndEngines } from './support/open-schema';

const LINE = { fields: ['text', 'amount'], extra: 1 };
const writesIn = (queries: string[]) => queries.filter((sql) => /^\s*(insert|update|delete)/i.test(sql));

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  const desk = useHelpDesk(orm, engine);
  let invoice: any, other: any, tea: any, cake: any, theirs: any, url: string;

  const lines = async (of = invoice) =>
    (await desk.objects('line').filter({ invoice: of }).orderBy('text').toArray()).map(
      ({ text, amount }: any) => `${text} ${amount}`,
    );
  const customer = async () => (await desk.objects('invoice').get({ pk: invoice })).customer;
  const site = (inlines = [inline('lines', LINE)], more: object = {}) => {
    const settings = { model: desk.models.invoice, fields: ['customer'], inlines, successUrl: '/{pk}', ...more };
    return desk.site({ '/new': CreateView.asView(settings), '/:pk': UpdateView.asView(settings) });
  };

  beforeEach(async () => {
    invoice = await desk.objects('invoice').create({ customer: 'Mine' });
    other = await desk.objects('invoice').create({ customer: 'Other' });
    tea = await desk.objects('line').create({ invoice, text: 'tea', amount: 1 });
    cake = await desk.objects('line').create({ invoice, text: 'cake', amount: 2 });
    theirs = await desk.objects('line').create({ invoice: other, text: 'theirs', amount: 3 });
    url = `/${invoice.id}`;
  });

  describe('an inline', () => {
    it('writes nothing if it is untouched', async () => {
      const app = site();
      const html = await app.open(url);
      expect(writesIn(await recordQueries(() => app.send(url, html).expect(302)))).toEqual([]);
    });

    it('changes, deletes and adds rows with their parent, and lets a new row take a unique value over', async () => {
      const changes = { 'lines-0-amount': 5, 'lines-1-DELETE': 'on', 'lines-2-text': 'cake', 'lines-2-amount': 9 };
      expect((await site().submit(url, { customer: 'New', ...changes })).status).toBe(302);
      expect([await customer(), await lines(), await lines(other)]).toEqual(['New', ['cake 9', 'tea 5'], ['theirs 3']]);
    });

    it('creates the rows of a new parent, and ignores a blank one', async () => {
      const app = site([inline('lines', { fields: ['text', { name: 'amount', default: 1 }] })]);
      const { headers } = await app.submit('/new', {
        customer: 'New',
        'lines-1-text': 'jam',
        'lines-2-text': ' ',
        'lines-2-amount': '',
      });
      expect(await lines(Number(headers.location!.slice(1)))).toEqual(['jam 1']);
    });

    it('stores nothing if a row is invalid, and shows all that was entered', async () => {
      const app = site();
      const changes = { customer: 'New', 'lines-0-amount': 5, 'lines-1-DELETE': 'on', 'lines-2-text': 'jam' };
      const { body } = await app.submit(url, changes);
      expect(body.summary).toEqual(['Lines, row 3, Amount: This field is required.']);
      expect([body.object.customer, await customer(), await lines()]).toEqual(['Mine', 'Mine', ['cake 2', 'tea 1']]);
      await app.send(url, body.html, { 'lines-2-amount': 4 }).expect(302);
      expect([await customer(), await lines()]).toEqual(['New', ['jam 4', 'tea 5']]);
    });

    it('rolls everything back if the database refuses a row, and names that row', async () => {
      const twice = { 'lines-0-text': 'a', 'lines-0-amount': 1, 'lines-1-text': 'a', 'lines-1-amount': 2 };
      const created = await site([inline('lines', { ...LINE, extra: 2 })]).submit('/new', {
        customer: 'New',
        ...twice,
      });
      expect(created.body.summary).toEqual([expect.stringMatching(/^Lines, row 2: Another line already has/)]);
      expect(await desk.objects('invoice').count()).toBe(2);

      await desk.objects('refund').create({ line: cake });
      const { body } = await site().submit(url, { customer: 'New', 'lines-0-DELETE': 'on', 'lines-1-DELETE': 'on' });
      expect(body.summary).toEqual([expect.stringMatching(/^Lines, row 2, Delete: /)]);
      expect([await customer(), await lines()]).toEqual(['Mine', ['cake 2', 'tea 1']]);
      expect(body.html.match(/DELETE"[^>]* checked/g)).toHaveLength(2);
    });

    it("reaches no other parent's row by its id", async () => {
      const app = site();
      const { body } = await app.submit(url, { 'lines-0-id': theirs.id, 'lines-0-text': 'taken' });
      const missing = await app.submit(url, { 'lines-0-id': 999_999, 'lines-0-text': 'taken' });
      expect(body.summary).toEqual([expect.stringContaining('deleted or moved this row')]);
      expect(body.html).toBe(missing.body.html);
      await app.submit(url, { 'lines-0-id': theirs.id, 'lines-0-DELETE': 'on' });
      expect([await lines(), await lines(other)]).toEqual([['cake 2', 'tea 1'], ['theirs 3']]);
    });

    it('does not undo what someone else has done to rows that the user left alone', async () => {
      const app = site();
      const html = await app.open(url);
      await desk.objects('line').filter({ pk: tea }).update({ amount: 7 });
      await desk.objects('line').filter({ pk: cake }).delete();
      await desk.objects('line').create({ invoice, text: 'jam', amount: 4 });
      await app.send(url, html, { customer: 'New' }).expect(302);
      expect(await lines()).toEqual(['jam 4', 'tea 7']);
    });

    it('is a part of what `detectConflicts` sees', async () => {
      const settings = { model: desk.models.invoice, fields: ['customer'], successUrl: '/', detectConflicts: true };
      const app = desk.site({ '/:pk': UpdateView.asView({ ...settings, inlines: [inline('lines', LINE)] }) });
      const html = await app.open(url);
      await desk.objects('line').filter({ pk: tea }).update({ amount: 7 });
      const { body } = await app.send(url, html, { 'lines-0-amount': 5 });
      expect(body.summary).toEqual([expect.stringContaining('The rows under “Lines” have changed.')]);
      await app.send(url, body.html).expect(302);
      expect(await lines()).toEqual(['cake 2', 'tea 5']);
    });

    it("sees a change to a child's file, and still offers to remove that after a rollback", async () => {
      const org = await desk.objects('org').create({ slug: 'acme' });
      const ticket = await desk.objects('ticket').create({ org, title: 'a', cover: 'old.png' });
      const storedFile = ({ cover }: any) => cover && { name: cover };
      const inlines = [inline('tickets', { fields: [{ name: 'cover', type: 'file', storedFile }], extra: 0 })];
      class Refusing extends UpdateView<any> {
        protected override async formValid(form: Form<any>): Promise<never> {
          await super.formValid(form);
          throw new ValidationError('No.');
        }
      }
      const settings = { model: desk.models.org, fields: [], inlines, successUrl: '/', detectConflicts: true };
      const [app, path] = [desk.site({ '/:pk': Refusing.asView(settings) }), `/${org.id}`];
      const { body } = await app.submit(path, { 'tickets-0-cover-clear': 'on' });
      expect(body.html).toMatch(/old\.png.*cover-clear" checked/);
      await desk.objects('ticket').filter({ pk: ticket }).update({ cover: 'new.png' });
      expect((await app.send(path, body.html)).body.summary).toEqual([expect.stringContaining('Someone else')]);
    });

    it('enforces `minNum` and `maxNum`, and deletes nothing without `canDelete`', async () => {
      const app = site([inline('lines', { ...LINE, minNum: 2, maxNum: 2 })]);
      expect((await app.submit(url, { 'lines-0-DELETE': 'on' })).body.summary).toEqual([
        'Lines: Give at least 2 rows.',
      ]);
      const third = await app.submit(url, { 'lines-5-text': 'jam', 'lines-5-amount': 1 });
      expect(third.body.summary).toEqual(['Lines: Give at most 2 rows.']);
      await site([inline('lines', { ...LINE, canDelete: false })]).submit(url, { 'lines-0-DELETE': 'on' });
      expect(await lines()).toHaveLength(2);
    });

    it('does not add the rows again if the page has left out their ids', async () => {
      const body = { customer: 'Mine', 'lines-0-text': 'milk', 'lines-0-amount': 1, 'lines-2-text': '' };
      expect((await site().post(url).type('form').send(body)).body.summary).toEqual([
        expect.stringContaining('hiddenHtml'),
      ]);
    });

    it('edits a one-to-one row, and rows with a composite key', async () => {
      const app = site([inline('address', { fields: ['city'] }), inline('payments', { fields: ['number', 'amount'] })]);
      await app.submit(url, { 'address-0-city': 'Oslo', 'payments-0-number': 1, 'payments-0-amount': 10 });
      expect(await app.open(url)).not.toContain('address-1-');
      await app.submit(url, {
        'address-0-city': 'Bergen',
        'payments-0-amount': 11,
        'payments-1-number': 2,
        'payments-1-amount': 3,
      });
      expect(await desk.sql('SELECT "city" FROM "address"')).toEqual([{ city: 'Bergen' }]);
      expect(await desk.sql('SELECT "amount" FROM "payment" ORDER BY "number"')).toEqual([
        { amount: 11 },
        { amount: 3 },
      ]);
    });

    it('takes as many queries for 400 rows as for 2, and accepts their form', async () => {
      const app = site([inline('lines', { fields: ['text', 'amount', 'org'] })]);
      const count = async () => (await recordQueries(() => app.submit(url, { 'lines-0-amount': ++tea.amount }))).length;
      const few = await count();
      const values = Array.from({ length: 398 }, (_, index) => `(${invoice.id}, 'n${index}', 1)`);
      await desk.sql(`INSERT INTO "line" ("invoiceId", "text", "amount") VALUES ${values.join()}`);
      expect(await count()).toBe(few);
      expect(await lines()).toContain('tea 3');
    });

    it("runs the hooks of its form class, and is validated before its parent's `clean`", async () => {
      class LineForm extends Form<any> {
        override fields = ['text', 'amount'];
        cleanText = (text: string) => text.toUpperCase();
      }
      class InvoiceForm extends Form<any> {
        protected override clean() {
          const total = this.formsets.lines!.cleanedData.reduce((sum: number, { amount }: any) => sum + amount, 0);
          if (total > 10) throw new ValidationError(`${total} is too much.`);
        }
      }
      const rows = (all: any) => all.orderBy('text');
      const app = site([inline('lines', { formClass: LineForm, rows })], { formClass: InvoiceForm });
      expect((await app.submit(url, { 'lines-0-amount': 10 })).body.summary).toEqual(['11 is too much.']);
      await app.submit(url, { 'lines-0-amount': 9 });
      expect((await lines()).sort()).toEqual(['CAKE 9', 'tea 1']);
    });

    it.each([
      [inline('line', LINE), /names no relation of invoice. Did you mean "lines"/],
      [inline('lines'), /must list its fields/],
      [inline('lines', { fields: ['txt'] }), /inline\('lines'\).fields names "txt"/],
      [inline('lines', { fields: ['invoice'] }), /lists "invoice", which is set for you/],
      [inline('lines', { ...LINE, extra: -1 }), /`extra`.*whole number/],
    ])('names a mistake, in a request and in `check`: %#', async (wrong, message) => {
      const app = site([wrong]);
      expect((await app.get(url).expect(500)).body.message).toMatch(message);
      expect((await check(app.express)).map((found) => `${found.message} ${found.cure}`)).toContainEqual(
        expect.stringMatching(message),
      );
    });
  });

  describe('with a tenant in the keys', () => {
    let org: any;
    beforeEach(async () => {
      org = await desk.objects('org').create({ slug: 'acme' });
      await desk.sql(`INSERT INTO "product" VALUES (${org.id}, 1, 'One'), (${org.id}, 2, 'Two'), (0, 1, 'Theirs')`);
    });

    it("offers a new row only its tenant's choices, though only a relation names the tenant", async () => {
      const inlines = [inline('items', { fields: ['product'] })];
      const settings = { model: desk.models.cart, parentLookups: { org: 'org' }, successUrl: '/' };
      const app = desk.site({
        '/:org/new': CreateView.asView({ ...settings, fields: ['id'], inlines }),
        '/:cart/items': FormSetView.asView({
          model: desk.models.item,
          parentLookups: { cart: 'cart' },
          fields: ['product'],
        }),
      });
      expect(await app.open(`/${org.id}/new`)).toMatch(/^(?!.*Theirs).*One/s);
      await app.submit(`/${org.id}/new`, { id: 7, 'items-0-product': `[${org.id},2]` });
      expect(await desk.objects('item').toArray()).toMatchObject([{ orgId: org.id, cartId: 7, productId: 2 }]);
      expect(await app.open(`/${org.id},7/items`)).toMatch(/^(?!.*Theirs).*One/s);
    });

    // A join table of TypeORM cannot share a column between its two sides.
    if (orm !== 'typeorm')
      it('gives each row its own choices, and leaves a row alone that has links outside them', async () => {
        await desk.sql(`INSERT INTO "cart" VALUES (${org.id}, 1, 'a'), (${org.id}, 2, 'b')`);
        await desk.sql(`INSERT INTO "item" VALUES (${org.id}, 1, 1), (${org.id}, 1, 2)`);
        class CartForm extends Form<any> {
          override fields = [
            'note',
            { name: 'products', choices: (all: any) => all.filter({ id: this.instance.id ?? 0 }) },
          ];
        }
        const app = desk.site({ '/': FormSetView.asView({ model: desk.models.cart, formClass: CartForm, extra: 0 }) });
        const html = await app.open('/');
        expect(html.match(/One|Two/g)).toEqual(['One', 'Two']);
        await desk.sql(`UPDATE "cart" SET "note" = 'theirs'`);
        expect(writesIn(await recordQueries(() => app.send('/', html).expect(302)))).toEqual([]);
      });
  });

  it('warns of a formset that lacks a field which a new row needs', async () => {
    const rows = desk.site({ '/': FormSetView.asView({ model: desk.models.line, fields: ['text', 'invoice'] }) });
    for (const { express } of [site([inline('lines', { fields: ['text'] })]), rows])
      expect((await check(express))[0]).toMatchObject({
        level: 'warning',
        message: expect.stringContaining('"amount"'),
      });
    expect(await check(site().express)).toEqual([]);
  });

  describe('a FormSetView', () => {
    const page = (more: object = {}, path = '/') =>
      desk.site({ [path]: FormSetView.asView({ model: desk.models.line, fields: ['text', 'amount'], ...more }) });

    it('edits the rows below a parent, gives that to a new row, and returns to the page', async () => {
      const app = page({ parentLookups: { id: 'invoice' }, ordering: 'text', canDelete: true }, '/:id');
      expect((await app.get(url)).body).toMatchObject({ template: 'line_formset', invoice: { customer: 'Mine' } });
      const changes = { 'form-0-amount': 5, 'form-1-DELETE': 'on', 'form-2-text': 'jam', 'form-2-amount': 4 };
      expect((await app.submit(url, changes)).headers.location).toBe(url);
      expect([await lines(), await lines(other)]).toEqual([['cake 5', 'jam 4'], ['theirs 3']]);
      await app.get('/999999').expect(404);
      expect(await check(app.express)).toEqual([]);
    });

    it('keeps to the scope, and checks the object permissions of the rows that change', async () => {
      const notCake = {
        hasObjectPermission: (_request: any, _view: any, line: any) => line.text !== 'cake',
        scope: (all: any) => all,
      };
      const app = page({ permissions: [ownedBy('invoice'), notCake], fields: ['text', 'amount', 'invoice'] });
      const { html } = (await app.get('/').set(as(invoice))).body;
      const send = (changes: any) => app.send('/', html, changes).set(as(invoice));
      expect(html).not.toContain('theirs');
      await send({ 'form-0-amount': 5, 'form-1-text': 'pie' }).expect(403);
      await send({ 'form-0-invoice': other.id }).expect(403);
      await send({ 'form-0-id': theirs.id, 'form-0-amount': 5 }).expect(200);
      expect([await lines(), await lines(other)]).toEqual([['cake 2', 'tea 1'], ['theirs 3']]);
      await send({ 'form-0-amount': 5 }).expect(302);
      expect(await lines()).toEqual(['cake 2', 'tea 5']);
    });

    it('shows an error from `formValid`, and stores nothing', async () => {
      class Strict extends FormSetView<any> {
        protected override async formValid(formset: any): Promise<never> {
          await super.formValid(formset);
          throw new ValidationError(`${formset.changedObjects.length} is too many.`);
        }
      }
      const app = desk.site({ '/': Strict.asView({ model: desk.models.line, fields: ['amount'] }) });
      expect((await app.submit('/', { 'form-0-amount': 5 })).body.summary).toEqual(['1 is too many.']);
      expect(await lines()).toEqual(['cake 2', 'tea 1']);
    });

    it('checks the object permissions of a row that only a hook has changed', async () => {
      class Doubling extends FormSetView<any> {
        protected override formValid(formset: any) {
          for (const { instance } of formset.forms) instance.text += '!';
          return super.formValid(formset);
        }
      }
      const permissions = [
        { hasObjectPermission: (_r: any, _v: any, { text }: any) => text !== 'cake', scope: (all: any) => all },
      ];
      const app = desk.site({
        '/': Doubling.asView({ model: desk.models.line, fields: ['amount'], extra: 0, permissions }),
      });
      expect((await app.submit('/')).status).toBe(403);
      expect(await lines()).toEqual(['cake 2', 'tea 1']);
    });

    it('saves a row that a slice has left out since the page was shown', async () => {
      const app = page({ queryset: desk.objects('line').filter({ invoice }).orderBy('-id').slice(0, 2) });
      const html = await app.open('/');
      await desk.objects('line').create({ invoice, text: 'jam', amount: 4 });
      await app.send('/', html, { 'form-1-amount': 5 }).expect(302);
      expect(await lines()).toEqual(['cake 2', 'jam 4', 'tea 5']);
    });

    it('honours `If-Match`, and refuses rows that are sent as a list', async () => {
      const app = page();
      const { body, headers } = await app.get('/');
      const send = (amount: number) =>
        app.send('/', body.html, { 'form-0-amount': amount }).set('If-Match', headers.etag!);
      await send(5).expect(302);
      await send(6).expect(412);
      const listed = await app.post('/').send({ form: [{ text: 'jam' }] });
      expect(listed.body.summary).toEqual([expect.stringContaining('under a name of its own')]);
    });

    it('says so if it shows only some rows, and refuses more than that', async () => {
      const app = page({ limits: { listItems: 2 } });
      expect(await app.open('/')).toContain('Only the first 2 rows are shown.');
      expect((await app.submit('/', { 'form-2-text': 'a' })).status).toBe(400);
    });

    it('must state its permissions', async () => {
      expect((await page({ permissions: [] }).get('/')).body.message).toContain('states no permissions');
    });
  });
});

it('collects a list, where a FormSetView has no model', async () => {
  let got: unknown;
  class Invite extends FormSetView<{ email: string }> {
    override fields = [{ name: 'email', type: 'email' as const }];
    override extra = 3;
    override templateName = 'invite';
    protected override formValid(formset: any) {
      got = formset.cleanedData;
      return super.formValid(formset);
    }
  }
  const app = servePaths({ '/': Invite.asView() }, {});
  const { body } = await app.submit('/', { 'form-0-email': 'a@example.com', 'form-2-email': 'b' });
  expect(body.summary).toEqual(['Row 3, Email: Give an email address.']);
  await app.send('/', body.html, { 'form-2-email': 'b@example.com' }).expect(302);
  expect(got).toEqual([{ email: 'a@example.com' }, { email: 'b@example.com' }]);
});

it('leaves the rows of an array as they were, if the write is refused', async () => {
  const queryset = [{ id: 1, owner: 1, text: 'a' }];
  const settings = { queryset, fields: ['owner', 'text'], permissions: [ownedBy('owner')], templateName: 'page' };
  const app = servePaths({ '/': FormSetView.asView(settings) }, {});
  const { html } = (await app.get('/').set(as(1))).body;
  await app.send('/', html, { 'form-0-owner': 2 }).set(as(1)).expect(403);
  expect(queryset).toEqual([{ id: 1, owner: 1, text: 'a' }]);
  await app.send('/', html, { 'form-0-text': 'b' }).set(as(1)).expect(302);
  expect(queryset).toEqual([{ id: 1, owner: 1, text: 'b' }]);
});

it('refuses what is not an inline, or not an option of one', () => {
  expect(() => inline('lines', { canOrder: true } as any)).toThrow('has no option "canOrder"');
  expect(() => UpdateView.asView({ inlines: [{ model: 'Line' } as any] })).toThrow('is not an inline');
  expect(() => FormSetView.asView({ inlines: [inline('lines')] })).toThrow('cannot have');
});
