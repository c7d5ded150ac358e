import { Count, Max, Prefetch } from 'express-cbv';
import { ListAPIView, CursorPagination } from 'express-cbv/rest';
import { EntitySchema } from 'typeorm';
import { serializerOf, serve } from '../../rest/test/support/api';
import { engines, useConnection } from './support/engines';

const LEVELS = ['low', 'medium', 'high'];

describe.each(engines)('on %s', (engine) => {
  const lists = { postgres: { type: 'enum', array: true }, mysql: { type: 'set' }, sqlite: { type: 'simple-array' } };
  const Job = new EntitySchema<any>({
    name: 'Job',
    columns: {
      id: { type: 'int', primary: true },
      level: { type: engine === 'sqlite' ? 'simple-enum' : 'enum', enum: LEVELS, nullable: true },
      levels: { ...lists[engine], enum: engine === 'sqlite' ? undefined : LEVELS } as any,
      words: { type: 'simple-array' },
      note: { type: engine === 'mysql' ? 'mediumtext' : 'text', nullable: true },
      deletedAt: { type: Date, deleteDate: true, nullable: true },
    },
    relations: {
      parent: { type: 'many-to-one', target: 'Job', inverseSide: 'parts', nullable: true },
      parts: { type: 'one-to-many', target: 'Job', inverseSide: 'parent' },
    },
  });
  const connection = useConnection(engine, [Job]);
  const jobs = () => connection.database.objects(Job);
  const ids = async (lookups: object) => (await jobs().filter(lookups).toArray()).map(({ id }) => id);

  beforeAll(async () => {
    await jobs().create({
      id: 1,
      level: 'high',
      levels: ['low', 'high'],
      words: ['ab', 'c'],
      note: `${'e'.repeat(2e6)} Brontë`,
    });
    await jobs().create({ id: 2, level: null, levels: [], words: ['a'], parent: 1 });
    await jobs().create({ id: 3, level: 'low', levels: ['low'], words: ['A', 'b', 'c'], parent: 1 });
    await jobs().create({ id: 4, level: 'medium', levels: ['high'], words: [], parent: 1 });
    await jobs().create({ id: 5, level: 'medium', levels: ['high'], words: ['a'], parent: 1 });
    await jobs().filter({ pk: 5 }).delete();
  });

  it('finds the items of each kind of array', async () => {
    expect(await ids({ levels__contains: ['low', 'high'] })).toEqual([1]);
    expect(await ids({ levels__overlap: ['high', 'none'] })).toEqual([1, 4]);
    expect(await ids({ words__overlap: ['a', 'b', 'ab,c'] })).toEqual([2, 3]);
  });

  it('ignores accents in a long text', async () => {
    expect(await ids({ note__unaccent__icontains: 'bronte' })).toEqual([1]);
    expect(await ids({ note__unaccent__icontains: 'eex' })).toEqual([]);
  });

  it('leaves soft-deleted rows out of groups, subqueries and Prefetch', async () => {
    const groups = jobs()
      .values('parent')
      .annotate({ n: Count('pk'), last: Max('level') });
    expect(await groups.orderBy('last').toArray()).toEqual([
      { parent: null, n: 1, last: 'high' },
      { parent: 1, n: 3, last: 'medium' },
    ]);
    expect(await ids({ pk__in: jobs().orderBy('-id').slice(0, 1) })).toEqual([4]);
    const { parts } = await jobs()
      .include(Prefetch('parts', (rows) => rows.orderBy('-id').slice(0, 1)))
      .get({ pk: 1 });
    expect(parts).toMatchObject([{ id: 4 }]);
  });

  it('sorts an enum as it is declared, also by cursor and in groups', async () => {
    const serializerClass = serializerOf(['level']);
    const pagination = new CursorPagination({ pageSize: 2, ordering: '-level' });
    const queryset = jobs()
      .values('level')
      .annotate({ n: Count('pk') });
    const app = serve(
      (root) =>
        root
          .get('/', ListAPIView.asView({ model: Job, serializerClass, pagination }))
          .get('/groups', ListAPIView.asView({ queryset, serializerClass })),
      { database: connection.database, enumOrder: 'declared' },
    );
    const { results, next } = (await app.get('/')).body;
    const all = [...results, ...(await app.get(`/${new URL(next).search}`)).body.results];
    expect(all.map(({ level }) => level)).toEqual([null, 'high', 'medium', 'low']);
    await app.get('/groups').expect(200, all.toReversed());
  });
});
