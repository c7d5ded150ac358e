// Serves every table of a schema with each kind of view.
import { once } from 'node:events';
import { Agent } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler } from 'express';
import supertest from 'supertest';
import { AllowAny, configure, ListView, UpdateView, viewRouter } from 'express-cbv';
import { link, ListAPIView, ModelViewSet, nested, related } from 'express-cbv/rest';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { serializerOf } from '../../../rest/test/support/api';
import { adminApp } from './admin-pages';
import { declarationOf } from './column-types';
import type { OpenSchema } from './open-schema';
import { columnsOf, foreignKeysOf, type Schema } from './schema';

/** How a view names a foreign key: by its columns, or by its relation. */
export const STYLES = ['columns', 'relations'] as const;

/** The template of a list whose rows have no links. Any other list names the route of its links. */
const KEYLESS = 'keyless';

/** In place of a template, prints the form, or the link to each row's form as a template would make it. */
class Printer {
  constructor(readonly path: string) {}

  render({ form, objectList, view }: any, done: (error: unknown, text?: string) => void) {
    try {
      const linkTo = (row: object) => (this.path === KEYLESS ? '' : view.reverse(this.path, row));
      done(null, JSON.stringify({ html: form?.toString(), errors: form?.errors, links: objectList?.map(linkTo) }));
    } catch (error) {
      done(error);
    }
  }
}

/**
 * Each table has, for each of `STYLES`, an API at `/<table>/<style>`, and `export` and `import` at
 * `/<table>/<step>/<style>`. `/<table>/nested` is an API that also writes the rows that refer to a row.
 * `/admin` has a bare `register` for each table. `/<table>/page` links to the forms. A table without a key has only the lists and the exports.
 */
export async function serveSchema(schema: Schema, { database, models }: OpenSchema) {
  const router = viewRouter();
  for (const name of Object.keys(schema)) addViews(router, schema, name, models[name]);
  const app = express().set('view', Printer);
  configure(app, { database, permissions: [AllowAny] });
  const tell: ErrorRequestHandler = (error, _request, response, _next) => {
    response.status(error.status ?? 500).json(
      String(error.stack)
        .split(/\s*\n\s*/)
        .slice(0, 6)
        .join(' '),
    );
  };
  app.use('/admin', adminApp(Object.keys(schema).map((name) => models[name])));
  app.use((_request, response, next) => {
    response.type('json');
    next();
  });
  const server = app.use(router, tell).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const agent = new Agent({ keepAlive: true });
  return {
    /** Resolves `url` as a browser does, so a segment such as `..` does not reach the server. */
    send(method: 'get' | 'post' | 'put' | 'patch' | 'delete', url: string) {
      const { pathname, search } = new URL(url, origin);
      const request = supertest(origin)[method](pathname + search);
      return request.agent(agent);
    },
    async close() {
      agent.destroy();
      await once(server.close(), 'close');
    },
  };
}

export type Site = Awaited<ReturnType<typeof serveSchema>>;

function addViews(router: ReturnType<typeof viewRouter>, schema: Schema, name: string, model: any): void {
  const table = schema[name]!;
  const view = (path: string, View: any, settings: object, routeName?: string) =>
    router.view(`/${name}/${path}`, View.asView({ model, ...settings }), { name: routeName });
  const api = (style: string, fields: unknown[]) => {
    const serializerClass = serializerOf([{ url: link(`${name}-${style}-detail`) }, ...fields]);
    const overrides = { model, serializerClass };
    router.register(`${name}/${style}`, ModelViewSet, { name: `${name}-${style}`, overrides });
  };

  view('page', ListView, { templateName: table.key.length > 0 ? `${name}-form` : KEYLESS });
  for (const style of STYLES) {
    const columns = style === 'columns' ? Object.keys(table.columns) : membersOf(schema, name, table.key);
    view(`export/${style}`, ExportView, { columns });
    if (table.key.length === 0) view(style, ListAPIView, { serializerClass: serializerOf(columns) });
    else view(`import/${style}`, ImportView, { columns, importKey: table.key });
  }
  if (table.key.length === 0) return;

  const inverses = foreignKeysOf(schema).filter(({ target }) => target === name);
  const children = inverses.map(({ inverse, source, name: back }) => ({
    [inverse]: nested(serializerOf(membersOf(schema, source).filter((member) => member !== back))),
  }));
  const links = Object.entries(table.relations ?? {}).map(([relation, { target }]) => ({
    [relation]: related({ viewName: `${target}-columns-detail` }),
  }));
  api('columns', Object.keys(table.columns));
  api('relations', [...membersOf(schema, name), ...inverses.map(({ inverse }) => inverse)]);
  api('nested', [...membersOf(schema, name).filter((member) => member in table.columns), ...links, ...children]);

  const generated = columnsOf(table).filter(({ type }) => declarationOf(type, 'postgres').generated);
  const fields = membersOf(schema, name).filter((member) => !generated.some((column) => column.name === member));
  const settings = { fields, templateName: 'form', successUrl: `/${name}/form/{pk}`, detectConflicts: true };
  view('form/:pk', UpdateView, settings, `${name}-form`);
}

/** The relations of a table, and the columns that are not part of one or are listed in `kept`. */
function membersOf(schema: Schema, name: string, kept: readonly string[] = []): string[] {
  const { columns, relations = {} } = schema[name]!;
  const held = Object.values(relations).flatMap((relation) => relation.columns);
  return [
    ...Object.keys(columns).filter((column) => kept.includes(column) || !held.includes(column)),
    ...Object.keys(relations),
  ];
}
