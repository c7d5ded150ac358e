// Files as people save them. The database is arrays, since reading is the same on each.
import { gzipSync } from 'node:zlib';
import { memory } from 'express-cbv';
import { encode } from 'iconv-lite';
import writeXlsx from 'write-excel-file/node';
import { ZipFile } from 'yazl';
import { buffer } from 'node:stream/consumers';
import { errorsOf, serveTables } from './support/tables';

class Item {
  id!: number;
}

const fields = {
  name: 'text',
  count: 'integer',
  price: 'decimal',
  inPrint: 'boolean',
  madeOn: 'date',
  seenAt: 'instant',
} as const;
const columns = [
  { name: 'name', required: true },
  'count',
  { name: 'price', label: 'Price (€)', scale: 2 },
  'inPrint',
  'madeOn',
  'seenAt',
];

async function read(file: string | Buffer, query = '', overrides = {}) {
  const rows: any[] = [];
  const reply = await serveTables(memory([{ model: Item, rows, fields }]), { model: Item, columns }, overrides).upload(
    file,
    query,
  );
  if (reply.status !== 200) return `${reply.status} ${rows.length} ${errorsOf(reply).join('\n')}`;
  return rows.map(({ id: _id, ...row }) => JSON.parse(JSON.stringify(row)));
}

const HEADER = 'name,count,price,inPrint,madeOn';
const CLEAN = `${HEADER}\nCafé “€”,1200,1234.50,true,2020-03-25\nB,7,5.00,false,2019-01-02\n`;
const EXPECTED = [
  { name: 'Café “€”', count: 1200, price: '1234.50', inPrint: true, madeOn: '2020-03-25' },
  { name: 'B', count: 7, price: '5.00', inPrint: false, madeOn: '2019-01-02' },
];
const SEMI = CLEAN.replaceAll(',', ';');
const dates = (first: string, second: string) => SEMI.replace('2020-03-25', first).replace('2019-01-02', second);

const CELLS = [
  HEADER.split(','),
  ['Café “€”', 1200, 1234.5000000000002, true, { value: new Date('2020-03-25'), format: 'd/m/yyyy' }],
  [],
  [' B ', '7', 5, 'No', 43467],
];
const workbook = (...sheets: any[][]) =>
  writeXlsx(sheets.map((data, index) => ({ data, sheet: `S${index + 1}` }))).toBuffer();

function zip(parts: Record<string, string | Buffer>) {
  const file = new ZipFile();
  for (const [path, text] of Object.entries(parts)) file.addBuffer(Buffer.from(text), path);
  file.end();
  return buffer(file.outputStream);
}

function handMade(rows: string, book = '') {
  const link = (type: string, target: string) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  return zip({
    '_rels/.rels': `<r>${link('officeDocument', '/xl/workbook.xml')}</r>`,
    'xl/_rels/workbook.xml.rels': `<r>${link('worksheet', 's.xml')}${link('styles', 'y.xml')}</r>`,
    'xl/workbook.xml': `<x:workbook>${book}<x:sheet name="A" r:id="worksheet"/></x:workbook>`,
    'xl/y.xml':
      '<s><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>',
    'xl/s.xml': `<w><row><c t="str"><v>name</v></c><c t="str"><v>madeOn</v></c></row>${rows}</w>`,
  });
}

it.each<[string, string | Buffer | Promise<Buffer>]>([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16', encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16, big-endian and unmarked', encode(CLEAN, 'utf-16be')],
  ['Windows-1252', encode(CLEAN, 'windows-1252')],
  ['accents as separate characters, and no-break spaces', CLEAN.normalize('NFD').replace(' ', '\u00a0')],
  ['semicolons', SEMI],
  ['tabs', CLEAN.replaceAll(',', '\t')],
  ['a sep= line', `sep=^\n${CLEAN.replaceAll(',', '^')}`],
  ['mixed line ends', CLEAN.replace('\n', '\r').replace('\n', '\r\n').trimEnd()],
  ['a title, and empty rows', `Our "best" items; 2024\nname\n,,\n${CLEAN.replace('\nB', '\n\n  \n,,,,\nB')},,,,`],
  ['spaces around cells, and quotes', CLEAN.replaceAll(',', ' , ').replace('\nB', '\n " B " ')],
  ['a repeated header', CLEAN.replace('\nB', `\n${HEADER}\nB`)],
  ['a separator after each row', CLEAN.replaceAll(/\d\n/g, (end) => end.replace('\n', ',\n'))],
  ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  [
    'other headers, order and extra columns',
    'Note,MADE ON,Price (€),in_print,Count , Name,\nx,2020-03-25,1234.5,YES,1200.0,Café “€”,\n,2019-01-02,5,0,7,B,',
  ],
  ['decimal commas and thousands points', SEMI.replace('1200;1234.50', '1.200;1.234,5').replace('5.00', '5')],
  ['thousands commas', CLEAN.replace('1200,1234.50', '"1,200","1,234.50"')],
  ['thousands spaces, and exponents', SEMI.replace('1200;1234.50', '1\u202f200;1,2345E+3').replace('5.00', '5,0')],
  ['booleans of another language', CLEAN.replace('true', 'WAHR').replace('false', 'Faux')],
  ['serials', dates('43915', '43467')],
  ['days first', dates('25.03.2020', '2.1.2019')],
  ['months first', dates('3/25/2020 12:00:00 AM', '1/2/2019')],
  ['years first', dates('2020/3/25', '20190102')],
  ['names of months', dates('25. März 2020', 'Wednesday, January 2nd, 2019')],
  ['JSON', `// items\n${JSON.stringify(EXPECTED, undefined, 2)}`],
  ['JSON Lines', EXPECTED.map((row) => `${JSON.stringify({ ...row, price: Number(row.price) })}\r\n\r\n`).join('')],
  ['a workbook of another writer, with a sheet of notes first', workbook([['Notes']], [['A title'], ...CELLS])],
])('reads %s as the clean file', async (_name, file) => {
  expect(await read(await file)).toEqual(EXPECTED);
});

it('reads times in the zone of the view, unless they have their own', async () => {
  const file = 'name;seenAt\na;25/03/2020 1:30 pm\nb;2020-03-25T13:30:00Z\nc;43915,5';
  expect(
    ((await read(file, '', { timeZone: 'Europe/Oslo' })) as any[]).map(({ seenAt }) => seenAt.slice(11, 16)),
  ).toEqual(['12:30', '13:30', '11:00']);
});

it('reads a quote inside a bare cell, the dates of 1904, and text in runs', async () => {
  expect(await read('name\nfirst\n5" disk')).toEqual([{ name: 'first' }, { name: '5" disk' }]);
  const row =
    '<row><c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>no</t></rPh></is></c><c s="1"><v>1</v></c></row>';
  expect(await read(await handMade(row, '<x:workbookPr date1904="1"/>'))).toEqual([
    { name: 'ab', madeOn: '1904-01-02' },
  ]);
});

it.each<[string | Buffer | Promise<Buffer>, string, object]>([
  ['name,madeOn\na,01/02/2020\nb,03/04/2020', 'dateOrder=mdy', { madeOn: '2020-01-02' }],
  ['name,madeOn\na,25/03/55', 'firstYear=1950', { madeOn: '1955-03-25' }],
  ['name,madeOn\na,24-01-31', 'firstYear=1950&dateOrder=ymd', { madeOn: '2024-01-31' }],
  ['name,count\na,1.000', 'decimalMark=,', { count: 1000 }],
  ['name;price\na;1.230', 'decimalMark=,', { price: '1230.00' }],
  ['name;count\na;2,000', 'decimalMark=.', { count: 2000 }],
  [encode('name\nГели', 'windows-1251'), 'encoding=windows-1251', { name: 'Гели' }],
  [encode('name\nWałęsa', 'windows-1250'), 'encoding=windows-1250', { name: 'Wałęsa' }],
  [encode('name\nDvořák', 'windows-1250'), 'encoding=windows-1250', { name: 'Dvořák' }],
  [encode('name\n石筈表', 'shift_jis'), 'encoding=shift_jis', { name: '石筈表' }],
  [workbook(CELLS, [['name'], ['second']]), 'sheet=S2', { name: 'second' }],
])('names the option that settles the ambiguous file %#', async (file, query, expected) => {
  expect(await read(await file)).toMatch(new RegExp(`^400 0 .*et the option ${query.split('=')[0]}`));
  expect((await read(await file, `?${query}`))[0]).toMatchObject(expected);
});

it.each<[string | Buffer | Promise<Buffer>, RegExp, object?]>([
  ['', /is empty/],
  ['\uFEFF \n', /is empty/],
  [`${HEADER}\n`, /has no rows/],
  ['count,nam\n1,a', /1 name The file lacks the column "name". It has: "count", "nam"/],
  ['[{"count": 1}]', /lacks the column "name"/],
  ['name,Name\na,b', /two columns for "name"/],
  ['a,b\n1,2', /has no header/],
  ['name,cont\na,1\nname,count\nb,2', /3 null .*second header/],
  ['name,count,price\na,1,200,\nb,1,2', /2 null This row has 4 cells/],
  [`name,count\n${','.repeat(5_000_000)}`, /over 4 MB/],
  ['name\n9.78014E+12', /rounded this number/],
  [workbook([['name'], [4111111111111111]]), /rounded this number/],
  [
    workbook([
      ['name', 'count'],
      ['a', { value: 1, rowSpan: 2 }],
      ['b', null],
    ]),
    /2 count .*merged/,
  ],
  ['{"results":[{"t":"a"}]}', /has no header/, { partial: true }],
  ['%PDF-1.7', /is a PDF/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel file/],
  [gzipSync(CLEAN), /is an archive/],
  ['<html><table>', /web page/],
  [zip({ 'content.xml': '' }), /OpenDocument/],
  [`${CLEAN}"C`, /4 null A quote opens .* cut short/],
  ['name\n"a\nb,"c"', /2 null .*after its closing quote/],
  [JSON.stringify(EXPECTED).slice(0, -1), /cut short/],
  ['{"name":"a"}\n\n{"name":', /3 null .*cut short/],
  [`{"name":${'['.repeat(100)}`, /nested too deeply/],
  [workbook(CELLS).then((bytes) => bytes.subarray(0, -50)), /damaged or cut short/],
  [Buffer.from('name\né€').subarray(0, -1), /cut short/],
  [Buffer.concat([Buffer.from('name\néé\n'), Buffer.of(0xe9, 0x61)]), /Line 3 .* is not UTF-8/],
  ['name,madeOn\na,13/01/2020\nb,01/13/2020', /two orders/],
  [
    'name,madeOn,count\na,2020,1.23457E+15\nb,2020-01-01 10:00,',
    /rounded this number.*Give a date that exists.*without a time/s,
  ],
  [handMade('<row r="9"><c t="e"><v>#N/A</v></c><c><f>A1</f></c></row>'), /9 name .*#N\/A.*9 madeOn .*no result/s],
  [CLEAN, /^400 .*at most 1 rows/, { maxRows: 1 }],
  [CLEAN, /^413 .*at most 20 bytes/, { maxBytes: 20 }],
  [handMade(' '.repeat(100_000)), /unpack to at most 50,000 bytes/, { maxUnpackedBytes: 50_000 }],
])('names the cause of the bad file %#, and stores nothing', async (file, cause, overrides = {}) => {
  expect(await read(await file, '', overrides)).toMatch(cause);
  expect(await read(await file, '', overrides)).toMatch(/^4\d\d 0 /);
});

it('reads a number in a column of text as its format shows it', async () => {
  const cells = [[{ value: 7, format: '000' }], [{ value: 0.15, format: '0%' }], [{ value: 1.1, format: '[h]:mm' }]];
  expect(await read(await workbook([['name'], ...cells]))).toEqual([
    { name: '007' },
    { name: '15%' },
    { name: '26:24:00' },
  ]);
});

it('counts a plain serial from the first day of its workbook', async () => {
  const file = await handMade('<row><c t="str"><v>a</v></c><c><v>43830</v></c></row>', '<x:workbookPr date1904="1"/>');
  expect(await read(file)).toEqual([{ name: 'a', madeOn: '2024-01-01' }]);
});

it('tells of what it has not read, and takes any spelling of a dry run', async () => {
  const rows: any[] = [];
  const app = serveTables(memory([{ model: Item, rows, fields }]), { model: Item, columns });
  expect((await app.upload('Stock\nname,\na,lost', '?dryRun[]=1')).body.notes).toEqual([
    expect.stringContaining('header is in row 2'),
    expect.stringContaining('has no header'),
  ]);
  expect(rows).toEqual([]);
});

it('does not take thousands for the stored fraction that looks like them', async () => {
  const rows = [{ id: 1, name: 'a', price: '1.234' }];
  const shared = { model: Item, columns: ['name', 'price'] };
  await serveTables(memory([{ model: Item, rows, fields }]), shared, { importKey: 'name' }).upload(
    'name;price\na;1.234',
    '?decimalMark=,',
  );
  expect(Number(rows[0]!.price)).toBe(1234);
});

it('refuses a workbook that unpacks to more than it says', async () => {
  const bytes = await handMade(' '.repeat(100_000));
  bytes.writeUInt32LE(100, bytes.lastIndexOf('PK\x01\x02') + 24);
  expect(await read(bytes)).toMatch(/damaged/);
});

it('says what it ignored and assumed, and what a request lacks', async () => {
  const app = serveTables(memory([{ model: Item, rows: [], fields }]), { model: Item, columns });
  expect((await app.upload(encode('name,colour\né,red', 'windows-1252'))).body).toMatchObject({
    ignoredColumns: ['colour'],
    notes: [expect.stringContaining('Windows-1252')],
  });
  expect(errorsOf(await app.post('/').field('other', 'x').expect(400))).toEqual([
    expect.stringContaining('the field "file"'),
  ]);
  expect(errorsOf(await app.upload(CLEAN, '?dateOrder=ydm').expect(400))).toEqual([
    'null null The option dateOrder must be dmy, mdy or ymd.',
  ]);
  await app.post('/').send({ name: 'a' }).expect(415);
  await serveTables(memory([]), { queryset: [{ id: 1 }], columns: ['id'] })
    .upload('id\n2', '?dryRun=1')
    .expect(500, /memory\(\)/);
});
