// A table with a column of each type, the values that its rows start with, and what a person may type instead.
import { EntitySchema } from 'typeorm';

const id = { type: 'int', primary: true, generated: true } as const;
const optional = (type: any, more = {}) => ({ type, nullable: true, ...more });

export const Tag = new EntitySchema<any>({ name: 'Tag', columns: { id, name: { type: 'text' } } });

export const Box = new EntitySchema<any>({
  name: 'Box',
  columns: { id, title: { type: 'varchar', length: 20 } },
  relations: { things: { type: 'one-to-many', target: 'Thing', inverseSide: 'box' } },
});

export const Thing = new EntitySchema<any>({
  name: 'Thing',
  columns: {
    ...{ id, title: { type: 'varchar', length: 20 } },
    ...{ short: optional('varchar', { length: 40 }), long: optional('text') },
    ...{ integer: optional('int'), bigint: optional('bigint'), float: optional('float') },
    ...{ decimal: optional('decimal', { precision: 8, scale: 2 }) },
    ...{ flag: { type: 'boolean', default: false }, maybe: optional('boolean') },
    ...{ date: optional('date'), time: optional('time'), instant: optional('datetime') },
    ...{ uuid: optional('uuid'), binary: optional('blob'), json: optional('simple-json') },
    ...{ choice: optional('simple-enum', { enum: ['a', 'b'] }) },
    ...{ list: optional('simple-json'), ticks: optional('simple-json') },
  },
  relations: {
    box: { type: 'many-to-one', target: 'Box', inverseSide: 'things' },
    one: { type: 'many-to-one', target: 'Tag' },
    many: { type: 'many-to-many', target: 'Tag', joinTable: true },
  },
});

/** Text for each kind of input. */
export const TEXTS: Record<string, [old: string, typed: string]> = {
  text: ['old', 'new'],
  ...{ number: ['1.5', '7'], range: ['3', '7'], color: ['#FF0000', '#00ff00'] },
  ...{ date: ['2020-01-02', '2021-03-04'], time: ['09:00:00', '10:30'] },
  ...{ month: ['2020-01', '2021-03'], week: ['2020-W01', '2021-W05'] },
  'datetime-local': ['2020-01-02T09:00', '2021-03-04T10:30'],
  ...{ email: ['old@example.com', 'new@example.com'], url: ['https://example.com/old', 'https://example.com/new'] },
};

interface Kind {
  readonly item?: object;
  readonly usual: unknown;
  readonly awkward: unknown;
  /** What a person may enter, each with what is then stored. The first that the control takes is used. */
  readonly entries: readonly (readonly [texts: readonly string[], stored: unknown])[];
}

const kind = (
  usual: unknown,
  awkward: unknown,
  typed: string | string[],
  stored: unknown = typed,
  item = {},
): Kind => ({
  ...{ usual, awkward, item },
  entries: [[[typed].flat(), stored]],
});

const UUID = '0b8e7c1e-5d0a-4c57-9a55-3f1f6f1c2a1';
const ANY_TEXT = Object.values(TEXTS).map(([, typed]) => [[typed], typed] as const);

/** The tags have the ids 1, 2 and 3. */
export const KINDS: Record<string, Kind> = {
  short: { usual: 'old', awkward: ' "<a>" & ', entries: ANY_TEXT },
  long: { usual: 'one line', awkward: '\ntwo\r\nlines\n', entries: [[['a\nb'], 'a\nb'], ...ANY_TEXT] },
  integer: kind(3, -2147483648, '7', 7),
  bigint: kind('3', '9007199254740991', '7'),
  float: kind(1.5, 1e-7, '7', 7),
  decimal: kind('1.50', '-999999.99', '7', '7.00'),
  flag: {
    usual: true,
    awkward: false,
    entries: [
      [['true'], true],
      [[], false],
    ],
  },
  maybe: {
    usual: true,
    awkward: false,
    entries: [
      [['true'], true],
      [['false'], false],
      [[], false],
    ],
  },
  date: kind('2020-01-02', '1000-01-01', '2021-03-04'),
  time: kind('09:00:00', '23:59:59.123456', '10:30', '10:30:00'),
  instant: kind(new Date('2020-01-02T09:00Z'), new Date(1234), '2021-03-04T10:30', new Date('2021-03-04T10:30Z')),
  uuid: kind(`${UUID}0`, `${UUID}1`, `${UUID}2`),
  binary: kind(Buffer.from('old'), Buffer.from([0, 255]), 'bmV3', Buffer.from('new')),
  json: kind({ a: [1] }, 'text', '[2]', [2]),
  choice: kind('a', 'a', 'b'),
  list: kind(['x', 'y'], ['', 'two\nlines', ' z', 'z'], ['y', 'x'], ['y', 'x'], {
    type: 'list',
    child: { type: 'text' },
  }),
  ticks: kind(['x'], ['z', 'x', 'x', 'gone'], ['x', 'y'], ['x', 'y'], { type: 'list', choices: ['x', 'y', 'z'] }),
  one: kind(1, 3, '2', 2),
  many: kind([1], [1, 3], ['1', '2'], [1, 2]),
};
