// What scopes of models cost, against the same filter in `getQueryset`.
import { requireSameRows } from './compare.mjs';
import { makeDatabase } from './databases.mjs';
import { inRounds, median, ratioOf } from './load.mjs';
import { startServer } from './processes.mjs';
import { requestOf } from './requests.mjs';

const WAYS = ['filter', 'one scope', 'two scopes'];

export async function scopes(engine, orm, { work: wanted, ...timing }) {
  const database = await makeDatabase(engine, orm, 10_000);
  const servers = [];
  try {
    for (const way of WAYS) servers.push(await startServer('tenants', { ...database.env, KEPT_APART_BY: way }));
    const table = {};
    for (const work of ['page', 'detail'].filter((one) => wanted.includes(one))) {
      await requireSameRows(servers, work);
      const targets = servers.map(({ name, origin }) => [origin, requestOf(name, work)]);
      const [filtered, ...scoped] = await inRounds(targets, timing);
      const ratios = scoped.map((rates, index) => [`${WAYS[index + 1]} ÷ filter`, Number(ratioOf(rates, filtered))]);
      table[work] = { 'filter, requests/s': Math.round(median(filtered)), ...Object.fromEntries(ratios) };
    }
    console.log(`\n${orm} on ${engine}`);
    console.table(table);
  } finally {
    for (const server of servers) await server.stop();
    await database.drop();
  }
}
