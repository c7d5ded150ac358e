// The import page, driven as a browser drives it: by its forms, links and cookies.
import express from 'express';
import request from 'supertest';
import { AllowAny, configure, memory } from 'express-cbv';
import { ImportView, type ImportRow } from 'express-cbv/tabular';
import { columns, fields, Item, sheet } from './support/stock';
import { bytesOf } from './support/tables';

function open(overrides: object = {}, Import: any = ImportView, settings = {}) {
  const rows: any[] = [{ id: 1, code: 'b', name: 'Bolt', price: '1.00' }];
  const app = express();
  configure(app, { database: memory([{ model: Item, rows, fields }]), ...settings });
  app.all('/import', Import.asView({ model: Item, columns, importKey: 'code', permissions: [AllowAny], ...overrides }));
  const browser = request.agent(app);
  const get = (query = '') => browser.get(`/import${query}`).accept('html');
  /** Sends the first form of `page`. */
  const submit = (page: { text: string }, file?: string | Buffer, more = {}) => {
    const [form] = /<form.*?<\/form>/s.exec(page.text)!;
    const hidden = [...form.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(([, name, value]) => [
      name,
      value!.replaceAll('&#34;', '"'),
    ]);
    const post = browser.post('/import').accept('html');
    void post.field({ ...Object.fromEntries(hidden), ...more });
    return file === undefined ? post : post.attach('file', Buffer.from(file), 'file');
  };
  const send = async (file: string | Buffer, more = {}) => submit(await get(), file, more);
  return { rows, get, submit, send, preview: (file: string) => send(file, { dryRun: '1' }) };
}

const textOf = ({ text }: { text: string }) => text.replace(/<style.*?<\/style>|<[^>]*>/gs, '');
const refusedIn = ({ text }: { text: string }) => Buffer.from(/;base64,([^"]+)" download/.exec(text)![1]!, 'base64');
const NEW_PRICE = 'code,name,price\nb,Bolt,2';

describe('a preview', () => {
  it('is shown again if Store would do something else', async () => {
    const { rows, preview, submit } = open();
    const first = await preview(NEW_PRICE);
    rows[0].name = 'Steel bolt';
    const second = await submit(first).expect(409);
    expect(textOf(second)).toMatch(/changed since the preview.*name: Steel bolt → Bolt; price: 1.00 → 2.00/s);
    expect(rows[0]).toMatchObject({ name: 'Steel bolt', price: '1.00' });
    await submit(second).expect(303);
    expect(rows[0]).toMatchObject({ name: 'Bolt', price: '2.00' });
  });

  it('covers the rows that it does not list, and the rows that it left unchanged', async () => {
    const { rows, preview, submit } = open();
    const page = await preview(
      `code,name\n${Array.from({ length: 120 }, (_, index) => `c${index},New\n`).join('')}b,Bolt`,
    );
    rows.push({ id: 2, code: 'c119', name: 'Theirs' });
    await submit(page).expect(409);
    rows.pop();
    rows[0].name = 'Edited';
    await submit(page).expect(409);
    expect(rows).toHaveLength(1);
  });

  it('is stored if only another column has changed', async () => {
    const { rows, preview, submit } = open();
    const page = await preview(NEW_PRICE);
    rows[0].qty = 7;
    await submit(page).expect(303);
    expect(rows[0]).toMatchObject({ qty: 7, price: '2.00' });
  });

  it('holds for a file that has to be chosen again', async () => {
    const { rows, preview, submit } = open({}, ImportView, { limits: { bodyBytes: 400 } });
    const file = `${NEW_PRICE}\n${Array.from({ length: 300 }, (_, index) => `c${index ** 3},New,1`).join('\n')}`;
    const page = await preview(file);
    expect(textOf(page)).toContain('choose the file again');
    rows[0].price = '5.00';
    await submit(page, file).expect(409);
    await submit(page, NEW_PRICE).expect(303);
  });

  it('is stored although a hook adds a value only to the real import', async () => {
    class Stamping extends ImportView<any> {
      override transformRow({ values }: ImportRow<any>) {
        return this.dryRun ? values : { ...values, qty: 7 };
      }
    }
    const { preview, submit } = open({}, Stamping);
    await submit(await preview(NEW_PRICE)).expect(303);
  });

  it('marks what a hook or a default generates, and can still be stored', async () => {
    let count = 0;
    class Generating extends ImportView<any> {
      override transformRow({ values }: ImportRow<any>) {
        return { ...values, code: `g${++count}` };
      }
    }
    const generated = [{ name: 'qty', default: () => ++count }, { name: 'weight', default: 1 }, ...columns.slice(0, 2)];
    const { rows, preview, submit } = open({ columns: generated }, Generating);
    const page = await preview('name\nNut');
    expect(textOf(page)).toContain('qty: 1 (provisional); weight: 1; name: Nut; code: g2 (provisional)');
    await submit(page).expect(303);
    expect(rows).toHaveLength(2);
  });
});

describe('after an import', () => {
  it('redirects to the result, and does not take the same form twice', async () => {
    const { rows, get, submit } = open();
    const form = await get();
    const { headers } = await submit(form, 'name,colour\nNut,red').expect(303);
    expect(textOf(await get(headers.location))).toMatch(
      /done: 1 created.*no column code, so every row is new.*colour/s,
    );
    expect(textOf(await submit(form, 'name,colour\nNut,red').expect(200))).toContain('imported already');
    expect(rows).toHaveLength(2);
    await submit(form, 'name\nPin').expect(303);
    await submit(await get(), 'name\nPin').expect(303);
    expect(rows).toHaveLength(4);
  });

  it('shows skipped rows at once, and a reload imports nothing', async () => {
    const { rows, get, submit } = open({ skipErrors: true });
    const [form, file] = [await get(), 'name,qty\nNut,1\nPin,many'];
    expect(textOf(await submit(form, file).expect(200))).toContain('Download the refused rows');
    await submit(form, file).expect(200, /imported already/);
    expect(rows).toHaveLength(2);
  });

  it('takes a double click for one import', async () => {
    const { rows, preview, submit } = open();
    const page = await preview('name\nNut');
    await Promise.all([submit(page), submit(page)]);
    expect(rows).toHaveLength(2);
  });

  it('does not apply the row numbers of one file to another', async () => {
    const { rows, send, submit } = open();
    const failed = await send('name,qty\nSkipped,1\nPin,many', { skipRows: '2' });
    const asked = await submit(failed, 'name,qty\nPin,1\nCap,1', { skipRows: '2' }).expect(400, /for another file/);
    await submit(asked, 'name,qty\nPin,1\nCap,1', { skipRows: '2' }).expect(303);
    expect(rows.map(({ name }) => name)).toEqual(['Bolt', 'Cap']);
  });

  it('ignores a cookie that is not its own', async () => {
    for (const value of ['x', '[1,7,["a",{},[{"toString":1}]]]', '[2,"a"]', '"\\ud800"'])
      await open()
        .get('?_imported=a')
        .set('Cookie', `cbv_import=${Buffer.from(value).toString('base64url')}`)
        .expect(200);
  });

  it('marks a failure', async () => {
    const { text } = await open().send('name,qty\nPin,many');
    expect(text).toMatch(/<h2>The file is refused<\/h2>\s*<p class="message error" role="alert">/);
  });
});

it('needs the key column only if it is required, partly there, or the import is partial', async () => {
  for (const overrides of [{ partial: true }, { importKey: ['code', 'qty'] }, { importKey: ['code', 'name'] }])
    expect(textOf(await open(overrides).send('name,qty\nNut,1'))).toContain('lacks the column');
});

it('takes a missing key column for an empty one', async () => {
  const { rows, send } = open({ columns: ['name', { name: 'code', required: true, allowNull: true }] });
  rows.pop();
  await send('name\nNut');
  expect(rows[0]).toMatchObject({ name: 'Nut', code: null });
});

describe('the downloads', () => {
  it('have an empty file with the columns', async () => {
    const { get, send } = open({ columns: ['code', { name: 'name', label: 'Item' }, { name: 'qty', readOnly: true }] });
    const { body, headers } = await bytesOf(get('?_template=csv'));
    expect([String(body), headers['content-disposition']]).toEqual([
      '\uFEFFcode,Item\r\n',
      'attachment; filename="item.csv"',
    ]);
    expect(textOf(await send((await bytesOf(get('?_template=xlsx'))).body))).toContain('The file has no rows.');
    await get('?_template=pdf').expect(404);
  });

  it('have the refused rows, which mean the same without the others', async () => {
    const { rows, send } = open({ skipErrors: true });
    const file = String(refusedIn(await send('name;qty;price;rate\nNut;1;2,5;\n=Pin;many;1.200;1,125\nCap;1;2;3;4')));
    expect(file.split('\r\n').slice(0, 3)).toEqual([
      '\uFEFFname;qty;price;rate;Errors',
      `'=Pin;many;1200;"1,1250";"qty: Give a number, with no unit."`,
      expect.stringMatching(/^Cap;1;2;3;"This row has 5 cells.*";Cap \| 1 \| 2 \| 3 \| 4$/),
    ]);
    await send(file.replace('many', '4'));
    expect(rows.slice(2)).toMatchObject([{ name: '=Pin', qty: 4, price: '1200.00', rate: '1.1250' }]);
  });

  it('keep the kind of the file', async () => {
    const { send } = open();
    expect(JSON.parse(String(refusedIn(await send('[{"name":"Nut","qty":1.5},{"name":"Pin","code":null}]'))))).toEqual([
      { name: 'Nut', qty: 1.5, Errors: expect.stringContaining('qty') },
    ]);
    const book = await sheet([
      ['name', 'qty'],
      [{ value: 7, format: '000' }, 'many'],
    ]);
    const again = refusedIn(await send(book));
    expect(String(again.subarray(0, 2))).toBe('PK');
    expect(textOf(await send(again))).toContain('Give a number');
  });
});
