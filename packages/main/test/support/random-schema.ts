// Makes a schema that has each shape of key and relation, with random types.
import type { Engine } from '../../../typeorm/test/support/engines';
import { isAvailable, type ColumnType, type Orm } from './column-types';
import type { Random } from './random';
import type { Schema, Table } from './schema';

const KEY_TYPES: ColumnType[] = ['integer', 'code', 'bigint', 'uuid', 'date', 'instant'];
const PART_TYPES: ColumnType[] = [...KEY_TYPES, 'code'];
const RARE_KEY_TYPES: ColumnType[] = ['decimal', 'char', 'citext', 'shortBinary', 'boolean', 'time'];

// prettier-ignore
const VALUE_TYPES: ColumnType[] = [
  'integer', 'bigint', 'decimal', 'float', 'boolean', 'varchar', 'varchar', 'text', 'text', 'char', 'uuid', 'date', 'time', 'microInstant',
  'timestamp', 'json', 'json', 'binary', 'textArray', 'integerArray', 'interval', 'range', 'tsvector', 'citext', 'domain',
];

type Columns = Record<string, ColumnType | `${ColumnType}?`>;

interface Shape {
  /** The columns of the key that are not part of a foreign key. */
  readonly own?: Columns;
  /** The relations, each to a table. Their columns are part of the key if `inKey` is set. */
  readonly to?: Record<string, { target: string; inKey?: boolean; nullable?: boolean }>;
}

/** A column whose type is not available becomes text, so that the same seed gives the same shapes everywhere. */
export function randomSchema(random: Random, orm: Orm, engine: Engine): Schema {
  const schema: Record<string, Table> = {};
  const available = (type: ColumnType) => isAvailable(type, orm, engine);
  const part = () => random.deal(PART_TYPES);

  function valueColumns(count: number): Columns {
    const columns = Array.from({ length: count }, (_, index) => {
      const type = random.deal(VALUE_TYPES);
      return [`${type}${index}`, `${available(type) ? type : 'varchar'}${random.oneIn(3) ? '' : '?'}`];
    });
    return Object.fromEntries(columns);
  }

  function add(name: string, { own = {}, to = {} }: Shape): void {
    const [keyColumns, others, relations]: [Columns, Columns, any] = [{}, {}, {}];
    for (const [relation, { target, inKey, nullable }] of Object.entries(to)) {
      const { key, columns: types } = schema[target] ?? { key: Object.keys(own), columns: own };
      // Each table of a tenant has one `tenant` column, which all of its foreign keys share.
      const columns = key.map((column) => (column === 'tenant' && own.tenant ? column : `${relation}_${column}`));
      for (const [index, column] of columns.entries()) {
        const type = types[key[index]!]!.replace('serial', 'integer') as ColumnType;
        if (!own[column]) (inKey ? keyColumns : others)[column] = nullable ? `${type}?` : type;
      }
      const onDelete = target !== name && random.oneIn(2) ? 'cascade' : undefined;
      relations[relation] = { columns, target, inverse: `${name}_${relation}`, onDelete };
    }
    const stamps: Columns = random.oneIn(4) ? {} : { version: 'version', updatedAt: 'updatedAt' };
    const key = { ...keyColumns, ...own };
    schema[name] = { columns: { ...key, ...others, ...valueColumns(4), ...stamps }, key: Object.keys(key), relations };
  }

  for (const type of KEY_TYPES) add(`by_${type}`, { own: { [random.pick(['id', 'ref'])]: type } });
  const rare = random.pick(RARE_KEY_TYPES);
  // Prisma's own client cannot follow a relation whose key is a time.
  const isUsable = available(rare) && !(orm === 'prisma' && rare === 'time');
  add('by_rare', { own: { id: isUsable ? rare : 'code' } });
  const simple = Object.keys(schema);
  add('pair', { own: { a: 'code', b: part() } });
  add('triple', { own: { a: part(), id: part(), c: part() } });
  const composite = ['pair', 'triple'];
  const any = () => (random.oneIn(2) ? random.deal(simple) : random.deal(composite));

  add('child', {
    own: { id: 'serial' },
    to: {
      first: { target: random.deal(simple), nullable: random.oneIn(2) },
      second: { target: random.deal(composite), nullable: random.oneIn(2) },
      third: { target: 'by_code', nullable: true },
      fourth: { target: 'by_rare', nullable: true },
    },
  });
  add('extension', { to: { base: { target: any(), inKey: true } } });
  add('line', { own: { number: part() }, to: { head: { target: any(), inKey: true } } });
  add('link', { to: { from: { target: random.deal(simple), inKey: true }, to: { target: any(), inKey: true } } });
  add('node', {
    own: random.oneIn(2) ? { id: part() } : { a: part(), b: part() },
    to: { parent: { target: 'node', nullable: true } },
  });

  // As in a table that is partitioned by time. No table refers to it, because a `Date` cannot hold such a key.
  add('event', { own: { at: 'microInstant', id: part() } });

  const tenant = part();
  add('project', { own: { tenant, id: part() } });
  add('member', { own: { tenant, id: part() } });
  add('task', {
    own: { tenant, id: part() },
    to: { project: { target: 'project' }, assignee: { target: 'member', nullable: true } },
  });

  schema.log = { columns: valueColumns(4), key: [] };
  const viewOf = random.pick(simple);
  const shown = Object.entries(schema[viewOf]!.columns).filter(([name]) => !['version', 'updatedAt'].includes(name));
  schema.report = { columns: Object.fromEntries(shown), key: [], viewOf };
  return schema;
}
