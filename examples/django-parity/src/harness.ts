// What the cases need beside the views: a signed-in user, fresh data, and a window on querysets.
import express, { type Request, type Router } from 'express';
import { configure, memoryCounters, Q, type ViewRequest } from 'express-cbv';
import { Author, Book, Publisher, User } from './models';
import type { Data, Store } from './store';

const MODELS = { User, Publisher, Author, Book };

/** A set of lookups, or `{ or: […] }`, `{ and: […] }` or `{ not: … }`. */
interface Where {
  or?: Where[];
  and?: Where[];
  not?: Where;
}

interface Spec {
  model: keyof typeof MODELS;
  filter?: Where[];
  exclude?: Where[];
  orderBy?: string[];
  slice?: [number, number];
}

export function harness(store: Store): Router {
  const { database } = store;
  const router = express.Router();

  router.use(async (request: ViewRequest, _response, next) => {
    const username = request.get('X-User');
    if (username) request.user = await database.objects(User).get({ username });
    next();
  });

  router.post(
    '/__reset',
    express.json({ limit: '10mb' }),
    async (request: Request<object, unknown, Data>, response) => {
      await store.reset(request.body);
      configure(request.app, { counters: memoryCounters() });
      response.sendStatus(204);
    },
  );

  router.post('/__query', express.json(), async (request: Request<object, unknown, Spec>, response) => {
    const { model, filter = [], exclude = [], orderBy = [], slice } = request.body;
    let rows = database.objects<unknown>(MODELS[model]);
    for (const where of filter) rows = rows.filter(condition(where));
    for (const where of exclude) rows = rows.exclude(condition(where));
    rows = rows.orderBy(...orderBy);
    if (slice) rows = rows.slice(...slice);
    const ids = (await rows.toArray()).map((row) => (row as { id: number }).id);
    response.json({ ids, count: await rows.count(), exists: await rows.exists() });
  });
  return router;
}

function condition(where: Where): object {
  if (where.or) return Q.or(...where.or.map(condition));
  if (where.and) return Q.and(...where.and.map(condition));
  return where.not ? Q.not(condition(where.not)) : where;
}
