import express from 'express';
import { BasicAuthentication, configure, TokenAuthentication } from 'express-cbv';
import type { AddressInfo } from 'node:net';
import { databaseUrl } from './columns';
import { harness } from './harness';
import { memoryStore } from './memory-store';
import { User } from './models';
import { Probe } from './probe';
import { typeormStore } from './typeorm-store';
import { urls } from './urls';

async function main(): Promise<void> {
  const { ORM = 'typeorm', PORT = '8000' } = process.env;
  if (ORM !== 'typeorm') throw new Error(`There is no adapter for ORM=${ORM}. Use typeorm.`);
  const store = databaseUrl === 'memory:' ? memoryStore() : await typeormStore();

  const app = express();
  app.set('view', Probe);
  const users = store.database.objects(User);
  configure(app, {
    database: store.database,
    loginUrl: '/login',
    authenticators: [
      new TokenAuthentication((token) => users.filter({ token }).first()),
      new BasicAuthentication((username, password) => users.filter({ username, password }).first()),
    ],
  });
  app.use(harness(store), urls(store.database));

  const server = app.listen(Number(PORT), '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`http://127.0.0.1:${String((server.address() as AddressInfo).port)}`);
  });
}

// A signal would skip the exit handler that removes the SQLite file.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
void main();
