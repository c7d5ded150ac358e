// Random schemas with awkward rows, on each ORM and database. TEST_SEED gives others, and FUZZ_RUNS gives more.
import { isDeepStrictEqual } from 'node:util';
import type { Response } from 'supertest';
import { linksIn, postedBy, textOf } from './support/admin-pages';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';
import { Random } from './support/random';
import { dump, insertRandomRows } from './support/random-rows';
import { randomSchema } from './support/random-schema';
import { serveSchema, STYLES, type Site } from './support/schema-site';
import { blankRequiredIn, untouchedForm } from './support/untouched-form';

/** A schema takes about as long as this many inputs of the other fuzz tests. */
const RUNS_PER_SCHEMA = 200;
const SEEDS = Array.from(
  { length: Math.ceil(Number(process.env.FUZZ_RUNS ?? 1) / RUNS_PER_SCHEMA) },
  (_, index) => Number(process.env.TEST_SEED ?? 1) + index,
);
const IS_LONG_RUN = process.env.FUZZ_RUNS !== undefined;
const APIS = [...STYLES, 'nested'];
const FORMATS = ['csv', 'xlsx', 'json', 'tsv', 'jsonl'];

// prettier-ignore
const BAD_VALUES = [
  null, '', ' ', 'x', 'x'.repeat(300), '\0', 0, -1, 1.5, 1e30, '9'.repeat(30), true, '2020-02-30', '0000-01-01', '2020-01-02T03:04:05.678901Z', '25:00',
  [], [null], [[]], ['x', 'y'], [1, 2, 3], [{}], {}, { days: 'x' }, '[', '[1,2]',
];
const BAD_TEXTS = BAD_VALUES.map((value) => (typeof value === 'string' ? value : JSON.stringify(value)));
const BAD_KEYS = ['x', '0', ',', 'x,y', '1,2,3', '%00', '%25', '1e400', '9'.repeat(30), '2020-02-30', 'x,%00,y'];

jest.setTimeout(180_000);

describe.each(SEEDS.flatMap((seed) => ormsAndEngines.map((pair) => [seed, ...pair] as const)))(
  'the schema of seed %i, with %s on %s',
  (seed, orm, engine) => {
    // Each ORM and database gets the same schema, but other rows and requests, so that one run tries more of them.
    const random = new Random(`${seed} ${orm} ${engine}`);
    const schema = randomSchema(new Random(seed), orm, engine);
    const tables = Object.keys(schema);
    const keyed = tables.filter((name) => schema[name]!.key.length > 0);
    let [opened, site, faults] = [] as unknown as [OpenSchema, Site, string[]];

    beforeAll(async () => {
      opened = await openSchema(orm, engine, schema);
      site = await serveSchema(schema, opened);
      await insertRandomRows(random, schema, opened, orm, engine, IS_LONG_RUN ? 6 : 3);
    });
    afterAll(async () => {
      await site.close();
      await opened.close();
    });

    /** Runs `check` for each table, and reports all faults at once. */
    function forEach(names: readonly string[], title: string, check: (table: string) => Promise<void>) {
      it(title, async () => {
        faults = [];
        for (const name of names) await check(name);
        expect(faults).toEqual([]);
      });
    }

    /** Awaits `request`, and records a fault unless its status is one of `statuses`. */
    async function expectStatus(statuses: RegExp, request: ReturnType<Site['send']>): Promise<Response | undefined> {
      const response = await request;
      if (statuses.test(String(response.status))) return response;
      const { method, url, _data: sent = '' } = request as any;
      const reply = Buffer.isBuffer(response.body)
        ? response.body.toString()
        : JSON.stringify(response.body?.errors ?? response.body);
      faults.push(`${method} ${new URL(url).pathname} gave ${response.status} ${reply} for ${JSON.stringify(sent)}`);
      return undefined;
    }

    async function expectNoChange(what: string, work: () => Promise<unknown>) {
      const before = await dump(schema, opened, engine);
      await work();
      const after = await dump(schema, opened, engine);
      const [lost, gained] = [
        before.filter((row) => !after.includes(row)),
        after.filter((row) => !before.includes(row)),
      ];
      if (!isDeepStrictEqual(before, after)) faults.push(`${what} changed ${JSON.stringify({ lost, gained })}`);
    }

    /** All of `items` in a long run. Otherwise the tables take turns. */
    const someOf = (items: string[]) => (IS_LONG_RUN ? items : [random.deal(items)]);
    const get = async (url: string) => (await expectStatus(/200/, site.send('get', url)))?.body;
    const list = async (url: string): Promise<any[]> => (await get(url)) ?? [];
    const formLinks = async (table: string): Promise<string[]> => (await get(`/${table}/page`))?.links ?? [];
    const download = async (url: string) =>
      (await expectStatus(/200/, site.send('get', url).responseType('blob')))?.body as Buffer | undefined;
    const submit = (url: string, pairs: [string, string][]) =>
      site.send('post', url).type('form').send(new URLSearchParams(pairs).toString());

    forEach(tables, 'lists and exports every row', async (table) => {
      const { length } = await opened.sql(`SELECT 1 FROM "${table}"`);
      const lines = (await download(`/${table}/export/columns?format=jsonl`))?.toString().trim().split('\n');
      const counts = [await list(`/${table}/columns`), await formLinks(table), lines].map((rows) => rows?.length);
      if (counts.some((count) => count !== length))
        faults.push(`${table} has ${length} rows, and shows ${counts.join()}`);
    });

    forEach(keyed, 'gives each row a URL, and changes nothing when it is put back', async (table) => {
      for (const api of APIS) {
        await expectNoChange(`PUT /${table}/${api}`, async () => {
          for (const row of await list(`/${table}/${api}`)) {
            // The APIs look up a row in the same way, so one of them is enough to show that a GET finds it.
            const shown = api === 'columns' ? await get(row.url) : row;
            if (!isDeepStrictEqual(shown, row))
              faults.push(`GET ${row.url} gave another row: ${JSON.stringify(shown)}`);
            else await expectStatus(/200/, site.send('put', row.url).send(shown));
          }
        });
      }
    });

    forEach(keyed, 'changes nothing when a form is submitted untouched', (table) =>
      expectNoChange(`POST /${table}/form`, async () => {
        const urls = await formLinks(table);
        if (new Set(urls).size < urls.length) faults.push(`Rows of ${table} share a URL: ${urls.join(' ')}`);
        for (const url of urls) {
          const page = await get(url);
          if (!page) continue;
          const blank = blankRequiredIn(page.html);
          if (blank.length > 0) faults.push(`A browser does not submit ${url} without ${blank.join()}`);
          const location = (await expectStatus(/302/, submit(url, untouchedForm(page.html))))?.headers.location;
          if (location && location !== url) faults.push(`POST ${url} led to ${location}`);
        }
      }),
    );

    forEach(keyed, 'changes nothing when an export is imported', async (table) => {
      for (const style of STYLES) {
        if (style === 'relations' && !schema[table]!.relations) continue;
        for (const format of someOf(FORMATS)) {
          await expectNoChange(`POST /${table}/import/${style} as ${format}`, async () => {
            const file = await download(`/${table}/export/${style}?format=${format}`);
            const upload = () => site.send('post', `/${table}/import/${style}`).attach('file', file!, `rows.${format}`);
            const report = file && (await expectStatus(/200/, upload()))?.body;
            if (report && report.created + report.updated > 0)
              faults.push(`POST /${table}/import/${style} as ${format} reported ${JSON.stringify(report)}`);
          });
        }
      }
    });

    forEach(['admin'], 'opens every link of the admin, shows markup as text, and saves its forms untouched', () =>
      expectNoChange('The admin', async () => {
        const urls = new Set(['/admin']);
        for (const url of urls) {
          const reply = await expectStatus(/200/, site.send('get', url).responseType('blob'));
          const html = reply?.type === 'text/html' ? String(reply.body) : '';
          if (html.includes('<b>&amp;')) faults.push(`${url} has stored text as markup`);
          // The pages of a sorted list are those of the list.
          if (!url.includes('ordering=')) for (const link of linksIn(html)) urls.add(link);
          if (!url.endsWith('/change/')) continue;
          const blank = blankRequiredIn(html);
          if (blank.length > 0) faults.push(`A browser does not submit ${url} without ${blank.join()}`);
          await expectStatus(/302/, submit(url, [...postedBy(html)]));
        }
        const opened = (page: string) =>
          keyed.filter((name) =>
            [...urls].some((url) => url.startsWith(`/admin/${name.toLowerCase()}/`) && url.endsWith(page)),
          );
        expect([opened('/change/'), opened('/delete/')]).toEqual([keyed, keyed]);
      }),
    );

    // These change the rows, so they come last.
    forEach(keyed, 'answers changed and bad values without a 500', async (table) => {
      const noError = (request: ReturnType<Site['send']>) => expectStatus(/^[234]/, request);
      for (const api of someOf(APIS)) {
        const rows = await list(`/${table}/${api}`);
        if (rows.length === 0) continue;
        const names = Object.keys(rows[0]).slice(1);
        for (let round = 0; round < 4; round++) {
          const name = random.deal(names);
          const change = { [name]: round % 2 ? random.deal(BAD_VALUES) : random.pick(rows)[name] };
          await noError(site.send('patch', random.pick(rows).url).send(change));
        }
        const mixed = Object.fromEntries(names.map((name) => [name, random.pick(rows)[name]]));
        const created = await noError(site.send('post', `/${table}/${api}`).send(mixed));
        if (created?.status === 201 && (await get(created.headers.location!))?.url !== created.body.url)
          faults.push(`POST /${table}/${api} gave the Location ${created.headers.location}`);
        await noError(site.send('put', random.pick(rows).url).send(mixed));
        await noError(site.send('get', `/${table}/${api}/${random.deal(BAD_KEYS)}`));
        const half = rows[0].url.replace(/,[^,]*$/, '');
        // An empty segment or a dot would lead to another route.
        if (!/\/\.*$/.test(half)) await expectStatus(/404/, site.send('get', half));
      }
      const urls = await formLinks(table);
      const [url, other] = [random.pick(urls), random.pick(urls)];
      const [own, others] = urls.length > 0 ? [await get(url), await get(other)] : [];
      if (!own || !others) return;
      const pairs = untouchedForm(own.html);
      await noError(submit(url, [...pairs, [random.pick(pairs)[0], random.deal(BAD_TEXTS)]]));
      await noError(submit(url, [...pairs, ...untouchedForm(others.html).filter(() => random.oneIn(2))]));
    });

    forEach(keyed, 'deletes in the admin what its page has said, or refuses as it has said', async (table) => {
      const list = await site.send('get', `/admin/${table.toLowerCase()}/`);
      const [change] = linksIn(list.text).filter((link) => link.endsWith('/change/'));
      if (!change) return;
      const url = change.replace(/change\/$/, 'delete/');
      const text = textOf((await site.send('get', url)).text);
      const { length: before } = await dump(schema, opened, engine);
      const isRefused = text.includes('cannot be deleted');
      await expectStatus(isRefused ? /409/ : /302/, submit(url, []));
      const announced = Array.from(text.matchAll(/: (\d+) rows?/g)).reduce((sum, [, count]) => sum + Number(count), 1);
      const gone = before - (await dump(schema, opened, engine)).length;
      if (gone !== (isRefused ? 0 : announced)) faults.push(`${url} said "${text}", and ${gone} rows are gone`);
    });

    forEach(keyed, 'deletes a row, or refuses with 409', async (table) => {
      const rows = await list(`/${table}/columns`);
      if (rows.length > 0) await expectStatus(/204|409/, site.send('delete', random.pick(rows).url));
    });
  },
);
