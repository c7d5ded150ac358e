// Whether memory grows with requests whose filters differ in their values, and in which of them are given.
import autocannon from 'autocannon';
import { makeDatabase } from './databases.mjs';
import { startServer } from './processes.mjs';

const READINGS = 5;
const ORDERS = ['id', 'title', 'pages', 'price', 'publishedOn', 'publisher__name'];

export async function memory(engine, orm, { requests }) {
  const database = await makeDatabase(engine, orm, 200);
  const server = await startServer('express-cbv', database.env);
  let count = 0;
  const setupRequest = (request) => ({ ...request, path: `/api/books/?${queryOf(++count)}` });
  try {
    const table = {};
    for (let reading = 1; reading <= READINGS; reading++) {
      const amount = requests / READINGS;
      const { non2xx, errors } = await autocannon({ url: server.origin, amount, requests: [{ setupRequest }] });
      if (non2xx + errors > 0) throw new Error(`${non2xx + errors} requests have failed.`);
      const { heapUsed, rss } = await server.ask('memory');
      table[`${amount * reading} requests`] = {
        'heap MB': Math.round(heapUsed / 1e6),
        'RSS MB': Math.round(rss / 1e6),
      };
    }
    console.log(`\n${orm} on ${engine}: memory after a collection`);
    console.table(table);
  } finally {
    await server.stop();
    await database.drop();
  }
}

/** The bits of `count` choose the filters, which with the orders makes some 18,000 shapes of query. */
function queryOf(count) {
  const filters = [
    ...['genre=poetry', 'inPrint=true', `pages__gte=${count % 900}`, `pages__lt=${count}`, `price__gt=${count % 47}`],
    ...[`price__lte=${count}`, `title__icontains=${count}`, `publishedOn__year=${1990 + (count % 31)}`],
    `title__startswith=R${count}`,
  ];
  const ordering = [count >> 9, Math.floor((count >> 9) / 6)].map((index) => ORDERS[index % 6]);
  return [...filters.filter((_filter, bit) => (count >> bit) & 1), `ordering=${ordering}`, 'page_size=2'].join('&');
}
