import { IsBoolean, IsString, MinLength, ValidateIf } from 'class-validator';
import { EntitySchema } from 'typeorm';
import { AllowAny, UpdateView, viewRouter } from 'express-cbv';
import { UpdateAPIView, field, link, ModelViewSet, nested, Serializer } from 'express-cbv/rest';
import { engines, serializerOf, serve, serveRows, useConnection } from './support/api';

const id = { type: 'int', primary: true, generated: true } as const;
const text = { type: 'varchar', length: 40 } as const;

const Cart = new EntitySchema<any>({
  name: 'Cart',
  columns: { id, name: text, note: { ...text, nullable: true }, tags: { type: 'simple-json', nullable: true } },
  relations: { lines: { type: 'one-to-many', target: 'Line', inverseSide: 'cart' } },
});
const Good = new EntitySchema<any>({ name: 'Good', columns: { code: { ...text, primary: true } } });
const Line = new EntitySchema<any>({
  name: 'Line',
  columns: {
    cartId: { type: 'int', primary: true },
    goodCode: { ...text, primary: true },
    quantity: { type: 'int' },
    note: { ...text, nullable: true },
  },
  relations: {
    cart: { type: 'many-to-one', target: 'Cart', inverseSide: 'lines', joinColumn: { name: 'cartId' } },
    good: { type: 'many-to-one', target: 'Good', joinColumn: { name: 'goodCode' } },
  },
});

const CODES = ['plain', 'a,b', '50%', '%2C', 'x/y z', 'é?#'];

describe.each(engines)('on %s', (engine) => {
  const connection = useConnection(engine, [Cart, Good, Line]);
  const objects = (model: any) => connection.database.objects<any>(model);
  const writesIn = (queries: string[]) => queries.filter((sql) => /^(INSERT|UPDATE|DELETE)/.test(sql));
  let cart: any;

  beforeAll(async () => {
    for (const code of CODES) await objects(Good).create({ code });
  });

  beforeEach(async () => {
    await objects(Line).delete();
    cart = await objects(Cart).create({ name: '', note: '  indented\n', tags: ['a'] });
    for (const good of CODES) await objects(Line).create({ cart, good, quantity: 1, note: 'gift' });
  });

  describe('a value that comes back as it was shown', () => {
    const FIELDS = ['id', 'name', 'note', 'tags'];
    const putBack = async (app: any, changes = {}) =>
      app.put(`/rows/${cart.id}`).send({ ...(await app.get(`/rows/${cart.id}`)).body, ...changes });

    it('is not trimmed, validated as new, or written', async () => {
      const app = serveRows(connection, Cart, FIELDS);
      expect(writesIn(await connection.record(async () => expect((await putBack(app)).status).toBe(200)))).toEqual([]);
      expect((await putBack(app, { tags: ['b'] })).body).toMatchObject({ name: '', note: '  indented\n', tags: ['b'] });
      expect((await putBack(app, { note: ' new ' })).body).toMatchObject({ note: 'new' });
    });

    it('is in validatedData, and is written if a hook changes it', async () => {
      const validate = (data: any) => {
        data.tags.push(data.note.trim());
        return { ...data, name: 'named' };
      };
      const app = serveRows(connection, Cart, [], { serializerClass: serializerOf(FIELDS, { validate }) });
      await putBack(app);
      expect(await objects(Cart).get({ pk: cart })).toMatchObject({ name: 'named', tags: ['a', 'indented'] });
    });

    it('costs no statement in a nested row', async () => {
      const app = serveRows(connection, Cart, ['name', { lines: nested(serializerOf(['good', 'quantity'])) }]);
      const many = await connection.record(() => putBack(app));
      await objects(Line).exclude({ good: 'plain' }).delete();
      const one = await connection.record(() => putBack(app));
      expect([many.length, writesIn(many)]).toEqual([one.length, []]);
    });
  });

  describe('a composite key', () => {
    function serveLines(prefix: string, settings: object) {
      const overrides = { model: Line, permissions: [AllowAny], ...settings };
      const router = viewRouter().register(prefix, ModelViewSet, { name: 'line', overrides });
      return serve((app) => app.use(router), { database: connection.database });
    }

    it('has a URL, whatever its values', async () => {
      const serializerClass = serializerOf([{ url: link('line-detail') }, 'goodCode']);
      const app = serveLines('lines', { serializerClass });
      const { body: rows } = await app.get('/lines');
      expect(rows.map(({ url }: any) => new URL(url).pathname)).toContain(`/lines/${cart.id},plain/`);
      expect(rows).toHaveLength(CODES.length);
      for (const { url, goodCode } of rows) expect((await app.get(new URL(url).pathname)).body.goodCode).toBe(goodCode);
    });

    it('leads from an editing page to its row', async () => {
      const page = UpdateView.asView({
        model: Line,
        fields: ['quantity'],
        permissions: [AllowAny],
        successUrl: '/{pk}',
      });
      const app = serve((root) => root.all('/:pk', page), { database: connection.database });
      const { headers } = await app.post(`/${cart.id},a%252Cb`).send({ quantity: 2 }).expect(302);
      await app.post(headers.location!).send({ quantity: 3 }).expect(302);
      expect(await objects(Line).filter({ quantity: 3 }).toArray()).toMatchObject([{ goodCode: 'a,b' }]);
    });

    it('is 404 with too few values, or too many', async () => {
      const app = serveLines('lines', { serializerClass: serializerOf(['quantity']) });
      for (const key of [cart.id, `${cart.id},`, `${cart.id},plain,1`, 'x,plain'])
        await app.get(`/lines/${key}`).expect(404);
    });

    it('is changed below the parent that is part of it, and cannot be moved', async () => {
      const settings = { parentLookups: { cart: 'cart' }, lookupField: 'goodCode' };
      const app = serveLines('carts/:cart/lines', { ...settings, serializerClass: serializerOf(['good', 'quantity']) });
      const path = `/carts/${cart.id}/lines/plain`;
      await app.put(path).send({ good: 'plain', quantity: 3 }).expect(200, { good: 'plain', quantity: 3 });
      await app
        .patch(path)
        .send({ good: '50%' })
        .expect(400, { good: ['The key of a row cannot be changed.'] });
    });

    it.each(['good', 'goodCode'])('is found in a nested row by its %s, which keeps its other columns', async (name) => {
      const app = serveRows(connection, Cart, [{ lines: nested(serializerOf([name, 'quantity'])) }]);
      await app
        .patch(`/rows/${cart.id}`)
        .send({ lines: [{ [name]: 'a,b', quantity: 2 }] })
        .expect(200);
      expect(await objects(Line).toArray()).toMatchObject([{ goodCode: 'a,b', quantity: 2, note: 'gift' }]);
    });
  });
});

it('checks an untouched value against a rule that another change has brought into force', async () => {
  class Post {
    @IsBoolean() published!: boolean;
    @IsString() title!: string;
    @ValidateIf((post) => post.published) @IsString() @MinLength(5) body!: string;
  }
  class PostSerializer extends Serializer<Post> {
    override dataClass = Post;
  }
  const errorsOf = async (stored: Post, changes: object) => {
    const serializer = new PostSerializer(stored, { data: { ...stored, ...changes } });
    await serializer.isValid();
    return Object.keys(serializer.errors);
  };
  const draft = Object.assign(new Post(), { published: false, title: 'a', body: 'abc' });
  expect(await errorsOf(draft, { published: true })).toEqual(['body']);
  expect(await errorsOf(Object.assign(draft, { published: true }), { title: 'b' })).toEqual([]);
});

it('keeps the stored items of a list as they are, when another is added', async () => {
  const queryset = [{ id: 1, words: [' a ', ''] }];
  const words = field({ type: 'list', child: { type: 'text' } });
  const settings = { queryset, serializerClass: serializerOf([{ words }]), permissions: [AllowAny] };
  const api = serve((app) => app.all('/rows/:pk', UpdateAPIView.asView(settings)));
  await api
    .patch('/rows/1')
    .send({ words: [' a ', '', ' b '] })
    .expect(200, { words: [' a ', '', 'b'] });
});
