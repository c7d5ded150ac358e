// Whether a list of the admin slows down with the size of the table.
import { makeDatabase } from './databases.mjs';
import { inRounds, median, ratioOf } from './load.mjs';
import { startServer } from './processes.mjs';

const SIZES = [10_000, 1_000_000];
const PATHS = { 'register(Book)': '/bare/book/', 'with a ModelAdmin': '/admin/book/' };

export async function admin(engine, orm, timing) {
  const apps = [];
  try {
    for (const size of SIZES) {
      const app = { database: await makeDatabase(engine, orm, size) };
      apps.push(app);
      await app.database.execute('CREATE INDEX IF NOT EXISTS book_by_date ON book ("publishedOn")');
      app.server = await startServer('admin', app.database.env);
    }
    const table = {};
    for (const [name, path] of Object.entries(PATHS)) {
      const [small, large] = await inRounds(
        apps.map(({ server }) => [server.origin, { path }]),
        timing,
      );
      table[name] = {
        'requests/s with 10,000': Math.round(median(small)),
        'time with 1,000,000 ÷ that': Number(ratioOf(small, large)),
      };
    }
    console.log(`\n${orm} on ${engine}`);
    console.table(table);
  } finally {
    for (const { server, database } of apps) await Promise.resolve(server?.stop()).then(database.drop);
  }
}
