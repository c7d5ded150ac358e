// Whether a detail and a cursor page slow down with the size of the table.
import { makeDatabase } from './databases.mjs';
import { inRounds, ratioOf } from './load.mjs';
import { startServer } from './processes.mjs';

const SIZES = [10_000, 1_000_000];
const DEPTHS = { 'first page': 0, 'middle page': 0.5, 'last page': 0.99 };

export async function scale(engine, orm, timing) {
  const apps = [];
  try {
    for (const size of SIZES) {
      const app = { database: await makeDatabase(engine, orm, size) };
      apps.push(app);
      app.server = await startServer('express-cbv', app.database.env);
      app.paths = { detail: `/api/catalog/${size - 223}/`, ...(await cursorsOf(app.server.origin, size)) };
    }
    const times = {};
    for (const work of Object.keys(apps[0].paths)) {
      const targets = apps.map(({ server, paths }) => [server.origin, { path: paths[work] }]);
      times[work] = Number(ratioOf(...(await inRounds(targets, timing))));
    }
    console.log(`\n${orm} on ${engine}: the time with 1,000,000 books ÷ that with 10,000`);
    console.table([times]);
  } finally {
    for (const { server, database } of apps) await Promise.resolve(server?.stop()).then(database.drop);
  }
}

/** A client gets a cursor only by reading up to it. */
async function cursorsOf(origin, size) {
  const paths = {};
  let [query, read] = ['', 0];
  for (const [name, depth] of Object.entries(DEPTHS)) {
    while (read < size * depth) {
      const step = Math.min(5000, size * depth - read);
      const { next } = await (await fetch(`${origin}/api/feed/?${query}page_size=${step}`)).json();
      [query, read] = [`cursor=${new URL(next).searchParams.get('cursor')}&`, read + step];
    }
    paths[name] = `/api/feed/?${query}page_size=20`;
  }
  return paths;
}
