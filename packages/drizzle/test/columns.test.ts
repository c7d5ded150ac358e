import { jsonb, pgTable, serial, text } from 'drizzle-orm/pg-core';
import { drizzle as connect } from 'drizzle-orm/node-postgres';
import { AllowAny, CreateView } from 'express-cbv';
import { drizzle } from 'express-cbv/drizzle';
import { serve } from '../../core/test/support/app';
import { scratchDatabase, servers } from '../../typeorm/test/support/engines';

(servers.includes('postgres') ? it : it.skip)(
  'keeps JSON of every type, and gives a blank input its drawn default',
  async () => {
    const notes = pgTable('notes', {
      id: serial().primaryKey(),
      token: text()
        .notNull()
        .$defaultFn(() => 'drawn'),
      meta: jsonb(),
    });
    const scratch = await scratchDatabase('postgres');
    const db = connect(scratch.url, { schema: { notes } });
    try {
      await db.execute('CREATE TABLE notes (id serial PRIMARY KEY, token text NOT NULL, meta jsonb)');
      const database = drizzle(db);
      const view = CreateView.asView({ model: notes, fields: ['token'], successUrl: '/', permissions: [AllowAny] });
      await serve((root) => root.all('/', view), { database })
        .post('/')
        .type('form')
        .send({ token: '' })
        .expect(302);
      for (const meta of [1, '1', '{"a":1}', { a: [true] }, null]) {
        await database.objects(notes).update({ meta });
        expect(await database.objects(notes).get()).toEqual({ id: 1, token: 'drawn', meta });
      }
    } finally {
      await db.$client.end();
      await scratch.drop();
    }
  },
);
