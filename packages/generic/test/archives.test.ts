import {
  ArchiveIndexView,
  DayArchiveView,
  ListView,
  MonthArchiveView,
  ownedBy,
  TodayArchiveView,
  WeekArchiveView,
} from 'express-cbv';
import { engines, useConnection } from '../../typeorm/test/support/engines';
import { emptyShop, insertBooks, shop } from '../../typeorm/test/support/shop';
import { as, servePages } from './support/pages';

const at = (...instants: string[]) =>
  instants.map((instant, index) => ({ id: index + 1, ownerId: index % 2, at: new Date(instant) }));
const archive = (Class: any, overrides: object) =>
  servePages((app) => app.all('/', Class.asView({ templateName: 'archive', dateField: 'at', ...overrides })));
const idsIn = ({ body }: any) => body.objectList.map((row: any) => row.id);

describe('an archive', () => {
  afterEach(() => jest.useRealTimers());

  it('answers a filter that cannot be read with 400', async () => {
    const app = archive(MonthArchiveView, { queryset: at('2020-01-02'), filterFields: ['id'], year: 2020, month: 1 });
    await app.get('/?id=1').expect(200);
    await app.get('/?id=x').expect(400);
  });

  it('begins today in the configured zone, at 07:00 eight hours ahead of UTC, as filters do', async () => {
    jest.useFakeTimers({
      now: new Date('2024-04-30T23:00Z'),
      advanceTimers: true,
      doNotFake: ['nextTick', 'setImmediate'],
    });
    const settings = {
      queryset: at('2024-04-30T15:59Z', '2024-04-30T16:00Z', '2024-04-30T23:30Z'),
      timeZone: 'Asia/Singapore',
    };
    const today = await archive(TodayArchiveView, settings).get('/');
    expect([idsIn(today), today.body.day, today.body.previousDay, today.body.nextDay]).toEqual([
      [2],
      '2024-05-01',
      '2024-04-30',
      null,
    ]);
    const list = servePages((app) =>
      app.all('/', ListView.asView({ ...settings, templateName: 'list', filterFields: { at: ['date', 'gte'] } })),
    );
    for (const query of ['at__date', 'at__gte']) expect(idsIn(await list.get(`/?${query}=2024-05-01`))).toEqual([2, 3]);
  });

  it('begins a day whose midnight the clocks skip at its first instant', async () => {
    const app = archive(DayArchiveView, {
      queryset: at('2018-11-04T02:59Z', '2018-11-04T03:00Z'),
      timeZone: 'America/Sao_Paulo',
    });
    expect(idsIn(await app.get('/?year=2018&month=nov&day=4'))).toEqual([2]);
  });

  it.each([
    ['%U', '0', '2020-12-27'],
    ['%U', '1', '2021-01-03'],
    ['%W', '1', '2021-01-04'],
    ['%V', '52', '2021-12-27'],
    ['%V', '53', undefined],
    ['%U', '1x', undefined],
  ])('starts the %s week %s of 2021 on %s', async (weekFormat, week, start) => {
    expect(
      (await archive(WeekArchiveView, { queryset: [], allowEmpty: true, weekFormat }).get(`/?year=2021&week=${week}`))
        .body.week,
    ).toBe(start);
  });

  it("does not give away the dates of another's rows", async () => {
    const settings = {
      queryset: at('2020-01-05', '2020-01-06', '2020-03-01', '2020-02-01'),
      permissions: [ownedBy('ownerId')],
    };
    expect(
      (
        await archive(MonthArchiveView, settings)
          .get('/?year=2020&month=1')
          .set(as({ id: 0 }))
      ).body,
    ).toMatchObject({ dateList: ['2020-01-05'], nextMonth: '2020-03-01' });
  });

  it('names a dateField that is missing or is no date', async () => {
    await archive(ArchiveIndexView, { queryset: at('2020-01-01'), dateField: null })
      .get('/')
      .expect(500, /ArchiveIndexView\.dateField is not set/);
    await archive(ArchiveIndexView, { queryset: at('2020-01-01'), dateField: 'id' })
      .get('/')
      .expect(500, /neither a date nor an instant/);
  });
});

describe.each(engines)('an archive on %s', (engine) => {
  const { Book, entities } = shop(engine);
  const connection = useConnection(engine, entities);

  it('finds years that lie far apart with a few queries', async () => {
    const years = [224, 225, 1066, ...Array.from({ length: 45 }, (_, index) => 1930 + 2 * index)];
    const starts = years.map((year) => `${String(year).padStart(4, '0')}-01-01`);
    await emptyShop(connection);
    await insertBooks(connection, years.length, (id) => ({ publishedOn: starts[id - 1]!.replace('-01-', '-06-') }));
    const app = archive(ArchiveIndexView, { queryset: connection.database.objects(Book), dateField: 'publishedOn' });
    const queries = await connection.record(async () =>
      expect((await app.get('/')).body.dateList).toEqual(starts.toReversed()),
    );
    expect(queries.length).toBeLessThan(15);
    expect(queries.join('').length).toBeLessThan(60_000);
  });

  it('takes as many queries for 3 days as for 28, also over a builder', async () => {
    const { database, dataSource } = connection;
    for (const queryset of [
      database.objects(Book),
      database.from(dataSource.createQueryBuilder(Book, 'book').leftJoin('book.authors', 'author')),
    ]) {
      const counts = [];
      for (const days of [3, 28]) {
        await emptyShop(connection);
        await insertBooks(connection, days, (id) => ({ publishedOn: `2020-02-${String(id).padStart(2, '0')}` }));
        const app = archive(MonthArchiveView, { queryset, dateField: 'publishedOn' });
        counts.push(
          (
            await connection.record(async () =>
              expect((await app.get('/?year=2020&month=02')).body.dateList).toHaveLength(days),
            )
          ).length,
        );
      }
      expect(counts[0]).toBe(counts[1]);
    }
  });
});
