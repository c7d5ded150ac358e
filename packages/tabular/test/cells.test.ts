// Cells are read as a spreadsheet shows them.
import { memory } from 'express-cbv';
import { encode } from 'iconv-lite';
import { columns, fields, importStock, Item, sheet } from './support/stock';
import { serveTables } from './support/tables';

const inSheet = (column: string, cell: any) =>
  importStock(
    sheet([
      ['name', column],
      ['a', cell],
    ]),
    column,
  );
const inCsv = (column: string, ...cells: string[]) =>
  importStock(`name,${column}\n${cells.map((cell) => `a,"${cell.replaceAll('"', '""')}"`).join('\n')}`, column);

it.each([
  [21341234, '00000\\-0000', '02134-1234'],
  [42, '"SKU-"0000', 'SKU-0042'],
  [1.1, 'id 2', '1.10'],
  [5551234567, '[<=9999999]###-####;(###) ###-####', '(555) 123-4567'],
  [-1234.5, 'id 39', '(1,234.50)'],
  [1234.5, '#,##0.00 [$€-407]', '1,234.50 €'],
  [0, 'id 43', '-'],
  [0.5, '# ?/?', '1/2'],
  [12345, '0.0E+00', '1.2E+04'],
  [123456789012, 'General', '123456789012'],
  [7, ';;;', '7'],
  [43915, 'dd.mm.yyyy', '25.03.2020'],
  [43915, '[$-407]d/\\ mmmm\\ yyyy', '25. März 2020'],
  [43915, '[$-C0A]d" de "mmmm', '25 de marzo'],
  [7, '0.##', '7'],
  ['x', '@@@', 'x'],
  [43915, 'id 14', '2020-03-25'],
  [0.5625, 'h:mm AM/PM', '1:30 PM'],
  ['7b', '"Gate "@', 'Gate 7b'],
])('reads %p in the format %s as the text %s', async (value, format, shown) => {
  expect((await inSheet('code', { value, format })).stored).toBe(shown);
});

it('compares a formatted number with the stored text as it is shown', async () => {
  const rows = [{ id: 1, name: 'a', code: '42' }];
  const app = serveTables(memory([{ model: Item, rows, fields }]), { model: Item, columns }, { importKey: 'name' });
  await app.upload(
    await sheet([
      ['name', 'code'],
      ['a', { value: 42, format: '"SKU-"0000' }],
    ]),
  );
  expect(rows[0]!.code).toBe('SKU-0042');
});

it('finds a stored key that the file shows with separators of thousands', async () => {
  const rows = [{ id: 1, name: 'a', code: '12345' }];
  const app = serveTables(memory([{ model: Item, rows, fields }]), { model: Item, columns }, { importKey: 'code' });
  await app.upload(
    await sheet([
      ['name', 'code'],
      ['b', { value: 12345, format: '#,##0' }],
    ]),
  );
  expect(rows).toEqual([{ id: 1, name: 'b', code: '12345' }]);
});

it('allows one currency in a column, however it is written', async () => {
  expect((await inCsv('price', '5 €', 'EUR 6')).stored).toBe('5.00|6.00');
  const cells = ['#,##0.00 [$€-407]', '"£"0.00'].map((format) => ['a', { value: 5, format }]);
  expect((await importStock(sheet([['name', 'price'], ...cells]))).errors).toMatch(/^3 price .* in € and in £/);
});

it('reads inline strings once, and line ends once', async () => {
  expect((await inSheet('code', { xml: '<v>Bolt</v><is><t>Bolt</t></is>' })).stored).toBe('Bolt');
  expect((await inSheet('code', { xml: '<is><t>a_x000D_\r\nb\r\n\r\nc</t></is>' })).stored).toBe('a\nb\n\nc');
  expect((await inCsv('code', 'a\r\r\nb')).stored).toBe('a\nb');
});

it('unwraps the formula that keeps leading zeros, unless it is escaped', async () => {
  expect((await importStock('name\n="007"\n"=""008"""\n"\'=""009"""')).stored).toBe('007|008|="009"');
});

it.each<[string, object, string]>([
  ['price', { value: 1.1 * 3, formula: '1.1*3' }, '3.30'],
  ['price', { value: 100.1 - 100, formula: 'A-B' }, '0.10'],
  ['price', { value: 1e9 + 0.1 - 1e9 }, '0.10'],
  ['price', { value: 0.1 + 0.2 - 0.3 }, '0.00'],
  ['price', { value: 100 - 100.1 }, '-0.10'],
  ['qty', { value: 4.35 * 100 }, '435'],
  ['weight', { value: 0.1 + 0.2, formula: 'A+B' }, '0.3'],
  ['weight', { value: 1 / 3, formula: '1/3' }, String(1 / 3)],
  ['code', { value: 100.1 - 100, formula: 'A-B' }, '0.1'],
])('removes floating-point noise in %s from %p', async (column, cell, stored) => {
  expect(await inSheet(column, cell)).toEqual({ stored, notes: '', errors: '' });
});

it('removes that noise from CSV and JSON too, but rounds nothing that was typed', async () => {
  expect((await inCsv('price', '0.30000000000000004')).stored).toBe('0.30');
  expect((await importStock('[{"name":"a","price":3.3000000000000003}]', 'price')).stored).toBe('3.30');
  expect((await inCsv('price', '0.100000001')).errors).toMatch(/at most 2 decimal places/);
});

it('rounds a value only if the cell shows as many decimals as the column holds', async () => {
  expect(await inSheet('price', { value: 1.005, format: '0.00' })).toMatchObject({
    stored: '1.01',
    notes: expect.stringMatching(/price.*rounded/),
  });
  for (const format of ['General', '0', '0.000'])
    expect((await inSheet('price', { value: 23.7881, format })).errors).toMatch(/at most 2 decimal places/);
});

it.each([
  ['price', '$1,234.50', '1234.50', /currency \$/],
  ['price', '-$5', '-5.00', /currency/],
  ['price', '$ (5.25)', '-5.25', /\(5\) is read as negative/],
  ['price', '($5.25)', '-5.25', /negative/],
  ['price', '1.234,50\u00a0€', '1234.50', /currency €/],
  ['price', "CHF 1'200.–", '1200.00', /currency CHF/],
  ['price', 'kr 12,-', '12.00', /currency kr/],
  ['price', 'R$ 7,5', '7.50', /currency R\$/],
  ['price', '12.50-', '-12.50', /5- is read as negative/],
  ['price', ' $-   ', '0.00', /dash is read as 0/],
  ['qty', '—', '0', /dash/],
  ['rate', '1.250', '1.2500', /"1.250" is read as 1.25/],
  ['rate', '15%', '0.1500', /15% is 0.15/],
  ['rate', '(7,25 %)', '-0.0725', /percentage/],
  ['weight', '0.7%', '0.007', /percentage/],
])('reads the %s %p as %s, and says so', async (column, cell, stored, note) => {
  expect(await inCsv(column, cell)).toEqual({ stored, notes: expect.stringMatching(note), errors: '' });
});

it.each([
  ['price', ['5 kg'], /no unit/],
  ['price', ['5 PCS'], /no unit/],
  ['price', ['50¢'], /no unit/],
  ['price', ['$1.5M'], /no unit/],
  ['price', ['(-5)'], /no unit/],
  ['price', ['$5', '5 €'], /^3 price .* in \$ and in €/],
  ['price', ['1.200 €'], /option decimalMark/],
  ['rate', ['19%', '7'], /^3 rate .*Add a percent sign/],
  ['qty', ['100%'], /no percent sign/],
  ['status', ['A-'], /Give one of/],
  ['priority', ['Medium'], /^2 priority/],
])('refuses the %s %p', async (column, cells, error) => {
  expect(await inCsv(column, ...cells)).toMatchObject({ stored: '', errors: expect.stringMatching(error) });
});

it('reads a choice by its label', async () => {
  expect((await inCsv('status', 'On hold', 'Back order', 'SOLD-OUT', 'a+')).stored).toBe('on_hold|backOrder|x|A+');
  expect((await inCsv('priority', 'low', 'Very high', '1')).stored).toBe('1|2|1');
});

it.each([
  ...['Café', 'Köln', 'Müller', 'España', 'García', 'López', 'Perú', 'école', 'Ärger'].map((word) => [
    word,
    'macintosh',
  ]),
  ...['Café', 'Köln', 'Müller', 'Straße', 'María'].map((word) => [word, 'cp850']),
  ...['Počet', 'město', 'Gdańsk', 'Győr', 'Petrović', 'Jiří', 'Częstochowa'].map((word) => [word, 'windows-1250']),
  ['Kaş', 'windows-1254'],
  ['Αθήνα', 'windows-1253'],
])('refuses %s in %s, and shows that encoding', async (word, encoding) => {
  const file = encode(`name\n${word}`, encoding);
  expect((await importStock(file)).errors).toContain(`${encoding} "${word}"`);
  expect((await importStock(file, 'name', `?encoding=${encoding}`)).stored).toBe(word);
});

it.each([
  ...['Rohr 10 cm³', '2 m² à 5 €', 'Ø 12 ± 0,5', '“Quoted” – it’s north–south', 'l’été d’Amélie', 'Škoda', 'cœur'],
  ...[
    'São João',
    'Bjørn Søgaard på Færøerne',
    'Größe MÜLLER',
    '¿Qué año?',
    'Nº 5, 1ª',
    'Acme® µm 20°C',
    'Crème brûlée',
    'perché più',
  ],
])('reads %s as Windows-1252', async (text) => {
  expect((await importStock(encode(`name\n"${text}"`, 'windows-1252'))).stored).toBe(text);
});
