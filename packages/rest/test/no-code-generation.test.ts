import { execFileSync } from 'node:child_process';

const SCRIPT = `
  const { DataSource, EntitySchema } = require('typeorm');
  const { computed, ModelSerializer } = require('express-cbv/rest');
  const name = 'it"s\\\\';
  const Note = new EntitySchema({ name: 'Note', columns: { id: { type: Number, primary: true }, text: { type: String } } });
  class Shown extends ModelSerializer {
    model = Note;
    fields = ['id', { [name]: computed(async ({ id }) => id + 1) }, 'text'];
  }
  const options = { type: 'better-sqlite3', database: ':memory:', entities: [Note], synchronize: true };
  new DataSource(options).initialize().then(async (dataSource) => {
    const database = require('express-cbv/typeorm').typeorm(dataSource);
    await database.objects(Note).create({ id: 1, text: 'a' });
    console.log(JSON.stringify(await new Shown(await database.objects(Note).get(), { context: { database } }).data));
  });`;

it.each([[[]], [['--disallow-code-generation-from-strings']]])('reads and writes a row with the flags %j', (flags) => {
  const printed = execFileSync(process.execPath, [...flags, '-e', SCRIPT], { cwd: __dirname, encoding: 'utf8' });
  expect(printed.trim()).toBe(JSON.stringify({ id: 1, 'it"s\\': 2, text: 'a' }));
});
