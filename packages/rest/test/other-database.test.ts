import { ModelSerializer } from 'express-cbv/rest';
import { serveRows, shop, useConnection } from './support/api';

const { Publisher, entities } = shop('sqlite');
const configured = useConnection('sqlite', entities);
const other = useConnection('sqlite', entities);

class Named extends ModelSerializer<any> {
  override model = Publisher;
  override fields = ['id', 'name'];
}

const namesIn = async ({ database }: typeof other) =>
  (await database.objects<any>(Publisher).toArray()).map(({ name }) => name);

const api = (overrides: object = {}) =>
  serveRows(configured, Publisher, [], {
    serializerClass: Named,
    getQueryset: () => other.database.objects(Publisher),
    ...overrides,
  });

beforeEach(async () => {
  for (const { database } of [configured, other]) {
    await database.objects(Publisher).delete();
    await database.objects(Publisher).create({ name: 'North' });
  }
});

it("writes to the database of the view's rows, though the serializer names the model", async () => {
  const { id } = await other.database.objects<any>(Publisher).get();
  await api().patch(`/rows/${id}`).send({ name: 'South' }).expect(200);
  await api().post('/rows').send({ name: 'West' }).expect(201);
  expect([await namesIn(configured), await namesIn(other)]).toEqual([['North'], ['South', 'West']]);
});

it('writes to the database that the context names', async () => {
  const getSerializerContext = () => ({ database: configured.database });
  await api({ getSerializerContext }).post('/rows').send({ name: 'West' }).expect(201);
  expect([await namesIn(configured), await namesIn(other)]).toEqual([['North', 'West'], ['North']]);
});
