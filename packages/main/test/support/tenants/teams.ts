// Two teams in one schema. Team 1 has the odd rows, and team 2 the even ones.
import { AllowAny, anyOf, ownedBy, scope, viewRouter, type Settings } from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';
import { as, serializerOf, serve } from '../../../../rest/test/support/api';
import type { Engine } from '../../../../typeorm/test/support/engines';
import type { Orm } from '../column-types';
import { openSchema, type OpenSchema } from '../open-schema';
import type { Schema } from '../schema';

const to = (target: string, inverse: string, column = `${target}Id`) => ({ columns: [column], target, inverse });

const SCHEMA: Schema = {
  project: { columns: { id: 'serial', teamId: 'integer', name: 'varchar' }, key: ['id'], unique: [['name']] },
  person: { columns: { id: 'serial', teamId: 'integer', name: 'varchar' }, key: ['id'] },
  task: {
    columns: { id: 'serial', title: 'varchar', projectId: 'integer', authorId: 'integer', isPublic: 'integer?' },
    key: ['id'],
    relations: { project: to('project', 'tasks'), author: to('person', 'tasks', 'authorId') },
  },
  badge: {
    columns: { id: 'serial', teamId: 'integer', personId: 'integer?' },
    key: ['id'],
    unique: [['personId']],
    relations: { person: to('person', 'badge') },
  },
  club: { columns: { id: 'serial', name: 'varchar' }, key: ['id'] },
  member: {
    columns: { id: 'serial', clubId: 'integer', userId: 'integer' },
    key: ['id'],
    relations: { club: { ...to('club', 'members'), onDelete: 'cascade' } },
  },
};

/** The author of task 3 and the holder of badge 2 are of the other team. Task 4 is public. */
const ROWS = {
  project: "(1, 1, 'Apollo'), (2, 2, 'Borealis')",
  person: "(1, 1, 'Anna'), (2, 2, 'Bruno')",
  task: "(1, 'Align', 1, 1, 0), (2, 'Budget', 2, 2, 0), (3, 'Audit', 1, 2, 0), (4, 'Brochure', 2, 2, 1)",
  badge: '(1, 1, NULL), (2, 2, 1)',
};

export const [ONE, TWO] = [1, 2].map((id) => as({ id, teamId: id })) as [
  Record<string, string>,
  Record<string, string>,
];

export const inTeam = (path = 'teamId') => ownedBy(path, (user: any) => user.teamId);

export function useTeams(orm: Orm, engine: Engine) {
  const opened = {} as OpenSchema;
  beforeAll(async () => Object.assign(opened, await openSchema(orm, engine, SCHEMA)), 120_000);
  afterAll(() => opened.close());
  beforeEach(async () => {
    for (const name of Object.keys(SCHEMA).reverse()) await opened.sql(`DELETE FROM "${name}"`);
    for (const [name, values] of Object.entries(ROWS)) {
      await opened.sql(`INSERT INTO "${name}" VALUES ${values}`);
      if (engine === 'postgres') await opened.sql(`SELECT setval('${name}_id_seq', 100)`);
    }
  });

  const scopes = () => {
    const { project, person, task, badge, club, member } = opened.models;
    const isPublic = { scope: (rows: any) => rows.filter({ isPublic: 1 }) };
    return [
      ...[project, person, badge].map((model) => scope(model, inTeam())),
      scope(task, anyOf(isPublic, inTeam('project__teamId')), { write: inTeam('project__teamId') }),
      scope(club, ownedBy('members__userId')),
      scope(member, AllowAny),
    ];
  };
  const site = (mount: Parameters<typeof serve>[0], settings: Settings = {}) =>
    serve(mount, { database: opened.database, permissions: [AllowAny], scopes: scopes(), ...settings });

  return Object.assign(opened, {
    site,
    /** A viewset of the table `name` at `/rows`. */
    api: (name: string, fields: unknown[], overrides: object = {}, settings?: Settings) => {
      const all = { model: opened.models[name], serializerClass: serializerOf(fields), ...overrides };
      return site((app) => app.use(viewRouter().register('rows', ModelViewSet, { overrides: all })), settings);
    },
    objects: (name: string) => opened.database.objects<any>(opened.models[name]),
    column: async (name: string, column: string) =>
      (await opened.sql(`SELECT "${column}" FROM "${name}" ORDER BY "id"`)).map((row) => row[column]),
  });
}
