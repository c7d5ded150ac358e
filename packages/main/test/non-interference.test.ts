// What a user cannot see makes no difference to them, and they cannot change it. TEST_SEED gives other schemas, and
// FUZZ_RUNS gives more. Without it, each ORM and database gets half of the tables. Without TEST_ALL too, only
// arrays and Drizzle are tried.
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { ormsAndEngines } from './support/open-schema';
import { Random } from './support/random';
import { siteOf } from './support/tenants/site';
import { openArrays, openTables, type Store } from './support/tenants/stores';
import { Visitor, type Exchange } from './support/tenants/visitor';
import {
  accessTo,
  isHiddenLink,
  randomData,
  randomPlan,
  withOtherSecrets,
  type Data,
  type Row,
  type TenantTable,
} from './support/tenants/world';

/** A schema takes about as long as this many inputs of the other fuzz tests. */
const RUNS_PER_SCHEMA = 200;
const SEEDS = Array.from(
  { length: Math.ceil(Number(process.env.FUZZ_RUNS ?? 1) / RUNS_PER_SCHEMA) },
  (_, index) => Number(process.env.TEST_SEED ?? 1) + index,
);
const STORES = [['arrays', 'memory'] as const, ...ormsAndEngines].filter(
  ([orm]) => process.env.TEST_ALL ?? process.env.FUZZ_RUNS ?? (orm === 'arrays' || orm === 'drizzle'),
);

jest.setTimeout(240_000);

describe.each(SEEDS.flatMap((seed) => STORES.map((pair) => [seed, ...pair] as const)))(
  'the schema of seed %i, with %s on %s',
  (seed, orm, engine) => {
    const plan = randomPlan(new Random(seed));
    const turn = STORES.findIndex((pair) => pair[0] === orm && pair[1] === engine);
    const visited = plan.tables.filter((_table, index) => process.env.FUZZ_RUNS ?? (index + turn) % 2 === 0);
    let [store, server] = [] as unknown as [Store, Server];

    beforeAll(async () => {
      store = orm === 'arrays' ? openArrays(plan) : await openTables(plan, orm, engine);
      server = siteOf(plan, store).listen(0, '127.0.0.1');
      await once(server, 'listening');
    });
    afterAll(async () => {
      server.closeAllConnections();
      server.close();
      await store.close();
    });

    /** Visits the site with some rows, and again with other hidden rows. */
    async function compare(round: string, visit: (visitor: Visitor, check: () => Promise<void>) => Promise<void>) {
      const name = `${seed} ${orm} ${engine} ${round}`;
      const random = new Random(name);
      const data = randomData(random, plan, orm !== 'arrays');
      const runs: Exchange[][] = [];
      for (const rows of [data, withOtherSecrets(random, plan, data)]) {
        await store.load(rows);
        const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
        const visitor = new Visitor(new Random(name), plan, origin, orm !== 'arrays');
        let [before, checked] = [await store.dump(), 0];
        await visit(visitor, async () => {
          const after = await store.dump();
          const requests = visitor.exchanges
            .slice(checked)
            .filter(({ request, status }) => !request.startsWith('GET') && status < 400);
          const faults = forbiddenChanges(before, after);
          expect(faults.length > 0 ? [...faults, ...requests.map(({ request }) => request)] : []).toEqual([]);
          [before, checked] = [after, visitor.exchanges.length];
        });
        runs.push(visitor.exchanges);
      }
      const [first = [], second = []] = runs;
      const crash = runs.flat().find(({ status }) => status >= 500);
      expect(crash && [crash.request, crash.body]).toBeUndefined();
      const index = first.findIndex((exchange, position) => !isDeepStrictEqual(exchange, second[position]));
      expect(second[index]).toEqual(first[index]);
      return first;
    }

    function forbiddenChanges(before: Data, after: Data): string[] {
      const has = (data: Data, name: string, row: object) => data[name]!.some((other) => isDeepStrictEqual(other, row));
      const describe = (name: string, what: string) => (row: object) => `${name} ${JSON.stringify(row)} ${what}`;
      const exists = (name: string, id: number) => after[name]!.some((row) => row.id === id);
      return [
        ...plan.tables.flatMap(({ name, kind, toOne }) => [
          ...before[name]!.filter((row) => accessTo(plan, before, name, row) !== 'write' && !has(after, name, row)).map(
            describe(name, 'was changed'),
          ),
          ...after[name]!.filter((row) => accessTo(plan, after, name, row) !== 'write' && !has(before, name, row))
            // A later request may have deleted the row that it inherits from.
            .filter((row) => kind !== 'inherited' || row.up0Id === null || exists(toOne[0]!.target, row.up0Id))
            .map(describe(name, 'was written')),
        ]),
        ...plan.links.flatMap((link) =>
          before[link.name]!.filter((row) => isHiddenLink(plan, before, link, row) && !has(after, link.name, row))
            .filter(({ aId, bId }) => exists(link.ends[0], aId) && exists(link.ends[1], bId))
            .map(describe(link.name, 'was unlinked')),
        ),
      ];
    }

    /** The rows of a table whose link to a hidden row has become null. */
    function lostLinks({ name, toOne }: TenantTable, before: Data, after: Data): object[] {
      const isLost = (row: Row, { name: link, target }: TenantTable['toOne'][number]) => {
        const related = before[target]!.find(({ id }) => id === row[`${link}Id`]);
        const isNull = after[name]!.find(({ id }) => id === row.id)?.[`${link}Id`] === null;
        return isNull && related !== undefined && accessTo(plan, before, target, related) === 'none';
      };
      return before[name]!.filter((row) => isLost(row, toOne.at(-1)!));
    }

    const shareOf = (exchanges: Exchange[], statuses: RegExp) =>
      exchanges.filter(({ status }) => statuses.test(String(status))).length / exchanges.length;

    // With a subscriber, TypeORM reads and writes by itself.
    describe.each(orm === 'typeorm' ? ['plain', 'subscribed'] : ['plain'])('%s', (mode) => {
      beforeAll(() => {
        if (mode === 'subscribed')
          store.client.subscribers.push({ afterLoad() {}, beforeInsert() {}, beforeUpdate() {} });
      });

      it('gives the same replies to reads, whatever the hidden rows are', async () => {
        const exchanges = await compare(`${mode} reads`, async (visitor) => {
          for (const table of visited) await visitor.read(table);
        });
        expect(shareOf(exchanges, /200/)).toBeGreaterThan(0.5);
      });

      it('gives the same replies to writes, and changes only what the user may write', async () => {
        const exchanges = await compare(`${mode} writes`, async (visitor, check) => {
          for (const table of visited.toReversed()) {
            await visitor.write(table);
            await check();
          }
        });
        const writes = exchanges.filter(({ request }) => !request.startsWith('GET'));
        expect(shareOf(writes, /^[23]/)).toBeGreaterThan(0.2);
      });

      it('gives the same replies with F, subqueries, groups, Prefetch and bulk writes', async () => {
        const exchanges = await compare(`${mode} expressions`, async (visitor, check) => {
          for (const table of visited) await visitor.readByExpressions(table);
          for (const table of visited.toReversed()) {
            await visitor.writeMany(table);
            await check();
          }
        });
        expect(
          shareOf(
            exchanges.filter(({ request }) => request.startsWith('GET')),
            /200/,
          ),
        ).toBe(1);
        expect(
          shareOf(
            exchanges.filter(({ request }) => !request.startsWith('GET')),
            /^20/,
          ),
        ).toBeGreaterThan(0.1);
      });

      it('gives the same pages in the admin, and the same matches in its autocompletes', async () => {
        const exchanges = await compare(`${mode} admin`, async (visitor, check) => {
          for (const table of visited) await visitor.readAdmin(table);
          for (const table of visited.toReversed()) {
            await visitor.writeInAdmin(table);
            await check();
          }
        });
        const those = (pattern: RegExp) => exchanges.filter(({ request }) => pattern.test(request));
        expect(shareOf(those(/^GET/), /200/)).toBeGreaterThan(0.5);
        expect(shareOf(those(/^POST/), /302/)).toBeGreaterThan(0.1);
        expect(those(/_autocomplete/).some(({ body }) => body.includes('"label"'))).toBe(true);
      });

      it('keeps what the user cannot see or write, when their writes clear all that they can', async () => {
        const exchanges = await compare(`${mode} clearing`, async (visitor, check) => {
          for (const table of visited) {
            const before = await store.dump();
            await visitor.destroy(table);
            await check();
            expect(lostLinks(table, before, await store.dump())).toEqual([]);
          }
          for (const table of visited) {
            await visitor.editLinks(table);
            await check();
          }
        });
        expect(Math.min(shareOf(exchanges, /200/), shareOf(exchanges, /40/))).toBeGreaterThan(0);
      });
    });
  },
);
