import { typeorm } from 'express-cbv/typeorm';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createApp } from './app';
import { createDataSource } from './data-source';
import { seed } from './seed';

async function main(): Promise<void> {
  const dataSource = await createDataSource(process.env.DATABASE_URL).initialize();
  const database = typeorm(dataSource);
  await seed(database);

  const { PORT = '' } = process.env;
  const server = createApp(database).listen(PORT === '' ? 3000 : Number(PORT), '127.0.0.1');
  await once(server, 'listening');
  console.log(`The library is open at http://127.0.0.1:${String((server.address() as AddressInfo).port)}/`);
}

main().catch((error: unknown) => {
  console.error(`The library could not start. ${String(error)}`);
  process.exit(1);
});
