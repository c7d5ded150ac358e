import { EntitySchema, type DataSource } from 'typeorm';
import { memory, QuerySet, type Database } from 'express-cbv';
import { useConnection, type Engine } from '../../../typeorm/test/support/engines';

export class Note {
  id!: number;
  owner!: string;
  text!: string;
  day!: string;
  hits!: number;
}

const NoteSchema = new EntitySchema<Note>({
  name: 'Note',
  target: Note,
  columns: {
    id: { type: 'int', primary: true, generated: true },
    owner: { type: 'varchar' },
    text: { type: 'varchar' },
    day: { type: 'date', default: '2020-01-01' },
    hits: { type: 'int', default: 0 },
  },
});

export const ME = { id: 'me' };
export const OTHER = { id: 'other' };

/** Every value of the other user's that could show in a reply has `secret` or `1999-` in it. */
const ROWS = [
  { owner: ME.id, text: 'mine', day: '2020-01-01', hits: 0 },
  { owner: OTHER.id, text: 'secret', day: '2020-01-01', hits: 0 },
  { owner: OTHER.id, text: 'old secret', day: '1999-01-01', hits: 0 },
];

/** A place where notes are stored, and the settings with which a view and `configure` find them. */
export interface Store {
  readonly all: QuerySet<any>;
  readonly viewSettings: object;
  readonly database: Database | undefined;
  /** Puts the three notes back, and returns them. */
  reset(): Promise<{ mine: number; theirs: number }>;
  /** The rows of everyone but `ME`, as they are stored. */
  others(): Promise<unknown>;
}

export type StoreName = Engine | 'another database' | 'no configured database' | 'memory' | 'plain array';

/** Call it in a `describe`. */
export function useStore(name: StoreName): Store {
  const array: any[] = [];
  const isArray = name === 'memory' || name === 'plain array';
  const isSql = name === 'postgres' || name === 'mysql';
  const connection = isArray ? undefined : useConnection(isSql ? name : 'sqlite', [NoteSchema]);
  const configured = name === 'another database' ? useConnection('sqlite', [NoteSchema]) : connection;
  const inMemory = memory([{ model: Note, rows: array }]);
  const isModel = isSql || name === 'sqlite' || name === 'memory';
  return {
    get all() {
      return name === 'plain array' ? QuerySet.from(array) : (connection?.database ?? inMemory).objects(Note);
    },
    get viewSettings() {
      return isModel ? { model: Note } : { queryset: this.all };
    },
    get database() {
      return name === 'memory' ? inMemory : name === 'no configured database' ? undefined : configured?.database;
    },
    async reset() {
      const ids = connection ? await refill(connection.dataSource) : ROWS.map((_row, index) => index + 1);
      const make = (row: object, index: number) =>
        Object.assign(name === 'memory' ? new Note() : {}, { id: index + 1 }, row);
      array.splice(0, array.length, ...ROWS.map(make));
      return { mine: ids[0]!, theirs: ids[1]! };
    },
    async others() {
      return JSON.parse(JSON.stringify(await this.all.exclude({ owner: ME.id }).toArray()));
    },
  };
}

async function refill(dataSource: DataSource): Promise<number[]> {
  await dataSource.query('DELETE FROM note');
  const saved = await dataSource.getRepository(Note).save(ROWS.map((row) => ({ ...row })));
  return saved.map(({ id }) => id);
}
