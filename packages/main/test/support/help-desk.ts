// Tables with parents, children and a tenant, and pages for them that answer with the facts of their context.
import { AllowAny, type Settings } from 'express-cbv';
import { serve } from '../../../core/test/support/app';
import type { Engine } from '../../../typeorm/test/support/engines';
import type { Orm } from './column-types';
import { openSchema, type OpenSchema } from './open-schema';
import type { Schema } from './schema';
import { untouchedForm } from './untouched-form';

const below = (target: string, inverse: string) => ({ columns: [`${target}Id`], target, inverse });

const HELP_DESK: Schema = {
  org: { columns: { id: 'serial', slug: 'code' }, key: ['id'], unique: [['slug']] },
  ticket: {
    columns: { id: 'serial', orgId: 'integer', title: 'varchar', cover: 'varchar?', views: 'integer?' },
    key: ['id'],
    relations: { org: below('org', 'tickets') },
  },
  comment: {
    columns: { id: 'serial', ticketId: 'integer', text: 'varchar' },
    key: ['id'],
    relations: { ticket: below('ticket', 'comments') },
  },
  invoice: { columns: { id: 'serial', customer: 'varchar' }, key: ['id'] },
  line: {
    columns: { id: 'serial', invoiceId: 'integer', text: 'code', amount: 'integer', orgId: 'integer?' },
    key: ['id'],
    unique: [['invoiceId', 'text']],
    relations: { invoice: below('invoice', 'lines'), org: below('org', 'lines') },
  },
  product: {
    columns: { orgId: 'integer', id: 'integer', name: 'varchar' },
    key: ['orgId', 'id'],
    manyToMany: { carts: 'items.cart' },
  },
  cart: {
    columns: { orgId: 'integer', id: 'integer', note: 'varchar?' },
    key: ['orgId', 'id'],
    relations: { org: below('org', 'carts') },
    manyToMany: { products: 'items.product' },
  },
  item: {
    columns: { orgId: 'integer', cartId: 'integer', productId: 'integer' },
    key: ['orgId', 'cartId', 'productId'],
    relations: {
      cart: { columns: ['orgId', 'cartId'], target: 'cart', inverse: 'items' },
      product: { columns: ['orgId', 'productId'], target: 'product', inverse: 'items' },
    },
  },
  refund: {
    columns: { id: 'serial', lineId: 'integer' },
    key: ['id'],
    relations: { line: below('line', 'refunds') },
  },
  address: {
    columns: { invoiceId: 'integer', city: 'varchar' },
    key: ['invoiceId'],
    relations: { invoice: below('invoice', 'address') },
  },
  payment: {
    columns: { invoiceId: 'integer', number: 'integer', amount: 'integer' },
    key: ['invoiceId', 'number'],
    relations: { invoice: below('invoice', 'payments') },
  },
};

class Printer {
  constructor(readonly path: string) {}

  render(options: any, done: (error: null, text: string) => void) {
    const { view: _view, settings: _settings, cache: _cache, _locals, form, formset: _formset, ...context } = options;
    const html = form && String(form);
    const summary = [...(form?.summaryHtml ?? '').matchAll(/<li>(?:<a[^>]*>)?([^<]*)/g)].map(([, text]) => text);
    done(null, JSON.stringify({ ...context, template: this.path, html, summary }));
  }
}

type Changes = Record<string, string | number | undefined>;

/** Serves each view on its path. */
export function servePaths(views: Record<string, any>, settings: Settings) {
  const app = serve((root) => {
    root.set('view', Printer).use((_request, response, next) => {
      response.type('json');
      next();
    });
    for (const [path, handler] of Object.entries(views)) root.all(path, handler);
  }, settings);

  /** Posts the form in `html` as a browser would, with `changes`. An undefined value is not sent. */
  const send = (url: string, html: string, changes: Changes = {}) => {
    const kept = untouchedForm(html).filter(([name]) => !(name in changes));
    const changed = Object.entries(changes).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, `${value}`]],
    );
    return app
      .post(url)
      .type('form')
      .send(new URLSearchParams([...kept, ...changed] as [string, string][]).toString());
  };
  const open = async (url: string): Promise<string> => (await app.get(url).expect(200)).body.html;
  const submit = async (url: string, changes?: Changes) => send(url, await open(url), changes);
  return Object.assign(app, { open, send, submit });
}

export interface HelpDesk extends OpenSchema {
  readonly objects: (table: string) => any;
  readonly site: (views: Record<string, any>, settings?: Settings) => ReturnType<typeof servePaths>;
}

/** Opens the tables before the tests of a `describe`, and empties them before each. */
export function useHelpDesk(orm: Orm, engine: Engine): HelpDesk {
  const desk = {
    objects: (table: string) => desk.database.objects(desk.models[table]),
    site: (views: Record<string, any>, settings?: Settings) =>
      servePaths(views, { database: desk.database, permissions: [AllowAny], ...settings }),
  } as HelpDesk;
  beforeAll(async () => Object.assign(desk, await openSchema(orm, engine, HELP_DESK)), 120_000);
  beforeEach(async () => {
    for (const table of Object.keys(HELP_DESK).reverse()) await desk.sql(`DELETE FROM "${table}"`);
  });
  afterAll(() => desk.close());
  return desk;
}
