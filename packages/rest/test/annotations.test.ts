import { check, Count } from 'express-cbv';
import { openapi } from 'express-cbv/openapi';
import { CursorPagination, ListAPIView } from 'express-cbv/rest';
import { engines, serializerOf, serve, shop, useConnection } from './support/api';

describe.each(engines)('annotations in an API on %s', (engine) => {
  const { Book, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);

  class Publishers extends ListAPIView<any> {
    override model = Publisher;
    override serializerClass = serializerOf(['name', 'titles']);
    override ordering = '-titles';
    override filterFields = { titles: ['gte'] };

    override getQueryset() {
      return super.getQueryset().annotate({ titles: Count('books') });
    }
  }

  it('are known to check and to the API description', async () => {
    const { express } = serve((root) => root.get('/', Publishers.asView({ pagination: null })), {
      database: connection.database,
    });
    expect(await check(express)).toEqual([]);
    const { paths, components }: any = await openapi(express);
    expect(paths['/'].get.parameters).toContainEqual(expect.objectContaining({ name: 'titles__gte' }));
    expect(
      Object.values<any>(components.schemas).find(({ properties }) => properties?.titles).properties.titles,
    ).toMatchObject({ type: 'integer' });
  });

  it('are served, filtered, ordered and paged by', async () => {
    const { database } = connection;
    await database.objects(Publisher).create({ name: 'Idle' });
    await database
      .objects(Book)
      .create({ title: 'Emma', publisher: await database.objects(Publisher).create({ name: 'North' }) });
    const pagination = new CursorPagination({ pageSize: 1, ordering: '-titles' });
    const app = serve((root) => root.get('/', Publishers.asView()).get('/paged', Publishers.asView({ pagination })), {
      database,
    });
    const [north, idle] = [
      { name: 'North', titles: 1 },
      { name: 'Idle', titles: 0 },
    ];
    await app.get('/').expect(200, [north, idle]);
    await app.get('/?titles__gte=1').expect(200, [north]);
    const { next } = (await app.get('/paged')).body;
    expect((await app.get(`/paged${new URL(next).search}`)).body.results).toEqual([idle]);
  });
});
