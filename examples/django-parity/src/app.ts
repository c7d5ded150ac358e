import express, { type Express } from 'express';
import { BasicAuthentication, configure, TokenAuthentication } from 'express-cbv';
import { explorer, OpenAPIView } from 'express-cbv/openapi';
import { databaseUrl } from './columns';
import { harness } from './harness';
import { memoryStore } from './memory-store';
import { User } from './models';
import { Probe } from './probe';
import { typeormStore } from './typeorm-store';
import { urls } from './urls';

export async function createApp(): Promise<Express> {
  const { ORM = 'typeorm' } = process.env;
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
  app.all('/openapi.json', OpenAPIView.asView({ title: 'Parity with Django' }));
  return app.use('/explorer', explorer());
}
