// JSON and nested rows in a form, the types of its parts, and its charset.
import { Type } from 'class-transformer';
import { IsArray, IsDefined, IsInt, IsObject, IsOptional, IsString, ValidateNested } from 'class-validator';
import express from 'express';
import { APIView, nested, Serializer } from 'express-cbv/rest';
import 'reflect-metadata';
import { markAsForm } from '../../fields/src';
import { serve } from './support/api';

class Line {
  @IsString() text!: string;
  @IsInt({ each: true }) @IsOptional() sizes?: number[];
}
class LineSerializer extends Serializer {
  override dataClass = Line;
}
class Order {
  @IsString() @IsOptional() title?: string;
  @IsObject() @IsOptional() meta?: object;
  @ValidateNested() @Type(() => Line) @IsOptional() first?: Line;
}
class OrderSerializer extends Serializer {
  override dataClass = Order;
  override fields = ['title', 'meta', 'first', { lines: nested(LineSerializer, { many: true, required: false }) }];
}
class Orders extends APIView {
  async post() {
    const serializer = new OrderSerializer(undefined, { data: this.data, context: { view: this } });
    await serializer.isValid({ raiseException: true });
    return serializer.validatedData;
  }
}

const api = serve((app) =>
  app.post('/', Orders.asView()).post('/qs', express.urlencoded({ extended: true }), Orders.asView()),
);

/** Each part is its name, its content in Latin-1, and more of its headers. */
function multipart(parts: string[][], type = '') {
  const texts = parts.map(
    ([name, value, more = '']) => `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${value}\r\n`,
  );
  return api
    .post('/')
    .type(`multipart/form-data; boundary=b${type}`)
    .send(Buffer.from(`${texts.join('')}--b--`, 'latin1'));
}
const urlencoded = (text: string, type = '', path = '/') =>
  api.post(path).type(`application/x-www-form-urlencoded${type}`).send(text);
const AS_FILE = '; filename="blob"\r\nContent-Type: application/json';

describe('a structured value in a form', () => {
  const lines = [{ text: 'a', sizes: [1, 2] }, { text: 'b' }];

  it.each([
    ['as JSON text', [['lines', JSON.stringify(lines)]]],
    ['as a JSON file', [['lines', JSON.stringify(lines), AS_FILE]]],
    ['as a JSON text for each item', lines.map((line) => ['lines', JSON.stringify(line)])],
    [
      "with DRF's names",
      [
        ['lines[1]text', 'b'],
        ['lines[0]text', 'a'],
        ['lines[0]sizes', '1'],
        ['lines[0]sizes', '2'],
      ],
    ],
    [
      'with dots',
      [
        ['lines[0].text', 'a'],
        ['lines[0].sizes[1]', '2'],
        ['lines[0].sizes[0]', '1'],
        ['lines[10].text', 'b'],
      ],
    ],
    [
      'with brackets',
      [
        ['lines[0][text]', 'a'],
        ['lines[0][sizes][]', '1'],
        ['lines[0][sizes][]', '2'],
        ['lines[1][text]', 'b'],
      ],
    ],
  ])('is read %s', (_name, parts) => multipart(parts).expect(200, { lines }));

  it('is read for a list of plain values', () =>
    urlencoded('first.text=a&first.sizes=[1,2]').expect(200, { first: { text: 'a', sizes: [1, 2] } }));

  it('is not read into a property whose type is unknown', async () => {
    class Login {
      @IsDefined() password!: string;
      @IsArray() tags!: string[];
    }
    const data = markAsForm({ password: '1.10', tags: ['[draft', 'true'] });
    const serializer = Object.assign(new Serializer(undefined, { data }), { dataClass: Login });
    expect([await serializer.isValid(), serializer.validatedData]).toEqual([true, data]);
  });

  it('is read for a JSON field and a nested class', async () => {
    await multipart([
      ['meta', '{"a":1}'],
      ['first.text', 'a'],
      ['title', '{"b":2}'],
    ]).expect(200, { meta: { a: 1 }, first: { text: 'a' }, title: '{"b":2}' });
    await urlencoded('first[text]=a&lines[0][text]=b', '', '/qs').expect(200, {
      first: { text: 'a' },
      lines: [{ text: 'b' }],
    });
  });

  it.each([
    ['meta', [['meta', '{"a":']], 'Give valid JSON.'],
    ['meta', [['meta', '['.repeat(200) + ']'.repeat(200)]], 'nested at most'],
    ['meta', [['meta[a]', '1']], 'as JSON text'],
    ['meta', [['meta', 'x', '; filename="x.png"\r\nContent-Type: image/png']], 'not a file'],
    ['lines', [['lines[a]text', 'a']], 'Number the items'],
    ['first', [['first' + '.a'.repeat(40), 'a']], 'at most 32 parts'],
    ['lines', [['lines[][text]', 'a']], 'Number the items'],
    [
      'lines',
      [
        ['lines', '[]'],
        ['lines[0]text', 'a'],
      ],
      'not both',
    ],
  ])('is refused for %s in %j', async (field, parts, message) => {
    expect((await multipart(parts).expect(400)).body).toEqual({ [field]: [expect.stringContaining(message)] });
  });
});

describe('the text of a form', () => {
  const UTF8 = Buffer.from('é€').toString('latin1');
  const typed = (type: string) => `\r\nContent-Type: ${type}`;

  it.each([
    ['in UTF-8', () => multipart([['title', UTF8]])],
    ['in a part with the type of a file', () => multipart([['title', UTF8, typed('application/octet-stream')]])],
    [
      "in its part's charset",
      () => multipart([['title', UTF8, typed('text/plain; charset=utf-8')]], '; charset=latin1'),
    ],
    ["in its body's charset", () => multipart([['title', '\xe9\x80']], '; charset=windows-1252')],
    [
      'in the charset of a field',
      () =>
        multipart([
          ['title', '\xe9\xa4'],
          ['_charset_', 'ISO-8859-15'],
        ]),
    ],
    ['escaped in UTF-8 by a client that names ASCII', () => urlencoded('title=%C3%A9%E2%82%AC', '; charset=US-ASCII')],
    ['escaped in UTF-8', () => urlencoded('title=%C3%A9€')],
    ["escaped in its body's charset", () => urlencoded('title=%E9%80', '; charset=ISO-8859-1')],
    ['escaped in the charset of a field', () => urlencoded('title=%E9%A4&_charset_=iso-8859-15')],
  ])('is read %s', (_name, send) => send().expect(200, { title: 'é€' }));

  it('keeps a percent sign, a plus sign and a replacement character', async () => {
    await urlencoded('title=100%+%2B%25zz%EF%BF%BD').expect(200, { title: '100% +%zz\ufffd' });
    await multipart([['title', '\xef\xbf\xbd']]).expect(200, { title: '\ufffd' });
  });

  it.each([
    [400, () => multipart([['title', 'caf\xe9']])],
    [400, () => urlencoded('title=caf%E9')],
    [415, () => urlencoded('title=a&_charset_=klingon')],
    [415, () => multipart([['title', '\x80', typed('text/plain; charset=windows-1252')]])],
    [413, () => multipart([['title', 'x'.repeat(2e6), typed('application/octet-stream')]])],
  ])('is refused with %i where it would be garbled or is too long', (status, send) => send().expect(status));
});
