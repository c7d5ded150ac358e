import express from 'express';
import { check, configure, ImproperlyConfigured, memory, ValidationError } from 'express-cbv';
import { computed, field, link, ListAPIView, ModelSerializer, nested, related, Serializer } from 'express-cbv/rest';
import { engines, serializerOf, serveRows, shop, useConnection } from './support/api';

class Book {
  id = 1;
  title = 'Sea';
  isPublished = false;

  shout() {
    return this.title.toUpperCase();
  }
  summary() {
    return Promise.resolve({ words: 7n, since: () => new Date(0) });
  }
  priceIn(currency: string) {
    return currency;
  }
  publish() {
    this.isPublished = true;
  }
}

const database = memory([{ model: Book, rows: [new Book()] }]);
const snakeCase = (name: string) => name.replace(/[A-Z]/g, '_$&').toLowerCase();

/** A serializer of books called Mine, with `members` as its fields. */
function mine(members: object): any {
  return class Mine extends ModelSerializer<Book> {
    constructor(row?: Book, options?: object) {
      super(row, { context: { database }, ...options });
      Object.assign(this, { model: Book, fields: ['title'] }, members);
    }
  };
}

const show = (Class: any, row = new Book()) => new Class(row).data;

async function mistakesIn(serializerClass: any) {
  const app = express();
  configure(app, { database });
  app.all('/', ListAPIView.asView({ model: Book, serializerClass, pagination: null }));
  return (await check(app)).map(({ level, code, message, cure }) => `${level} ${code} ${message} ${cure}`);
}

async function expectRefusal(Class: any, problem: string, cure: string) {
  const error = await show(Class).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(ImproperlyConfigured);
  expect([error.problem, error.cure]).toEqual([expect.stringContaining(problem), expect.stringContaining(cure)]);
  expect(await mistakesIn(Class)).toContainEqual(expect.stringMatching(/^error /));
  expect((await mistakesIn(Class)).join()).toContain(error.message);
}

function eachName(table: [names: string, cure: string, value?: unknown][]) {
  return table.flatMap(([names, cure, value = 3]) =>
    names
      .split(' ')
      .flatMap((name) => [...new Set([name, snakeCase(name)])].map((spelling) => [spelling, cure, value] as const)),
  );
}

describe('the members of a serializer', () => {
  it.each(
    eachName([
      ['exclude depth extraKwargs writeOnlyFields read_only_fields', '`readOnlyFields`'],
      ['getFieldNames getDefaultFieldNames getExtraKwargs includeExtraKwargs getUniquenessExtraKwargs', 'getFields'],
      ['buildField buildStandardField buildRelationalField buildNestedField', 'getFields'],
      ['buildPropertyField buildUrlField buildUnknownField get_fields', 'getFields'],
      ['serializerFieldMapping serializerRelatedField serializerRelatedToField serializerChoiceField', '`field(…)`'],
      ['serializerUrlField urlFieldName', '`link(…)`'],
      ['runValidation validateEmptyValues to_internal_value', 'toInternalValue'],
      ['getValidators runValidators defaultValidators', '`validators`'],
      ['getUniqueTogetherValidators getUniqueTogetherConstraints getUniqueForDateValidators', '`validate()`'],
      ['defaultErrorMessages', '`ValidationError`'],
      ['listSerializerClass manyInit', 'in the view'],
      ['getAttribute', '`source`'],
      ['to_representation', '"toRepresentation"'],
      ['is_valid', '"isValid"'],
      ['validate_title', '"validateTitle"'],
    ]),
  )('refuses %s', (name, cure, value) => expectRefusal(mine({ [name]: value }), `Mine.${name}`, cure));

  it.each([
    ['Meta', '`readOnlyFields`'],
    ['readOnlyFields', 'Remove `static`'],
    ['validators', 'Remove `static`'],
  ])('refuses the static %s of an ancestor', (name, cure) => {
    class Child extends Object.assign(mine({}), { [name]: [] }) {}
    return expectRefusal(Child, `Child.${name} would be ignored.`, cure);
  });

  it.each([field({ writeOnly: true }), new Serializer()])('refuses a field that is declared as a member: %#', (title) =>
    expectRefusal(mine({ title }), 'Mine.title would be ignored.', '`{ title: field(…) }`'),
  );

  it('keeps the members that its class reads', async () => {
    class Own extends mine({ title: field({ source: 'shout' }) }) {
      getFieldNames() {
        return [{ title: this.title }];
      }
      getFields() {
        return this.getFieldNames();
      }
    }
    expect(await show(Own)).toEqual({ title: 'SEA' });
    expect(await mistakesIn(Own)).toEqual([]);
  });

  it.each(['getValue', 'setValue', 'getInitial', 'get_default'])('only warns of %s', async (name) => {
    const Class = mine({ [name]: () => 1 });
    expect(await show(Class)).toEqual({ title: 'Sea' });
    expect(await mistakesIn(Class)).toEqual([expect.stringContaining(`warning ignored-name Mine.${name}`)]);
  });

  it.each<[string, object, object?]>([
    ['instance', { instance: new Book() }],
    ['raise_exception', {}, { raise_exception: true }],
    ...['allowEmpty', 'allow_empty'].map((name): [string, object] => [name, { many: true, [name]: false }]),
    ...['minLength', 'min_length', 'maxLength', 'max_length'].map((name): [string, object] => [
      name,
      { many: true, [name]: 2 },
    ]),
  ])('refuses to validate with %s', async (name, options, validating = {}) => {
    const serializer = new (mine({}))(undefined, { data: [], ...options });
    await expect(serializer.isValid(validating)).rejects.toThrow(`Mine is given "${name}", which would be ignored.`);
  });
});

describe('the options of a field', () => {
  it.each(
    eachName([
      ['minValue', '"min"'],
      ['maxValue', '"max"'],
      ['maxDigits', '"precision"'],
      ['decimalPlaces', '"scale"'],
      ['trimWhitespace', '"trim"', false],
      ['regex', '"pattern"'],
      ['allowEmpty', '`minLength: 1`', false],
      ['queryset', 'choices'],
      ['lookupField', '"slugField"', 'slug'],
      ['pkField childRelation modelField', 'from the model'],
      ['errorMessages', '`ValidationError`'],
      ['methodName format encoder rounding useUrl', '`computed(…)`'],
      ['coerceToString', '`computed(…)`', false],
      ['localize normalizeOutput binary inputFormats decoder', '`toInternalValue()`', true],
      ['defaultTimezone', '`timeZone`'],
      ['protocol allowUnicode allowEmptyFile path match recursive allowFiles allowFolders', '`validators`'],
      ['partial context instance data', 'parent'],
      ['write_only writeonly', '"writeOnly"'],
    ]),
  )('refuses %s', async (name, cure, value) => {
    const options: any = { [name]: value };
    const shown = serializerOf(['id']);
    for (const title of [
      field(options),
      related(options),
      nested(shown, options),
      link('book', options),
      computed(String, options),
    ])
      await expectRefusal(mine({ fields: [{ title }] }), `Mine.title is given "${name}"`, cure);
  });

  it.each<[any, string, string]>([
    [field({ type: 'list', child: { maxValue: 3 } as any }), 'Mine.tags.child is given "maxValue"', '"max"'],
    [field({ type: 'list', child: field() as any }), 'Mine.tags is given "child"', 'the options themselves'],
    [field({ type: 'text', admin_only: true } as any), 'is given "admin_only"', 'camelCase'],
    [computed(String, { writeOnly: true } as any), 'is given "writeOnly"', 'Leave the field out'],
    [link('book', { writeOnly: true } as any), 'is given "writeOnly"', 'Leave the field out'],
    [computed('getTags' as any), 'Mine.tags has no function', 'computed('],
    [field({ source: '*', type: 'json' }), 'only nested() takes', 'computed('],
    [nested(serializerOf(['id']), { source: '*' }), 'cannot take input', '`readOnly: true`'],
    [field({ source: 'priceIn' }), 'Mine.tags names a method that takes arguments', 'computed('],
  ])('refuses a declaration that would be misread: %#', (tags, problem, cure) =>
    expectRefusal(mine({ fields: [{ tags }] }), problem, cure),
  );

  it("keeps an option that asks for what happens anyway, or that is the app's own", async () => {
    const options: any = { trimWhitespace: true, allowEmpty: true, lookupField: 'pk', format: null, staffOnly: true };
    const Class = mine({ fields: [{ title: field(options) }] });
    expect([await show(Class), await mistakesIn(Class)]).toEqual([{ title: 'Sea' }, []]);
  });

  it.each(['label', 'helpText', 'style', 'initial', 'htmlCutoff', 'htmlCutoffText'])(
    'only warns of %s',
    async (name) => {
      const Class = mine({ fields: [{ title: field({ [name]: 'A' }) }] });
      expect(await show(Class)).toEqual({ title: 'Sea' });
      expect(await mistakesIn(Class)).toEqual([
        expect.stringContaining(`warning ignored-name Mine.title is given "${name}"`),
      ]);
    },
  );
});

describe('validators', () => {
  const notSea = ({ title }: Book) => (title === 'Sea' ? Promise.reject(new ValidationError('Taken.')) : undefined);
  async function errorsOf(Class: any, data: unknown, many = false) {
    const serializer = new Class(undefined, { data, many });
    await serializer.isValid();
    return serializer.errors;
  }

  it('run on the valid data of each item, before `validate`', async () => {
    const validate = jest.fn();
    const Class = mine({ validators: [notSea], validate });
    expect(await errorsOf(Class, { title: ' Sea ' })).toEqual({ non_field_errors: ['Taken.'] });
    expect(validate).not.toHaveBeenCalled();
    expect(await errorsOf(Class, [{ title: 'Air' }, { title: 'Sea' }], true)).toEqual({
      1: { non_field_errors: ['Taken.'] },
    });
  });

  it('are left to a class that reads them, or has something else by that name', async () => {
    class Own extends mine({ validators: [notSea] }) {
      count() {
        return this.validators.length;
      }
    }
    for (const Class of [Own, mine({ validators: { title: notSea } })])
      expect(await errorsOf(Class, { title: 'Sea' })).toEqual({});
  });

  it('must be functions', () =>
    expectRefusal(mine({ validators: [{ fields: ['title'] }] }), 'Mine.validators holds', 'a function of the data'));
});

describe('a method as a field', () => {
  it('is called, and awaited at any step of the path', async () => {
    class Summary extends Serializer {
      override fields = ['words'];
    }
    const fields = [
      'shout',
      {
        typed: field({ source: 'shout', type: 'text', readOnly: true }),
        since: field({ source: 'summary.since', type: 'instant' }),
        summary: nested(Summary, { readOnly: true }),
      },
    ];
    const Class = mine({ fields });
    // The second time, the plan is reused and compiled.
    for (const data of [await show(Class), await show(Class)])
      expect(data).toEqual({ shout: 'SEA', typed: 'SEA', since: '1970-01-01T00:00:00Z', summary: { words: '7' } });
  });

  it('is not called for a field that takes input', async () => {
    const [Class, row] = [mine({ fields: [{ publish: field({ type: 'boolean' }) }] }), new Book()];
    await show(Class, row);
    expect(row.isPublished).toBe(false);
    expect(await mistakesIn(Class)).toEqual([expect.stringMatching(/^warning .*Mine.publish takes input/)]);
  });
});

describe.each(engines)('stored rows on %s', (engine) => {
  class Author {
    name!: string;
    signature() {
      return Promise.resolve(`~${this.name}`);
    }
  }
  const models = shop(engine);
  models.Author.options.target = Author;
  const connection = useConnection(engine, models.entities);
  const serveBooks = (fields: any[]) => serveRows(connection, models.Book, fields);
  beforeAll(async () => {
    const ann = await connection.database.objects(models.Author).create({ name: 'Ann' });
    await connection.database.objects(models.Book).create({ title: 'Sea', authors: [ann] });
  });

  it('have their methods called across a relation', () =>
    serveBooks([{ signatures: field({ source: 'authors.signature', type: 'text' }) }])
      .get('/rows')
      .expect([{ signatures: ['~Ann'] }]));

  it('are handed whole to a serializer with the source "*", with the relations that it reads', async () => {
    const Credits = serializerOf(['title', { names: field({ source: 'authors.name' }) }]);
    const app = serveBooks(['pages', { credits: nested(Credits, { source: '*', readOnly: true }) }]);
    const credits = { title: 'Sea', names: ['Ann'] };
    await app.get('/rows').expect([{ pages: null, credits }]);
    await app
      .patch('/rows/1')
      .send({ pages: 9, credits: { title: 'Air' } })
      .expect({ pages: 9, credits });
  });

  it('refuse the `choices` of a plain field for a relation', async () => {
    const { body } = await serveBooks([{ publisher: field({ choices: [1] }) }]).get('/rows');
    expect(body.message).toContain('Listed.publisher is a relation, so field() would ignore "choices". Use `related(');
  });
});
