// Random tables with scopes, their rows, and the same rows with other secrets. The user belongs to tenant 1.
import { AllowAny, anyOf, ownedBy, Q, scope } from 'express-cbv';
import type { Random } from '../random';
import type { Schema, Table } from '../schema';

export const USER = { id: 7, tenant: 1 };

/** A row that no request names, so that new keys start above it whichever other rows there are. */
export const LAST_ID = 50;
/** A row of the other tenant that is public, where its table has such rows. */
export const PUBLIC_ID = 4;
export const IDS = [1, 2, 3, 4, 5, 6, 7, 8];

/**
 * - `own`: the rows of the tenant. `claimed` is the same, written as a function, so a new row must name its tenant.
 * - `public`: also the rows whose amount is 0, which only their tenant may write.
 * - `inherited`: as `public`, but a row's tenant is that of the row that its first relation leads to.
 * - `shared`: no scope.
 */
const KINDS = ['own', 'claimed', 'public', 'inherited', 'shared'] as const;

export interface TenantTable {
  readonly name: string;
  readonly kind: (typeof KINDS)[number];
  /** Each has the column `<name>Id`. */
  readonly toOne: { name: string; target: string; inverse: string }[];
  readonly toMany: { name: string; target: string; back?: string }[];
}

export interface Plan {
  readonly tables: readonly TenantTable[];
  /** The link tables. `notes` has a scope that hides the links with a note. */
  readonly links: readonly { name: string; ends: readonly [string, string]; isScoped: boolean }[];
}

export type Row = Record<string, any>;
export type Data = Record<string, Row[]>;

export function randomPlan(random: Random): Plan {
  const kinds = ['own' as const, ...KINDS.map(() => random.deal(KINDS))];
  const tables = kinds.map((kind, index): TenantTable => ({ name: `t${index}`, kind, toOne: [], toMany: [] }));
  for (const [index, table] of tables.entries()) {
    const earlier = tables.slice(0, index);
    const owners = earlier.filter(({ kind }) => kind === 'own' || kind === 'claimed' || kind === 'public');
    const targets = index === 0 ? [table] : [random.pick(owners), random.pick([...earlier, table])];
    for (const [position, target] of targets.entries()) {
      const [name, inverse] = [`up${position}`, `${table.name}down${position}`];
      table.toOne.push({ name, target: target.name, inverse });
      target.toMany.push({ name: inverse, target: table.name, back: name });
    }
  }
  const links = ['pairs', 'notes'].map((name, index) => {
    const [one, other] = [
      tables[index === 0 ? 0 : 1]!,
      random.pick(tables.slice(2).filter(({ kind }) => kind !== 'shared')),
    ];
    one.toMany.push({ name: `${name}To`, target: other.name });
    other.toMany.push({ name: `${name}From`, target: one.name });
    return { name, ends: [one.name, other.name] as const, isScoped: name === 'notes' };
  });
  return { tables, links };
}

/** The database enforces no foreign key, since its rules on delete do see hidden rows. */
export function schemaOf({ tables, links }: Plan): Schema {
  const tableOf = ({ name, toOne }: TenantTable): Table => ({
    columns: {
      ...{ id: 'serial', tenant: 'integer', name: 'varchar', amount: 'integer', day: 'date?' },
      ...Object.fromEntries(toOne.map((relation) => [`${relation.name}Id`, 'integer?'])),
    },
    key: ['id'],
    relations: Object.fromEntries(
      toOne.map(({ name: own, target, inverse }) => [
        own,
        { columns: [`${own}Id`], target, inverse, isUnenforced: true },
      ]),
    ),
    manyToMany: Object.fromEntries(
      links.flatMap((link) => [
        ...(link.ends[0] === name ? [[`${link.name}To`, `${link.name}A.b`]] : []),
        ...(link.ends[1] === name ? [[`${link.name}From`, `${link.name}B.a`]] : []),
      ]),
    ),
  });
  const linkOf = ({ name, ends }: Plan['links'][number]): Table => ({
    columns: { aId: 'integer', bId: 'integer', note: 'varchar?' },
    key: ['aId', 'bId'],
    relations: {
      a: { columns: ['aId'], target: ends[0], inverse: `${name}A`, isUnenforced: true },
      b: { columns: ['bId'], target: ends[1], inverse: `${name}B`, isUnenforced: true },
    },
  });
  return Object.fromEntries([
    ...tables.map((table) => [table.name, tableOf(table)]),
    ...links.map((link) => [link.name, linkOf(link)]),
  ]);
}

export function scopesOf({ tables, links }: Plan, models: Record<string, any>) {
  const ofTenant = (path: string) => ownedBy(path, (user: any) => user.tenant);
  const isPublic = { scope: (rows: any) => rows.filter({ amount: 0 }) };
  const rules = {
    own: (model: any) => scope(model, ofTenant('tenant')),
    claimed: (model: any) =>
      scope<any>(model, async (rows, request: any) => rows.filter(Q.not({ tenant__gt: await request.user.tenant }))),
    public: (model: any) => scope(model, anyOf(isPublic, ofTenant('tenant')), { write: ofTenant('tenant') }),
    inherited: (model: any) =>
      scope(model, anyOf(isPublic, ofTenant('up0__tenant')), { write: ofTenant('up0__tenant') }),
    shared: (model: any) => scope(model, AllowAny),
  };
  return [
    ...tables.map(({ name, kind }) => rules[kind](models[name])),
    ...links
      .filter(({ name, isScoped }) => isScoped && models[name])
      .map(({ name }) => scope<any>(models[name], (rows) => rows.filter({ note: null }))),
  ];
}

/** The scopes again, without the library. */
export function accessTo({ tables }: Plan, data: Data, name: string, row: Row): 'write' | 'read' | 'none' {
  const { kind, toOne } = tables.find((table) => table.name === name)!;
  const owner = kind === 'inherited' ? data[toOne[0]!.target]!.find(({ id }) => id === row.up0Id) : row;
  if (kind === 'shared' || owner?.tenant === USER.tenant) return 'write';
  return (kind === 'public' || kind === 'inherited') && row.amount === 0 ? 'read' : 'none';
}

export function isHiddenLink(plan: Plan, data: Data, link: Plan['links'][number], row: Row): boolean {
  const ends = [row.aId, row.bId].map((id, index) => data[link.ends[index]!]!.find((end) => end.id === id));
  return (
    row.note !== null || ends.some((end, index) => !end || accessTo(plan, data, link.ends[index]!, end) === 'none')
  );
}

export const WORDS = ['ash', 'elm', 'fir', 'oak'];
export const DAYS = ['2020-01-05', '2020-03-09', '2021-03-09', '2022-07-01'];

function randomRow(random: Random, { toOne }: TenantTable, id: number, tenant: number): Row {
  return {
    ...{ id, tenant, name: `${random.pick(WORDS)}${random.below(3)}`, amount: random.below(4), day: random.pick(DAYS) },
    ...Object.fromEntries(toOne.map(({ name }) => [`${name}Id`, random.oneIn(6) ? null : random.pick(IDS)])),
  };
}

/** `hasNotes` is false where the link tables cannot have a scope. */
export function randomData(random: Random, plan: Plan, hasNotes: boolean): Data {
  const data: Data = {};
  for (const table of plan.tables) {
    const last = { ...randomRow(random, table, LAST_ID, 2), amount: 1, up0Id: null };
    data[table.name] = [...IDS.map((id) => randomRow(random, table, id, id % 2 === 1 || id === 2 ? 1 : 2)), last];
    Object.assign(data[table.name]![PUBLIC_ID - 1]!, { amount: 0, up0Id: 6 });
  }
  for (const { name, isScoped } of plan.links)
    data[name] = IDS.flatMap((aId) =>
      IDS.filter(() => random.oneIn(3)).map((bId) => ({ aId, bId, note: null })),
    ).concat(
      // Adding a link that exists and is hidden fails a unique check, so these are between rows that no write names.
      isScoped && hasNotes ? IDS.slice(0, 3).map((aId) => ({ aId, bId: UNNAMED_ID, note: 'secret' as any })) : [],
    );
  for (const { name, isScoped } of plan.links)
    if (isScoped) data[name] = data[name]!.filter(({ bId, note }) => bId !== UNNAMED_ID || note !== null);
  return data;
}

/** The visible row that hidden links lead to. */
export const UNNAMED_ID = 7;

/** Days in years and months that no visible row has. */
const SECRET_DAYS = ['2019-11-02', '2020-06-01', '2021-08-08', '2022-12-24'];

/** Changes or removes each hidden row, each link to one, and each link that only hidden rows could tell of. */
export function withOtherSecrets(random: Random, plan: Plan, data: Data): Data {
  const other: Data = {};
  const relinked = ({ toOne }: TenantTable, row: Row): Row => {
    const links = toOne.flatMap(({ name, target }) => {
      const hidden = data[target]!.filter((one) => accessTo(plan, data, target, one) === 'none').map(({ id }) => id);
      const isSecret = row[`${name}Id`] === null || hidden.includes(row[`${name}Id`]);
      return isSecret ? [[`${name}Id`, random.pick([null, ...hidden])]] : [];
    });
    return { ...row, ...Object.fromEntries(links) };
  };
  for (const table of plan.tables)
    other[table.name] = data[table.name]!.flatMap((row) => {
      if (accessTo(plan, data, table.name, row) !== 'none') return relinked(table, row);
      if (row.id !== LAST_ID && random.oneIn(2)) return [];
      const changed = {
        ...randomRow(random, table, row.id, 3),
        amount: 1 + random.below(9),
        day: random.pick(SECRET_DAYS),
      };
      return table.kind === 'inherited' ? { ...changed, up0Id: null } : changed;
    });
  for (const link of plan.links)
    other[link.name] = data[link.name]!.filter((row) => !isHiddenLink(plan, data, link, row));
  return other;
}
