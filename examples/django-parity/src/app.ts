import express, { type Express } from 'express';
import { BasicAuthentication, configure, TokenAuthentication } from 'express-cbv';
import { explorer, OpenAPIView } from 'express-cbv/openapi';
import { drizzleStore } from './drizzle-store';
import { harness } from './harness';
import { memoryStore } from './memory-store';
import { User } from './models';
import { prismaStore } from './prisma-store';
import { Probe } from './probe';
import { databaseUrl, orm } from './settings';
import { typeormStore } from './typeorm-store';
import { urls } from './urls';

export async function createApp(): Promise<Express> {
  const connect = { typeorm: typeormStore, drizzle: drizzleStore, prisma: prismaStore }[orm];
  if (!connect) throw new Error(`There is no adapter for ORM=${orm}. Use typeorm, drizzle or prisma.`);
  const store = databaseUrl === 'memory:' ? memoryStore() : await connect();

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
  app.all('/openapi.json', OpenAPIView.asView({ title: 'Parity with Django' }));
  return app.use('/explorer', explorer());
}
