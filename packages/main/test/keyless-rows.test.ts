import { AllowAny, type QuerySet } from 'express-cbv';
import { prisma } from 'express-cbv/prisma';
import { ListAPIView, ModelSerializer, PageNumberPagination } from 'express-cbv/rest';
import { serve } from '../../core/test/support/app';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';

const columns = { kind: 'varchar', size: 'integer?', details: 'json' } as const;

/** Stored in an order that no tie-breaker gives. The last two rows are identical. */
const STORED = [
  { kind: 'b', size: 1, details: { n: 2 } },
  { kind: 'b', size: null, details: { n: 0 } },
  { kind: 'a', size: 10, details: { n: 0 } },
  { kind: 'b', size: 1, details: { n: 1 } },
  { kind: 'a', size: 2, details: { n: 0 } },
  { kind: 'a', size: 2, details: { n: 0 } },
];
const SORTED = [4, 5, 2, 3, 0, 1].map((index) => STORED[index]);

describe.each(ormsAndEngines)('rows without a key, with %s on %s', (orm, engine) => {
  let opened: OpenSchema;
  const rowsOf = (name: string): QuerySet<any> => opened.database.objects(opened.models[name]);
  const plain = (rows: any[]) => rows.map(({ kind, size, details }) => ({ kind, size, details }));

  beforeAll(async () => {
    opened = await openSchema(orm, engine, {
      event: { columns, key: [] },
      report: { columns, key: [], viewOf: 'event' },
      word: { columns: { text: 'varchar' }, key: [] },
    });
    const values = STORED.map(({ kind, size, details }) => `('${kind}', ${size}, '${JSON.stringify(details)}')`);
    await opened.sql(`INSERT INTO "event" VALUES ${values.join()}`);
  }, 90_000);
  afterAll(() => opened.close());

  it.each(['event', 'report'])('gives each row of %s once, in pages that are sorted by every column', async (name) => {
    const view = ListAPIView.asView({
      model: opened.models[name],
      serializerClass: class extends ModelSerializer<any> {
        override fields = Object.keys(columns);
      },
      pagination: new PageNumberPagination({ pageSize: 2 }),
      permissions: [AllowAny],
    });
    const client = serve((app) => app.all('/', view), { database: opened.database });
    const pages = await Promise.all([1, 2, 3].map((page) => client.get(`/?page=${page}`).expect(200)));
    expect(pages.map(({ body }) => body.count)).toEqual([6, 6, 6]);
    expect(pages.flatMap(({ body }) => body.results)).toEqual(SORTED);
  });

  it('breaks the ties of an ordering, also after a text lookup', async () => {
    const rows = await rowsOf('report').filter({ kind__icontains: 'B' }).orderBy('-size').toArray();
    expect(plain(rows)).toEqual([1, 3, 0].map((index) => STORED[index]));
  });

  it('sorts words that differ only in case in the same way, whichever was stored first', async () => {
    const sortedAfter = async (values: string) => {
      await opened.sql('DELETE FROM "word"');
      await opened.sql(`INSERT INTO "word" VALUES ${values}`);
      return (await rowsOf('word').toArray()).map(({ text }) => text);
    };
    const sorted = await sortedAfter("('a'), ('A')");
    expect(sorted).toHaveLength(2);
    expect(await sortedAfter("('A'), ('a')")).toEqual(sorted);
  });

  it('refuses a write by name', async () => {
    await expect(rowsOf('report').update({ size: 3 })).rejects.toThrow('report cannot be written');
  });

  if (orm === 'prisma')
    it('counts and sorts what an extension leaves, and refuses what the client cannot find', async () => {
      const client = opened.client.$extends({
        query: { report: { findMany: ({ args, query }: any) => query({ ...args, where: { kind: 'a' } }) } },
      });
      const rows = prisma(client).objects<any>(opened.models.report);
      expect(await rows.count()).toBe(3);
      expect(plain(await rows.toArray())).toEqual(SORTED.slice(0, 3));
      await expect(rows.filter({ kind__icontains: 'A' }).toArray()).rejects.toThrow('report has no key');
    });
});
