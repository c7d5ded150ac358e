// Every field type with every widget, in a real browser, which is what decides what a form sends.
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import express from 'express';
import type { Browser, Page } from 'playwright-core';
import { AllowAny, configure, CreateView, inline, UpdateView, ValidationError } from 'express-cbv';
import { inBrowser, launch } from '../../../examples/library/test/support/browser';
import { useConnection } from '../../typeorm/test/support/engines';
import { Box, KINDS, Tag, TEXTS, Thing } from './support/every-field';

jest.setTimeout(180_000);

const NAMES = Object.keys(KINDS);
const INPUT_TYPES = [...Object.keys(TEXTS), 'tel', 'search', 'password', 'hidden', 'checkbox'];
const WIDGETS: Record<string, object> = {
  usual: {},
  ...Object.fromEntries(
    [...INPUT_TYPES, 'textarea', 'select', 'radio', 'checkboxes'].map((widget) => [widget, { widget }]),
  ),
  disabled: { disabled: true },
  'disabled by attribute': { attrs: { disabled: true } },
  'disabled radios': { widget: 'radio', disabled: true },
  'select with no empty option': { widget: 'select', emptyLabel: null },
};
const MODES = ['create', 'update', 'inline', 'spare'] as const;
type Mode = (typeof MODES)[number];

const connection = useConnection('sqlite', [Tag, Box, Thing]);
const objects = (model: any) => connection.database.objects<any>(model);

class Printer {
  path = 'found';
  render({ form }: any, done: (error: null, html: string) => void) {
    const enctype = form.isMultipart ? ' enctype="multipart/form-data"' : '';
    done(
      null,
      `<!doctype html><meta charset="utf-8"><form method="post"${enctype}>${form}<button>Save</button></form>`,
    );
  }
}

const refuseBad = (title: string) => {
  if (title === 'bad') throw new ValidationError('Not this title.');
};

let browser: Browser | undefined, page: Page, server: Server, origin: string;

beforeAll(async () => {
  const app = express().set('view', Printer);
  configure(app, { database: connection.database, permissions: [AllowAny] });
  const title = { name: 'title', validators: [refuseBad] };
  for (const [index, widget] of Object.values(WIDGETS).entries()) {
    const fields = NAMES.map((name) => ({ name, ...KINDS[name]!.item, ...widget }));
    const own = { model: Thing, fields: [title, ...fields], successUrl: '/saved' };
    const inlines = [inline('things', { fields: ['title', ...fields], extra: 1 })];
    app.all(`/${index}/create`, CreateView.asView(own));
    app.all(`/${index}/update/:pk`, UpdateView.asView(own));
    app.all(`/${index}/box/:pk`, UpdateView.asView({ model: Box, fields: [title], inlines, successUrl: '/saved' }));
  }
  app.get('/saved', (_request, response) => void response.send('Saved'));
  await once((server = app.listen(0, '127.0.0.1')), 'listening');
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  for (const name of ['a', 'b', 'c']) await objects(Tag).create({ name });
});

afterAll(async () => {
  await browser?.close();
  server.close();
});

/** The stored things, as their columns and the ids of their related rows. */
async function things() {
  const rows = await objects(Thing).include('one', 'many').toArray();
  const plain = (row: any) => ({ ...row, one: row.one?.id ?? null, many: row.many.map(({ id }: any) => id) });
  return rows.map(plain).map((row) => Object.fromEntries(NAMES.map((name) => [name, row[name]])));
}

const EMPTY = { ...Object.fromEntries(NAMES.map((name) => [name, null])), flag: false, many: [] };

/** Stores a box with a thing, unless the form is to create that, and opens the form. Returns the prefix of its inputs. */
async function open(widget: string, mode: Mode, values: object): Promise<string> {
  await objects(Thing).delete();
  const box = await objects(Box).create({ title: 'Box' });
  const isNew = mode === 'create' || mode === 'spare';
  const thing = isNew ? undefined : await objects(Thing).create({ title: 'Thing', box, ...values });
  const path = { create: 'create', update: `update/${thing?.id}`, inline: `box/${box.id}`, spare: `box/${box.id}` }[
    mode
  ];
  if (!browser) page = await (browser = await launch()).newPage();
  await page.goto(`${origin}/${Object.keys(WIDGETS).indexOf(widget)}/${path}`);
  if (mode === 'create') await type('title', 'Thing');
  return mode === 'inline' || mode === 'spare' ? 'things-0-' : '';
}

/** Presses Save. Returns the summary of errors if the form comes back. The browser's own checks must let it go. */
async function save(): Promise<string | undefined> {
  const blocked = await page.evaluate(
    `[...document.querySelectorAll('form :invalid:not(fieldset)')].map(({ name }) => name)`,
  );
  expect(blocked).toEqual([]);
  await Promise.all([page.waitForEvent('load'), page.evaluate('document.forms[0].requestSubmit()')]);
  return page.url().endsWith('/saved')
    ? undefined
    : page.evaluate(`document.querySelector('[role=alert]').textContent`);
}

/** Runs in the browser: enters `texts` into the controls called `name`, if they can hold them. */
function enterInPage({ name, texts }: { name: string; texts: readonly string[] }): boolean {
  const controls = [...(globalThis as any).document.forms[0].elements].filter(
    (control: any) => control.name === name && !control.disabled,
  );
  const [first] = controls;
  if (!first) return false;
  const options = first.options ? [...first.options] : /^(radio|checkbox)$/.test(first.type) ? controls : undefined;
  if (options) {
    const valueOf = ({ value }: any) => (value === 'on' ? 'true' : value);
    const canBeEmpty = first.multiple === true || first.type === 'checkbox';
    if (!texts.every((text) => options.some((option) => valueOf(option) === text))) return false;
    if (texts.length === 0 && !canBeEmpty) return false;
    for (const option of options) option.selected = option.checked = texts.includes(valueOf(option));
    return true;
  }
  if (texts.length === 0) return false;
  const values = first.type === 'textarea' ? [texts.join('\n')] : texts;
  const before = controls.map(({ value }) => value);
  const fill = (all: readonly string[]) => controls.forEach((control, index) => (control.value = all[index] ?? ''));
  fill(values);
  const isHeld =
    values.length <= controls.length && controls.every((one, index) => one.value === (values[index] ?? ''));
  if (isHeld && controls.every((control) => control.checkValidity())) return true;
  fill(before);
  return false;
}

const type = (name: string, text: string) => page.evaluate(enterInPage, { name, texts: [text] });

/** Changes each of `names` that can be changed, and returns the values that must then be stored. */
async function enter(prefix: string, names: readonly string[], before: Record<string, unknown>) {
  const changes: Record<string, unknown> = {};
  for (const name of names)
    for (const [texts, stored] of KINDS[name]!.entries) {
      if (name in changes || isDeepStrictEqual(stored, before[name])) continue;
      if (await page.evaluate(enterInPage, { name: prefix + name, texts })) changes[name] = stored;
    }
  return changes;
}

/** What the form would send, without the digests and the empty inputs. */
async function entered() {
  const pairs: [string, string][] = await page.evaluate('[...new FormData(document.forms[0])]');
  return pairs.filter(([name, value]) => value !== '' && !name.endsWith('SHOWN'));
}

const valuesOf = (which: 'usual' | 'awkward', widget: string) => ({
  ...Object.fromEntries(NAMES.map((name) => [name, KINDS[name]![which]])),
  ...(which === 'usual' && { short: TEXTS[widget]?.[0] ?? 'old' }),
});

const TESTED = process.env.TEST_ALL ? Object.keys(WIDGETS) : ['usual', 'disabled'];

describe.each(TESTED)('with the widget "%s"', (widget) => {
  // Such a select starts at its first option on a page that creates a row, as the app has asked.
  const modes = MODES.filter((mode) => mode !== 'create' || !widget.includes('no empty'));

  inBrowser('an untouched form changes nothing', async () => {
    for (const mode of modes) {
      const isNew = mode === 'create' || mode === 'spare';
      for (const values of isNew ? [{}] : [valuesOf('usual', widget), valuesOf('awkward', widget), {}]) {
        await open(widget, mode, values);
        const before = mode === 'create' ? [{ ...EMPTY, ...emptyOnCreate(widget) }] : await things();
        const writes = await connection.record(async () => expect([mode, await save()]).toEqual([mode, undefined]));
        expect([mode, await things()]).toEqual([mode, before]);
        if (mode !== 'create') expect(writes.filter((sql) => /^(INSERT|UPDATE|DELETE)/.test(sql))).toEqual([]);
      }
    }
  });

  inBrowser('a changed form stores exactly the change, and holds it through an error', async () => {
    let count = 0;
    for (const mode of modes)
      for (const half of [0, 1]) {
        const prefix = await open(widget, mode, valuesOf('usual', widget));
        const [before = { ...EMPTY, ...emptyOnCreate(widget) }] = await things();
        const names = NAMES.filter((_name, index) => index % 2 === half);
        if (mode === 'spare') await type(`${prefix}title`, 'Thing');
        const changes = await enter(prefix, names, before);
        count += Object.keys(changes).length;

        await type('title', 'bad');
        const [sent, stored] = [await entered(), await things()];
        expect([mode, await save()]).toEqual([mode, 'Title: Not this title.']);
        expect(await things()).toEqual(stored);
        if (widget === 'password') {
          expect(await page.getByText('Type this again').count()).toBe(Object.keys(changes).length);
          await enter(prefix, names, before);
        }
        expect([mode, await entered()]).toEqual([mode, sent]);

        await type('title', 'Good');
        expect([mode, await save()]).toEqual([mode, undefined]);
        expect([mode, await things()]).toEqual([mode, [{ ...before, ...changes }]]);
      }
    expect(count > NAMES.length).toBe(!widget.startsWith('disabled'));
  });
});

/** A new row gets an empty list where nothing is entered, and false for a checkbox that is not ticked. */
function emptyOnCreate(widget: string) {
  return { list: [], ticks: [], ...(widget === 'checkbox' && { maybe: false }) };
}
