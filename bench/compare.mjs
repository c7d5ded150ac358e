// express-cbv beside its peers: the same rows from the same database, in alternating rounds.
import assert from 'node:assert/strict';
import { makeDatabase } from './databases.mjs';
import { inRounds, median, ratioOf } from './load.mjs';
import { startServer } from './processes.mjs';
import { requestOf, rowsIn } from './requests.mjs';

const BOOKS = 10_000;

export const PEERS = {
  typeorm: ['sql', 'query-builder', 'find', 'feathers', 'nest'],
  drizzle: ['drizzle'],
  prisma: ['prisma'],
};

export async function compare(engine, orm, { work: allWork, peers, ...timing }) {
  const database = await makeDatabase(engine, orm, BOOKS);
  const names = ['express-cbv', ...PEERS[orm].filter((name) => peers.includes(name))];
  const servers = [];
  const removeNew = () => database.execute(`DELETE FROM book WHERE id > ${BOOKS}`);
  try {
    for (const name of names) servers.push(await startServer(name, database.env));
    // A write changes what V8 has seen of a server, so this comes before any timing.
    await requireSameRows(servers, 'create');
    await removeNew();

    const table = {};
    for (const work of allWork) {
      const able = servers.filter(({ name }) => requestOf(name, work));
      // The pause after a write lets the database catch up, so that the next server does not pay for it.
      const after = requestOf('express-cbv', work).body ? removeNew : undefined;
      if (work !== 'create') await requireSameRows(able, work);
      const targets = able.map(({ name, origin }) => [origin, requestOf(name, work)]);
      const [ours, ...theirs] = await inRounds(targets, { ...timing, after });
      const ratios = theirs.map((rates, index) => [`÷ ${able[index + 1].name}`, Number(ratioOf(ours, rates))]);
      table[work] = { 'requests/s': Math.round(median(ours)), ...Object.fromEntries(ratios) };
    }
    console.log(`\n${orm} on ${engine}`);
    console.table(table);
  } finally {
    for (const server of servers) await server.stop();
    await database.drop();
  }
}

export async function requireSameRows([ours, ...peers], work) {
  const read = ({ name, origin }) => rowsIn(origin, requestOf(name, work));
  const expected = await read(ours);
  for (const peer of peers) assert.deepEqual({ [peer.name]: await read(peer) }, { [peer.name]: expected });
}
