import { IsEnum, IsInt, Length } from 'class-validator';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { AllowAny, Choices, Form, FormView, json, ListView, UpdateView, ValidationError } from 'express-cbv';
import { useConnection } from '../../typeorm/test/support/engines';
import { serveForms } from './support/forms';

@Entity()
class Album {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 5, unique: true }) title!: string;
  @Choices({ rock: 'Rock & roll', jazz: 'Jazz' }) @Column('varchar', { default: 'rock' }) genre!: string;
  @Choices({ 1: 'Poor', 2: 'Good' }) @Column('int', { nullable: true }) stars!: number | null;
  @Column('varchar', { nullable: true }) cover!: string | null;
}

const connection = useConnection('sqlite', [Album]);
const albums = () => connection.database.objects(Album);
const site = (View: any, settings: object) =>
  serveForms((app) => app.all(['/', '/:pk'], View.asView({ permissions: [AllowAny], ...settings })), {
    database: connection.database,
  });
const prepared = (options: object) => new Form<any>({ database: connection.database, ...options }).prepare();
let album: Album;

beforeEach(async () => {
  await albums().delete();
  album = await albums().create({ title: 'Blue', cover: 'blue.png' });
});

describe('an error', () => {
  class Sized {
    @Length(2, 3) word!: string;
    @IsInt() count!: number;
  }

  it.each([
    [{ model: Album, fields: ['title'] }, '', 'required'],
    [{ model: Album, fields: ['title'] }, 'Longer', 'max_length'],
    [{ model: Album, fields: ['title'] }, 'Blue', 'unique'],
    [{ model: Album, fields: ['genre'] }, 'pop', 'invalid_choice'],
    [{ model: Album, fields: ['stars'] }, '3', 'invalid_choice'],
    [{ dataClass: Sized, fields: ['word'] }, 'a', 'min_length'],
    [{ dataClass: Sized, fields: ['word'] }, 'abcd', 'max_length'],
    [{ dataClass: Sized, fields: ['count'] }, 'a', 'invalid'],
    [{ fields: [{ name: 'n', type: 'integer', min: 1 }] }, '0', 'min_value'],
    [{ fields: [{ name: 'n', type: 'decimal', scale: 1 }] }, '0.12', 'max_decimal_places'],
  ])('of %j with %j has the code %s, which `errorMessages` replaces', async (options: any, text, code) => {
    const name = options.fields[0].name ?? options.fields[0];
    const form = await prepared({ ...options, data: { [name]: text }, errorMessages: { [name]: { [code]: 'Ours.' } } });
    expect([form.errors, form.errorCodes]).toEqual([{ [name]: ['Ours.'] }, { [name]: [code] }]);
    expect([form.hasError(name), form.hasError(name, code), form.hasError(name, 'other')]).toEqual([true, true, false]);
  });

  it("keeps the app's own code, and takes its message from the item, the view or the class", async () => {
    class Own extends Form {
      override fields = [{ name: 'a', maxLength: 1, errorMessages: { maxLength: 'Item.' } }, { name: 'b' }];
      override errorMessages = { a: { max_length: 'Class.' }, b: { required: 'Class.' } };
      protected override clean() {
        throw new ValidationError('No.', { code: 'closed' });
      }
    }
    const app = site(FormView, { formClass: Own, errorMessages: { non_field_errors: { closed: 'View.' } } });
    const { errors } = (await app.post('/').send({ a: 'ab' })).body;
    expect(errors).toEqual({ a: ['Item.'], b: ['Class.'], non_field_errors: ['View.'] });
  });
});

describe('choices', () => {
  it('have the labels of the model, in forms and in filters', async () => {
    const form = await prepared({ model: Album, fields: ['genre', 'stars'], data: { genre: 'jazz', stars: '2' } });
    expect(form.cleanedData).toEqual({ genre: 'jazz', stars: 2 });
    const filters = (await site(ListView, { model: Album, filterFields: ['genre', 'stars'] }).get('/?stars=2')).body;
    for (const html of [String(form), filters.html])
      expect(html).toMatch(/<option value="rock">Rock &#38; roll<.*<option value="2" selected>Good</s);
  });

  it('can be grouped, and have an empty label or none', async () => {
    const choices = [{ label: 'A & B', choices: ['a', { value: 'b', label: 'Bee' }] }, 'c'];
    const inputOf = async (item: object, data?: object) =>
      (await prepared({ fields: [{ name: 'x', choices, ...item }], data })).field.x!.inputHtml;
    expect(await inputOf({ emptyLabel: 'Pick' }, { x: 'b' })).toContain(
      '<option value="">Pick</option><optgroup label="A &#38; B"><option value="a">a</option>' +
        '<option value="b" selected>Bee</option></optgroup><option value="c">c</option>',
    );
    expect(await inputOf({ emptyLabel: null })).not.toContain('value=""');
    expect(await inputOf({ widget: 'radio' })).toMatch(
      /^<fieldset><legend>A &#38; B<\/legend>.*Bee<\/label><\/fieldset>/,
    );
  });

  it('come from a rule on each item of a list', async () => {
    class Order {
      @IsEnum({ Red: 'r', Green: 'g' }, { each: true }) colours!: string[];
    }
    const form = await prepared({ dataClass: Order, data: { colours: ['r', 'g'] } });
    expect(form.field.colours!.inputHtml).toMatch(/<select[^>]* multiple>/);
    expect(form.cleanedData.colours).toEqual(['r', 'g']);
  });
});

describe('a stored file', () => {
  const storedFile = ({ cover }: Album) => cover && { name: cover, url: `/covers/${cover}` };
  const edit = (item: object = {}) =>
    site(UpdateView, {
      model: Album,
      successUrl: '/',
      fields: ['title', { name: 'cover', type: 'file', storedFile, ...item }],
    });
  const cover = async () => (await albums().get()).cover;

  it('is shown, kept, and removed on request', async () => {
    const post = (title: string) => edit().post(`/${album.id}`).field('title', title);
    expect((await edit().get(`/${album.id}`)).body.html).toMatch(/<a href="\/covers\/blue.png">.*name="cover-clear"/);
    await post('Red').expect(302);
    expect((await post('').field('cover-clear', 'on')).body.html).toContain('name="cover-clear" checked');
    const both = await post('Red').field('cover-clear', 'on').attach('cover', Buffer.from('a'), 'a.png');
    expect([both.body.errors.cover, await cover()]).toEqual([[expect.stringContaining('not both')], 'blue.png']);
    await post('Red').field('cover-clear', 'on').expect(302);
    expect(await cover()).toBeNull();
  });

  it.each([{ required: true }, { disabled: true }])('cannot be removed with %j', async (item) => {
    await edit(item).post(`/${album.id}`).field('title', 'Red').field('cover-clear', 'on').expect(302);
    expect(await cover()).toBe('blue.png');
  });
});

describe('an upload', () => {
  const fields = [{ name: 'before' }, { name: 'file', type: 'file', required: false }, { name: 'after' }];
  const upload = (settings: object, name: string, size: number) =>
    site(FormView, { fields, templateName: 'page', successUrl: '/', ...settings })
      .post('/')
      .field('before', 'one')
      .attach(name, Buffer.alloc(size), 'a.bin')
      .field('after', 'two');

  it("over the request's limit is 413, with the form and an error at its field", async () => {
    const { body } = await upload({ limits: { fileBytes: 1024, files: 1 } }, 'file', 2_000_000).expect(413);
    expect(body.errors).toEqual({ file: ['Choose a file of at most 1 KB.'] });
    expect(body.sent).toEqual([
      ['before', 'one'],
      ['after', 'two'],
    ]);
    expect((await upload({ limits: { fileBytes: 1024 } }, 'other', 2000).expect(413)).body.name).toBe('HttpError');
  });

  it.each([
    [2_000_000, '2 MB'],
    [2 * 1024 * 1024, '2 MB'],
    [1_590_000, '1.5 MB'],
    [20, '20 bytes'],
  ])('over %i bytes is told the limit as %s', async (maxBytes, text) => {
    const { body } = await upload({ fields: [{ name: 'file', type: 'file', maxBytes }] }, 'file', maxBytes + 1);
    expect(body.errors.file).toEqual([`Choose a file of at most ${text}.`]);
  });

  it('does not count the file inputs that are empty', async () => {
    const empty =
      '--x\r\nContent-Disposition: form-data; name="f"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n';
    const app = site(FormView, { fields: [], formValid: () => json('saved') });
    await app
      .post('/')
      .type('multipart/form-data; boundary=x')
      .send(`${empty.repeat(20)}--x--`)
      .expect('"saved"');
  });
});

it('shows the nearest page, if a list asks for that', async () => {
  const app = site(ListView, {
    queryset: [{ id: 1 }, { id: 2 }],
    paginateBy: 1,
    nearestPage: true,
    templateName: 'page',
  });
  for (const [page, id] of Object.entries({ 0: 1, '-3': 1, x: 1, 2: 2, 99: 2, last: 2 }))
    expect([page, (await app.get(`/?page=${page}`)).body.objectList]).toEqual([page, [{ id }]]);
});

describe('what is ported from a Django form', () => {
  const formWith = (members: object, statics: object = {}) => {
    class Ported extends Form {
      override fields = [{ name: 'a' }];
    }
    Object.assign(Ported, statics);
    return Object.assign(new Ported(), members).prepare();
  };

  it.each(['exclude', 'field_order', 'labelSuffix', 'errorCssClass', 'use_required_attribute', 'prefix', 'help_texts'])(
    'is refused by name: %s',
    (name) => expect(formWith({ [name]: 'x' })).rejects.toThrow(`Ported.${name} would be ignored.`),
  );

  it('is refused as a static member, an option or a setting of an item', async () => {
    await expect(formWith({}, { Meta: {} })).rejects.toThrow('Ported.Meta would be ignored.');
    await expect(formWith({}, { labels: {} })).rejects.toThrow('Remove `static`.');
    await expect(formWith({ fields: '__all__' })).rejects.toThrow('must list its fields');
    await expect(prepared({ fields: [], files: {} })).rejects.toThrow('The files are in `data`.');
    await expect(prepared({ fields: [{ name: 'a', max_value: 1 }] })).rejects.toThrow('Use "max".');
    await expect(prepared({ fields: [{ name: 'a', widget: 'file' }] })).rejects.toThrow("needs `type: 'file'`");
    await expect(prepared({ fields: [{ name: 'a', errorMessages: { invalid: '%(value)s' } }] })).rejects.toThrow(
      'no placeholders',
    );
  });

  it('is refused as a misspelt error code', () =>
    expect(prepared({ fields: [{ name: 'a', errorMessages: { requird: 'No.' } }] })).rejects.toThrow('"required"?'));

  it('is left alone if the app reads it', async () => {
    class Own extends Form {
      exclude = ['b'];
      protected override getFields() {
        return ['a', 'b'].filter((name) => !this.exclude.includes(name)).map((name) => ({ name }));
      }
    }
    expect(Object.keys((await new Own().prepare()).field)).toEqual(['a']);
  });
});
