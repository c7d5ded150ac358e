import { computed, field, ModelSerializer, nested, related, Serializer } from 'express-cbv/rest';
import { z } from 'zod';
import { engines, serializerOf, serveRows, shop, useConnection } from './support/api';

describe.each(engines)('the relations that a serializer reads, on %s', (engine) => {
  const { Book, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  let path: string;

  beforeAll(async () => {
    const publisher = await connection.database.objects(Publisher).create({ name: 'North' });
    const book: any = await connection.database.objects(Book).create({ title: 'Emma', publisher });
    path = `/rows/${book.id}`;
  });

  /** Serves books with `getFields`, and gives a way to ask which relations a permission finds on the row. */
  function serving(getFields: () => unknown[]) {
    let loaded: string[];
    const hasObjectPermission = (_request: unknown, _view: unknown, book: any) => {
      const { publisher, authors } = book;
      const held = Object.entries({ publisher, authors, books: publisher?.books });
      loaded = held.filter(([, value]) => value !== undefined).map(([name]) => name);
      return true;
    };
    const serializerClass = serializerOf([], { getFields });
    const app = serveRows(connection, Book, [], { serializerClass, permissions: [{ hasObjectPermission }] });
    return async () => {
      await app.get(path).expect(200);
      return loaded;
    };
  }

  it('follow each change of the fields, whatever has chosen them', async () => {
    const [Name, Books] = [serializerOf(['name']), serializerOf(['books'])];
    const cases: [unknown[], string[]][] = [
      [['title'], []],
      [['title', 'publisher'], ['publisher']],
      [['title', 'authors'], ['authors']],
      [[{ authors: computed(() => 1) }], []],
      [[{ authors: computed(() => 1, { include: ['publisher'] }) }], ['publisher']],
      [[{ authors: related() }], ['authors']],
      [[{ authors: related({ source: 'publisher' }) }], ['publisher']],
      [[{ name: field({ source: 'title' }) }], []],
      [[{ name: field({ source: 'publisher.name' }) }], ['publisher']],
      [[{ publisher: nested(Name) }], ['publisher']],
      [[{ publisher: nested(Books) }], ['publisher', 'books']],
      [['title'], []],
    ];
    let fields: unknown[] = [];
    const ask = serving(() => fields);
    for (const [given, relations] of cases) {
      fields = given;
      expect([await ask(), await ask()]).toEqual([relations, relations]);
    }
  });

  it('follow a change of the fields of a nested serializer', async () => {
    let inner = ['name'];
    class House extends ModelSerializer<any> {
      override fields = inner;
    }
    const ask = serving(() => [{ publisher: nested(House) }]);
    expect(await ask()).toEqual(['publisher']);
    inner = ['books'];
    expect(await ask()).toEqual(['publisher', 'books']);
    inner = ['name'];
    expect(await ask()).toEqual(['publisher']);
  });
});

class Shown extends Serializer {
  override getFields() {
    const { source, hide, tag } = this.context as any;
    return [{ value: field({ source, writeOnly: hide }), tag: computed(() => tag) }];
  }
}

it('shows no serializer the options or the closures of one before it', async () => {
  const show = (context: any) => new Shown({ a: 1, b: 2 }, { context }).data;
  expect(await show({ source: 'a', tag: 'first' })).toEqual({ value: 1, tag: 'first' });
  expect(await show({ source: 'b', tag: 'second' })).toEqual({ value: 2, tag: 'second' });
  expect(await show({ source: 'b', hide: true, tag: 'third' })).toEqual({ tag: 'third' });
});

it('keeps a field read-only only where it is', async () => {
  class Input extends Serializer {
    override fields = [{ name: field({ type: 'text' }) }];
  }
  const read = async (readOnlyFields: string[]) => {
    const serializer = Object.assign(new Input(undefined, { data: { name: 'a' } }), { readOnlyFields });
    await serializer.isValid();
    return serializer.validatedData;
  };
  expect([await read([]), await read(['name']), await read([])]).toEqual([{ name: 'a' }, {}, { name: 'a' }]);
});

it('follows a list of plain names that is changed in place, and its read-only fields', async () => {
  const [fields, readOnlyFields] = [['a'], [] as string[]];
  const dataClass: any = z.object({ a: z.number().optional(), b: z.number().optional() });
  class Input extends Serializer {
    override fields = fields;
    override readOnlyFields = readOnlyFields;
    override dataClass = dataClass;
  }
  const read = async () => {
    const serializer = new Input(undefined, { data: { a: 1, b: 2 } });
    await serializer.isValid({ raiseException: true });
    return serializer.validatedData;
  };
  expect([await read(), await read()]).toEqual([{ a: 1 }, { a: 1 }]);
  fields.push('b');
  expect(await read()).toEqual({ a: 1, b: 2 });
  readOnlyFields.push('a');
  expect(await read()).toEqual({ b: 2 });
});

it('writes the same data whether its plan is new, reused, or one too many to keep', async () => {
  for (let round = 0; round < 3; round++)
    for (let index = 0; index < 40; index++) {
      const context: any = { source: `key${index}`, tag: index };
      expect(await new Shown({ [context.source]: round }, { context }).data).toEqual({ value: round, tag: index });
    }
});
