import { randomUUID } from 'node:crypto';
import { IsEnum, IsIn, IsUrl } from 'class-validator';
import { EntitySchema } from 'typeorm';
import {
  AllowAny,
  CreateView,
  DeleteView,
  Form,
  FormView,
  json,
  ListView,
  QuerySet,
  UpdateView,
  ValidationError,
} from 'express-cbv';
import { useConnection } from '../../typeorm/test/support/engines';
import { serveForms } from './support/forms';

const id = { type: 'int', primary: true, generated: true } as const;

const Shelf = new EntitySchema<any>({ name: 'Shelf', columns: { id, name: { type: 'text' } } });
const Book = new EntitySchema<any>({
  name: 'Book',
  columns: {
    ...{ id, title: { type: 'text' }, note: { type: 'text', nullable: true } },
    ...{
      isLive: { type: 'boolean', default: true },
      genre: { type: 'simple-enum', enum: ['a', 'b', 'c'], default: 'a' },
    },
  },
  relations: { shelf: { type: 'many-to-one', target: 'Shelf' } },
});

const connection = useConnection('sqlite', [Shelf, Book]);
const books = () => connection.database.objects<any>(Book);
const site = (View: any, settings: object, paths = ['/', '/:pk']) =>
  serveForms(
    (app) => {
      app.all(paths, View.asView({ model: Book, permissions: [AllowAny], ...settings }));
    },
    { database: connection.database },
  );
const htmlOf = async (options: object) => String(await new Form(options).prepare());
let book: any, shelf: any;

beforeEach(async () => {
  await books().delete();
  shelf = await connection.database.objects<any>(Shelf).create({ name: 'Mine' });
  book = await books().create({ title: 'Old', note: 'kept', shelf });
});

describe('a disabled field', () => {
  const edit = (item: object, body: object) => {
    const fields = ['title', ...['note', 'isLive', 'shelf'].map((name) => ({ name, ...item }))];
    return site(UpdateView, { fields, successUrl: '/' }).post(`/${book.id}`).type('form').send(body);
  };
  const stored = () => books().include('shelf').get();

  it.each([{ disabled: true }, { attrs: { disabled: true } }])('keeps its value, with %j', async (item) => {
    expect((await edit(item, { title: '' })).body.html).toMatch(/name="note" disabled[^>]* value="kept"/);
    await edit(item, { title: 'New' }).expect(302);
    expect(await stored()).toMatchObject({ title: 'New', note: 'kept', isLive: true, shelf: { id: shelf.id } });
  });

  it('ignores what is sent, unless it only has the attribute', async () => {
    await edit({ disabled: true }, { title: 'New', note: 'forged' }).expect(302);
    expect((await stored()).note).toBe('kept');
    await edit({ attrs: { disabled: true } }, { title: 'New', note: 'enabled' }).expect(302);
    expect((await stored()).note).toBe('enabled');
  });
});

describe('several values under one name', () => {
  it('are refused where one is expected, and an empty one does not count', async () => {
    const errorsFor = async (size: string[]) => {
      const form = new Form({ fields: [{ name: 'size' }], data: { size } });
      await form.isValid();
      return form.errors;
    };
    expect([await errorsFor(['s', 'm']), await errorsFor(['', 'm'])]).toEqual([{ size: ['Give one value.'] }, {}]);
  });

  it.each([
    ['hidden', 2],
    ['text', 3],
  ])('get a %s input each', async (widget, count) => {
    const html = await htmlOf({ fields: [{ name: 'tags', type: 'list', widget }], initial: { tags: ['a', 'b'] } });
    expect([html.match(/<input/g)?.length, html.includes('value="b"')]).toEqual([count, true]);
  });
});

it('keeps the items of a list that are not plain lines, when another is added', async () => {
  const words = [' a ', '', null, 'null', 'two\nlines'];
  const options = {
    queryset: QuerySet.from([{ id: 1, words }]),
    fields: [{ name: 'words', type: 'list' as const, child: { type: 'text' as const } }],
  };
  const { field } = await new Form({ ...options, instance: { id: 1, words } }).prepare();
  const form = new Form<any>({
    ...options,
    instance: { id: 1, words },
    data: { words: [...field.words!.values, 'new'].join('\r\n') },
  });
  await form.isValid();
  expect(form.cleanedData.words).toEqual([...words, 'new']);
});

describe('a chosen file', () => {
  const fields = [{ name: 'title' }, { name: 'cover', type: 'file' as const }];
  const upload = (...middleware: any[]) => {
    const formValid = async ({ cleanedData: { cover } }: any) => json([cover.name, String(await cover.bytes())]);
    const view = FormView.asView({ fields, templateName: 'form', formValid } as object);
    return serveForms((app) => app.all('/', ...middleware, view)).post('/');
  };
  /** Stands for middleware that reads the body, and describes its files in its own way. */
  const reading = (files: object) => (request: any, _response: unknown, next: () => void) => {
    Object.assign(request, { body: { title: 'a' }, files });
    request.resume().on('end', next);
  };

  it('is asked for again when the form comes back', async () => {
    const { body } = await upload().attach('cover', Buffer.from('a'), 'a.png');
    expect([Object.keys(body.errors), body.html]).toEqual([['title'], expect.stringContaining('Choose a.png again.')]);
  });

  it('is not one of two that are sent', async () => {
    const both = upload().field('title', 'a').attach('cover', Buffer.from('a'), 'a.png');
    expect((await both.attach('cover', Buffer.from('b'), 'b.png')).body.errors).toEqual({
      cover: ['Choose one file.'],
    });
  });

  it('arrives from other middleware, or that is named as a mistake', async () => {
    const inMemory = {
      cover: { name: 'a.png', mimetype: 'image/png', size: 2, data: Buffer.from('hi'), tempFilePath: '' },
    };
    await upload(reading(inMemory)).field('a', 'b').expect(200, ['a.png', 'hi']);
    const elsewhere = [{ fieldname: 'cover', originalname: 'a.png', size: 2 }];
    expect((await upload(reading(elsewhere)).field('a', 'b').expect(500)).text).toContain('Other middleware');
  });
});

describe('after a save', () => {
  it('a PUT and a DELETE get 303, so that they are not repeated', async () => {
    const send = { title: 'New' };
    await site(UpdateView, { fields: ['title'], successUrl: '/' })
      .put(`/${book.id}`)
      .send(send)
      .expect(303);
    await site(DeleteView, { successUrl: '/' }).delete(`/${book.id}`).expect(303);
  });

  it.each([CreateView, UpdateView])('the row of a %p has its `include`', async (View) => {
    function getSuccessUrl(this: any) {
      return `/${this.object.shelf.name}`;
    }
    const pages = site(View, { fields: ['title', 'shelf'], include: ['shelf'], getSuccessUrl });
    await pages.post(`/${book.id}`).send({ title: 'New', shelf: shelf.id }).expect('Location', '/Mine');
  });

  it.each([
    [CreateView, null],
    [UpdateView, 'Old'],
  ])('that is rolled back, a %p shows the stored row', async (View: any, title) => {
    class Failing extends View {
      async formValid(form: Form) {
        await super.formValid(form);
        throw new ValidationError('No.');
      }
      render({ object, form }: any) {
        return json([object?.title ?? null, Object.keys(form.errors)]);
      }
    }
    const pages = site(Failing, { fields: ['title'], successUrl: '/' });
    await pages
      .post(`/${book.id}`)
      .send({ title: 'Undone' })
      .expect(200, [title, ['non_field_errors']]);
  });
});

describe('a form', () => {
  it('works out a default each time', () => {
    class Ticket {
      @IsUrl() code: string = randomUUID();
    }
    expect(new Form({ dataClass: Ticket }).initial.code).not.toBe(new Form({ dataClass: Ticket }).initial.code);
  });

  it('stores nothing with `commit: false`, and tells whether it has changed', async () => {
    const formFor = (title: string) =>
      new Form<any>({ queryset: books(), instance: { ...book }, fields: ['title'], data: { title } });
    const [same, changed] = [formFor('Old'), formFor('New')];
    await same.isValid();
    expect((await changed.save({ commit: false })).title).toBe('New');
    expect([same.hasChanged(), changed.hasChanged(), (await books().get()).title]).toEqual([false, true, 'Old']);
    await changed.save();
    expect((await books().get()).title).toBe('New');
  });

  it('offers what @IsIn and @IsEnum allow, and lets through what @IsUrl accepts', async () => {
    enum Colour {
      Red,
      Green,
    }
    class Order {
      @IsIn(['s', 'm']) size!: string;
      @IsEnum(Colour) colour!: Colour;
      @IsUrl() site!: string;
    }
    const { field } = await new Form({ dataClass: Order }).prepare();
    const values = [field.size, field.colour].map((bound) => bound?.options?.map(({ value }) => value));
    expect(values).toEqual([
      ['s', 'm'],
      ['0', '1'],
    ]);
    expect(field.site?.inputHtml).toContain('type="text"');
  });

  it('gives radios their attributes, and an optional group a choice that clears it', async () => {
    const radios = (required: boolean) =>
      htmlOf({ fields: [{ name: 'size', choices: ['s', 'm'], widget: 'radio', required, attrs: { class: 'pick' } }] });
    expect((await radios(true)).match(/class="pick"/g)).toHaveLength(2);
    expect(await radios(false)).toMatch(/<input[^>]* value="" checked/);
  });
});

describe('a filter form', () => {
  it('shows the filters in force, and takes several values', async () => {
    for (const genre of ['b', 'c']) await books().create({ title: genre, genre, isLive: false });
    const list = site(ListView, { filterFields: { genre: ['in'], isLive: ['exact'] } });
    for (const query of ['genre__in=a,b&isLive=0', 'genre__in=a&genre__in=b&isLive=false']) {
      const { body } = await list.get(`/?${query}`).expect(200);
      expect(body.objectList).toMatchObject([{ title: 'b' }]);
      expect(new URLSearchParams(body.sent).toString()).toBe('genre__in=a&genre__in=b&isLive=false');
    }
  });

  it('enforces its own choices', async () => {
    const other = await connection.database.objects<any>(Shelf).create({ name: 'Theirs' });
    const filterItems = { shelf: { choices: (rows: any) => rows.filter({ name: 'Mine' }) }, genre: { choices: ['a'] } };
    const list = site(ListView, { filterFields: ['shelf', 'genre'], filterItems });
    await list.get(`/?shelf=${shelf.id}&genre=a`).expect(200);
    await list.get('/?genre=b').expect(400);
    const [hidden, missing] = [await list.get(`/?shelf=${other.id}`).expect(400), await list.get('/?shelf=999')];
    expect(hidden.body.errors).toEqual(missing.body.errors);
  });
});

it('leads a sort link to the first page, where the route has the page number', async () => {
  await books().create({ title: 'Second' });
  const { body } = await site(ListView, { paginateBy: 1, orderingFields: ['title'] }, ['/books/:page']).get('/books/2');
  expect(body.sortLinks.title.url).toBe('/books/1?ordering=title');
});
