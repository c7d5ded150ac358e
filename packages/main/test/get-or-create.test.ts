import { memory, MultipleObjectsReturned, ValidationError } from 'express-cbv';
import { APIView } from 'express-cbv/rest';
import { ormsAndEngines } from './support/open-schema';
import { ONE, useTeams } from './support/tenants/teams';

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  const teams = useTeams(orm, engine);
  const { column, objects } = teams;

  it('getOrCreate finds a row, or creates it from its plain lookups and its defaults', async () => {
    const projects = objects('project');
    expect(await projects.getOrCreate({ name: 'Apollo' }, { teamId: 9 })).toMatchObject([{ id: 1, teamId: 1 }, false]);
    const atlas = () => projects.getOrCreate({ name__iexact: 'ATLAS', teamId: 3 }, { name: 'Atlas' });
    expect([await atlas(), await atlas()]).toMatchObject(
      [true, false].map((isNew) => [{ name: 'Atlas', teamId: 3 }, isNew]),
    );
    expect(await projects.getOrCreate({ pk: 500 }, { name: 'Aster', teamId: 1 })).toMatchObject([{ id: 500 }, true]);
  });

  it('getOrCreate fails for several matches, and for a clash with a row that does not match', async () => {
    await expect(objects('task').getOrCreate({ project: 1 })).rejects.toThrow(MultipleObjectsReturned);
    await expect(objects('project').getOrCreate({ teamId: 3 }, { name: 'Apollo' })).rejects.toThrow(ValidationError);
    await expect(objects('project').getOrCreate({})).rejects.toThrow('take an object of lookups');
  });

  it.each(['by themselves', 'in transactions'])('one of 64 writers %s creates the row, and all get it', async (how) => {
    const write = () => objects('project').getOrCreate({ name: 'Race' }, { teamId: 1 });
    const writers = Array.from({ length: 64 }, () =>
      how === 'in transactions' ? teams.database.transaction(write) : write(),
    );
    const results = await Promise.all(writers);
    expect([results.filter(([, isNew]) => isNew).length, new Set(results.map(([{ id }]) => id)).size]).toEqual([1, 1]);
  });

  it('updateOrCreate returns the row as it is stored, although it no longer matches', async () => {
    const tasks = objects('task').filter({ project: 1 }).include('project');
    const moved = await tasks.updateOrCreate({ title: 'Align' }, { title: 'Assess', project: 2 });
    expect(moved).toMatchObject([{ id: 1, title: 'Assess', project: { name: 'Borealis' } }, false]);
    expect(await tasks.updateOrCreate({ title: 'Align' }, { project: 1, author: 1 })).toMatchObject([
      { title: 'Align' },
      true,
    ]);
  });

  it('both stay within the scopes', async () => {
    class Handler extends APIView {
      async post() {
        return (await this.objects<any>(teams.models.project).updateOrCreate(this.data as object, {}))[1];
      }
    }
    const api = teams.site((app) => app.all('/', Handler.asView()));
    await api.post('/').set(ONE).send({ name: 'Borealis' }).expect(400);
    await api.post('/').set(ONE).send({ name: 'Atlas' }).expect(200, 'true');
    expect(await column('project', 'teamId')).toEqual([1, 2, 1]);
  });
});

it('creates one row in an array for writers at once', async () => {
  class Tag {
    id!: number;
    name!: string;
  }
  const rows: Tag[] = [];
  const tags = memory([{ model: Tag, rows, fields: { id: 'integer', name: 'text' } }]).objects(Tag);
  await Promise.all([1, 2, 3].map(() => tags.getOrCreate({ name: 'sea' })));
  expect(rows).toHaveLength(1);
});
