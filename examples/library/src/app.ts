import express, { type ErrorRequestHandler, type Express } from 'express';
import { configure, inspector, NotFound, type Database } from 'express-cbv';
import { explorer, OpenAPIView } from 'express-cbv/openapi';
import { typeorm } from 'express-cbv/typeorm';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import nunjucks from 'nunjucks';
import { sessions } from './accounts';
import { admin } from './admin';
import { api } from './api';
import { COVERS } from './covers';
import { createDataSource } from './data-source';
import { GENRES } from './models';
import { routes } from './routes';
import { ApiToken } from './tokens';

const ABOUT_THE_API = 'Anyone can read the catalogue. To add or change your own books, press Authorize and sign in.';

/** The `express-cbv` command calls this with no arguments, and needs no connection. */
export function createApp(database: Database = typeorm(createDataSource())): Express {
  const app = express();
  const templates = nunjucks.configure(join(__dirname, '../templates'), { express: app, autoescape: true });
  templates.addFilter('date', (day: string, parts: Intl.DateTimeFormatOptions) =>
    new Date(day).toLocaleDateString('en-GB', { ...parts, timeZone: 'UTC' }),
  );
  templates.addGlobal('genres', GENRES);
  app.set('view engine', 'njk');
  configure(app, { database, loginUrl: 'sign-in', authenticators: [new ApiToken(database)] });
  if (process.env.TRACE) configure(app, { trace: true });

  app.use('/static', express.static(join(__dirname, '../public')));
  app.use('/static/pico', express.static(join(require.resolve('@picocss/pico/package.json'), '../css')));
  app.use('/covers', express.static(COVERS));
  app.use(sessions(database));
  app.use(routes);
  app.use('/admin', admin);
  app.use('/api', api);
  app.all('/openapi.json', OpenAPIView.asView({ title: 'The library', description: ABOUT_THE_API }));
  app.use('/explorer', explorer());
  app.use('/__cbv', inspector());
  app.use(() => {
    throw new NotFound();
  });
  app.use(showError);
  return app;
}

/** Views pass their errors on to Express, each with a `status`. */
const showError: ErrorRequestHandler = (error: { status?: number }, _request, response, next) => {
  const { status = 500 } = error;
  if (response.headersSent) {
    next(error);
    return;
  }
  if (status >= 500) console.error(error);
  response.status(status).render('error', { status, title: STATUS_CODES[status] });
};
