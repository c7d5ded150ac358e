// The rows that people put around their data.
import fc from 'fast-check';
import { memory } from 'express-cbv';
import { ImportView } from 'express-cbv/tabular';
import { columns, fields, importStock, Item, sheet } from './support/stock';
import { serveTables } from './support/tables';

type File = string | Promise<Buffer>;
const HEADER = ['name', 'qty', 'price'];
const [BOLT, NUT] = [
  ['Bolt', 2, 1.5],
  ['Nut', 3, 2.25],
];
const STOCK = 'name,qty,price\nBolt,2,1.50\nNut,3,2.25\n';

it.each<[string, File, RegExp]>([
  ['a total', `${STOCK}Total,5,`, /^Row 4 is a total/],
  ['a total after a gap, with a colon', `${STOCK}\nGRAND TOTAL:,5,$3.75`, /^Row 5 is a total/m],
  ['a German total', 'name;price\nBolt;1.200,50\nNut;0,25\nGesamtsumme;1.200,75 €', /Row 4 is a total/],
  ['a total with more words', `${STOCK}Total des articles,5,3.75`, /Row 4 is a total/],
  ['a total with no label', `${STOCK},5,3.75`, /Row 4 is a total/],
  ['a total that counts the rows', `${STOCK}Total,2,`, /Row 4 is a total/],
  ['a total above the rows', 'name,qty\nTotal,5\nBolt,2\nNut,3', /Row 2 is a total/],
  ['a label and a sum in ignored columns', 'no,name,line\n1,Bolt,10\n2,Nut,5\nSumme,,15', /Row 4 is a total/],
  ['a total that counts in words', 'name,code\nBolt,a\nNut,b\nTotal,2 parts', /Row 4 is a total/],
  ['an amount due', `${STOCK}Net à payer,,3.75`, /Row 4 is a total/],
  ['named subtotals of one row', 'name,qty\nBolt,2\nSubtotal A,2\nNut,3\nSubtotal B,3', /Rows 3, 5 are totals/],
  ['a short total row', `${STOCK}Total,5`, /Row 4 is a total/],
  ['a total that repeats a unit', 'name,code,qty\nBolt,pcs,2\nNut,pcs,3\nTotal,pcs,5', /Row 4 is a total/],
  [
    'sections with subtotals',
    'name,qty\nSteel,\nBolt,2\nTotal Steel,2\nBrass,\nNut,3\nBrass total,3\nTotal,5',
    /Rows 2, 5 are headings.*\nRows 4, 7, 8 are totals/,
  ],
  ['a sum formula', sheet([HEADER, BOLT, NUT, ['Yhteensä', { value: 9, formula: 'SUM(B2:B3)' }]]), /Row 4 is a total/],
  ['a merged heading', sheet([HEADER, ['Steel'], BOLT, NUT], ['A2:C2']), /Row 2 is a heading/],
  ['a bold heading', sheet([HEADER, BOLT, { cells: ['Brass'], bold: true }, NUT]), /Row 3 is a heading/],
  ['a heading with a colon', STOCK.replace('Nut', 'Brass:,,\nNut'), /Row 3 is a heading/],
  ['footnotes', `${STOCK}* without tax,,\nSource: our stock,,`, /Rows 4, 5 are headings or notes/],
  ['a sentence below a gap', `${STOCK}\nPrices may change at any time.`, /Row 5 is a heading or a note/],
  ['a note merged over two rows', sheet([HEADER, BOLT, NUT, ['Ask us']], ['A4:C5']), /Row 4 is a heading/],
  ['a form above the header', `Name:,Ann\nDept:,Sales\n\n${STOCK}`, /header is in row 4/],
  ['a form that has as many columns', 'Name:,Ann\nname\nBolt\nNut', /header is in row 2/],
  ['a header of two rows', sheet([['name', 'Figures'], [null, 'qty', 'price'], BOLT, NUT], ['A1:A2']), /Rows 1 and 2/],
  ['a row of units', 'name,qty,price\n,(pcs),[EUR]\nBolt,2,1\nNut,3,1', /Rows 1 and 2 are read as one header/],
  ['a hidden row', sheet([HEADER, BOLT, { cells: NUT, hidden: true }]), /Row 3 is hidden/],
  ['JSON under a key', '{"count":2,"links":[{"rel":"x"}],"results":[{"name":"Bolt"},{"name":"Nut"}]}', /"results"/],
  ['JSON under two keys', '{"name":"a]","data":{"rows":[{"name":"Bolt","qty":1},{"name":"Nut"}]}}', /"data.rows"/],
])('reads the data around %s, and tells what it did', async (_name, file, note) => {
  expect(await importStock(file)).toEqual({ stored: 'Bolt|Nut', notes: expect.stringMatching(note), errors: '' });
});

it('joins the two rows of a header', async () => {
  const file = 'name,Net,,Stock\n,weight,price,qty\nBolt,1,2.5,3';
  expect((await importStock(file, 'netPrice')).stored).toBe('2.5');
  expect((await importStock(file, 'qty')).stored).toBe('3');
});

it.each<[File, string]>([
  ['name,qty\nAlien,2\nHeat,3\nTotal Recall,4', 'Alien|Heat|Total Recall'],
  ['name,qty\nAlien,1\nTotal Recall,1', 'Alien|Total Recall'],
  ['name,qty\nShell,2\nTotal,7\nEni,3', 'Shell|Total|Eni'],
  ['name,code,qty\nShell,S,2\nEni,E,3\nTotal,T,5', 'Shell|Eni|Total'],
  ['name,qty\nBolt,2\nNut,3\nTotality,5', 'Bolt|Nut|Totality'],
  ['name\nShell\nTotal', 'Shell|Total'],
  ['name,qty\nBolt,2\nVAT,3\nNut,9', 'Bolt|VAT|Nut'],
  [
    'name,qty\n#Girlboss,\nHeat,3\nUp,4\n*NSYNC,\nPrinted Circuit Boards,',
    '#Girlboss|Heat|Up|*NSYNC|Printed Circuit Boards',
  ],
  ['{"name":"Kit","parts":[{"name":"Bolt","qty":1}]}', 'Kit'],
  ['name,qty\nBolt,2\nWasher,\nNut,3\nPin,', 'Bolt|Washer|Nut|Pin'],
  ['name,qty\nBolt,2\n\nNut,3\n\nPin,', 'Bolt|Nut|Pin'],
  ['name,kind\nBolt,price', 'Bolt'],
  [sheet([HEADER, BOLT, ['Nut', 3, { value: 5, formula: 'SUM(B2:B3)' }]]), 'Bolt|Nut'],
  ['{"name":"Kit","qty":1,"parts":[{"name":"Bolt"}]}', 'Kit'],
])('keeps the rows of file %#, which only look like something else', async (file, stored) => {
  expect(await importStock(file)).toMatchObject({ stored, errors: '' });
});

it.each([
  ['name,qty\nShell,2\nEni,3\nTotal,9', '4', 'Shell|Eni', 'Shell|Eni|Total'],
  ['name,qty\nAlien,2\nHeat,3\nTotal Recall,5', '4', 'Alien|Heat', 'Alien|Heat|Total Recall'],
  ['name,qty\nAnn,25\nSuma,25\nCy,25', '3', 'Ann|Cy', 'Ann|Suma|Cy'],
  ['name,qty,price\nA,1,5\nB,1,5\nTotal Recall,2,10\nC,1,5', '4', 'A|B|C', 'A|B|Total Recall|C'],
  [`${STOCK}Total due,,4.46`, '4', 'Bolt|Nut', 'Bolt|Nut|Total due'],
  ['name,qty\nA,10\nB,20\nSubtotal,30\nVAT,6', '5', 'A|B', 'A|B|VAT'],
  ['name,qty\nA,101\nB,202\nC,304\nYhteensä,607', '5', 'A|B|C', 'A|B|C|Yhteensä'],
  ['name,code\nA,a\n\nContact:,the office', '4', 'A', 'A|Contact:'],
  ['name,qty\nBolt,2\nSubtotal,9\nNut,3', '3', 'Bolt|Nut', 'Bolt|Subtotal|Nut'],
  ['no,name,qty\n1,Bolt,2\n2,Brass:,\n3,Nut,3', '3', 'Bolt|Nut', 'Bolt|Brass:|Nut'],
  ['name,qty\nBolt,2\n\nBrass,\nNut,3', '4', 'Bolt|Nut', 'Bolt|Brass|Nut'],
  ['name,qty,price\nSteel,,\nBolt,2,1\nBrass,,\nNut,3,1', '2,4', 'Bolt|Nut', 'Steel|Bolt|Brass|Nut'],
])('refuses file %#, and names the row and the options that settle it', async (file, rows, without, whole) => {
  const [row] = rows.split(',');
  expect(await importStock(file)).toMatchObject({
    stored: '',
    errors: expect.stringMatching(
      new RegExp(`^${row} null This row may be .*skipRows to ${row} .*keepRows to ${row} `),
    ),
  });
  expect((await importStock(file, 'name', `?skipRows=${rows}`)).stored).toBe(without);
  expect((await importStock(file, 'name', `?keepRows=${rows}`)).stored).toBe(whole);
});

it('names the option for a block above the header, and for JSON with two lists', async () => {
  const file = `Name,Ann\nDept,Sales\n\n${STOCK}`;
  expect((await importStock(file)).errors).toContain('skipRows to 1-3');
  expect((await importStock(file, 'name', '?skipRows=1-3')).stored).toBe('Bolt|Nut');
  expect((await importStock('name,code\nA,a\n\ncode,name\nb,B')).errors).toMatch(/^4 null .*second header/);
  const json = '{"old":[{"name":"Bolt"}],"new":[{"name":"Nut"}]}';
  expect((await importStock(json)).errors).toContain('option sheet to their key: "old", "new"');
  expect((await importStock(json, 'name', '?sheet=new')).stored).toBe('Nut');
  expect((await importStock(json, 'name', '?skipRows=x')).errors).toContain('skipRows must list rows');
});

it('keeps a total whose key is stored, or when guessing is off, and shows every row to readRows', async () => {
  const [rows, seen] = [[{ id: 1, name: 'Total', qty: 1 }], new Set()];
  class Watched extends ImportView {
    override async *readRows(file: any) {
      for await (const row of super.readRows(file)) {
        seen.add(row.cells.name);
        yield { ...row };
      }
    }
  }
  const shared = { model: Item, columns };
  const app = serveTables(memory([{ model: Item, rows, fields }]), shared, { importKey: 'name' }, Watched);
  await app.upload(`${STOCK}Total,5,\n* Note,,`).expect(200);
  expect(rows.map(({ name, qty }) => `${name} ${qty}`)).toEqual(['Total 5', 'Bolt 2', 'Nut 3']);
  expect([...seen]).toEqual(['Bolt', 'Nut', 'Total', '* Note']);
  const more = { readingOptions: { keepRows: 'all' } };
  expect((await importStock(`${STOCK}Total,5,`, 'name', '', more)).stored).toBe('Bolt|Nut|Total');
});

it('finds the subtotals of any sections', async () => {
  const sections = fc.array(fc.array(fc.integer({ min: 1, max: 99_999 }), { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 4,
  });
  const labels = fc.constantFrom('Subtotal', 'Sous-total', 'Zwischensumme', 'Totaal', 'Delsumma', 'I alt');
  for (const [groups, label] of fc.sample(fc.tuple(sections, labels), { seed: 21, numRuns: 25 })) {
    const line = (name: string, cents: number[]) => `${name},${(cents.reduce((a, b) => a + b) / 100).toFixed(2)}`;
    const lines = groups.flatMap((group) => [...group.map((cents) => line('x', [cents])), line(label, group)]);
    const { stored } = await importStock(['name,price', ...lines, line('Total', groups.flat())].join('\n'), 'price');
    expect(stored).toBe(groups.flatMap((group) => group.map((cents) => (cents / 100).toFixed(2))).join('|'));
  }
});
