import {
  AllowAny,
  BulkActionView,
  check,
  CreateView,
  DetailView,
  FormView,
  html,
  ListView,
  markSafe,
  memory,
  ownedBy,
  UpdateView,
  type QuerySet,
} from 'express-cbv';
import { as, serve } from '../../core/test/support/app';
import { postedBy, textOf } from '../../main/test/support/admin-pages';

class Planet {
  id!: number;
  name!: string;
  mass!: number;
  foundAt!: Date;
  passwordHash!: string;
  owner!: number;
}

function planetsApp(mount: Parameters<typeof serve>[0], settings: object = { builtInTemplates: true }) {
  const rows = [
    {
      id: 1,
      name: '<i>Ceres</i>',
      mass: 1234.5,
      foundAt: new Date('1801-01-01T23:30Z'),
      passwordHash: 'hush',
      owner: 1,
    },
    { id: 2, name: 'Eris', mass: 0.25, foundAt: new Date('2005-01-05T11:20Z'), passwordHash: 'hush', owner: 2 },
  ].map((row) => Object.assign(new Planet(), row));
  return Object.assign(serve(mount, { database: memory([{ model: Planet, rows }]), ...settings }), { rows });
}

describe('built-in templates', () => {
  const writer = { model: Planet, permissions: [AllowAny], fields: ['name'], successUrl: '/planets' };
  const mount: Parameters<typeof serve>[0] = (app) =>
    app
      .all('/planets', ListView.asView({ model: Planet, paginateBy: 1 }))
      .all('/named', ListView.asView({ model: Planet, paginateBy: 1, templateName: 'absent' }))
      .all('/contact', FormView.asView({ fields: [{ name: 'email' }], successUrl: '/' }))
      .all('/planets/new', CreateView.asView(writer))
      .all('/planets/:pk', DetailView.asView({ model: Planet, timeZone: 'Asia/Tokyo' }))
      .all('/planets/:pk/edit', UpdateView.asView(writer));

  it('shows a list and a row with no view engine, and without secrets', async () => {
    const app = planetsApp(mount);
    const [list, detail] = [(await app.get('/planets').expect(200)).text, (await app.get('/planets/2')).text];
    expect(textOf(list)).toMatch(
      /^Planet list Id Name Mass Found at Owner 1 <i>Ceres<\/i> 1,234.5 Jan 1, 1801, 11:30\sPM 1 2 rows 1 2 Next$/,
    );
    expect(textOf(detail)).toMatch(/^Eris Id 2 Name Eris Mass 0.25 Found at Jan 5, 2005, 8:20\sPM Owner 2$/);
    expect(list + detail).not.toMatch(/<i>|hush/);
  });

  it('shows forms that work', async () => {
    const app = planetsApp(mount);
    expect(textOf((await app.get('/contact')).text)).toBe('Form Email Submit');
    expect(textOf((await app.get('/planets/new')).text)).toBe('Add Planet Name Save');
    expect([...postedBy((await app.get('/planets/2/edit')).text)]).toEqual([['name', 'Eris']]);
  });

  it('shows a message on the list', async () => {
    const app = planetsApp((root) =>
      mount(root.all('/rename/:pk', UpdateView.asView({ ...writer, successMessage: 'Renamed.' }))),
    );
    const { headers } = await app.post('/rename/2').send({ name: 'Xena' });
    expect(textOf((await app.get('/planets').set('Cookie', headers['set-cookie']!)).text)).toMatch(
      /^Planet list Renamed\./,
    );
  });

  it('does not hide a `templateName` that is missing', async () => {
    const app = planetsApp(mount);
    await app.get('/named').expect(500);
    const missing = (await check(app.express)).filter(({ code }) => code === 'missing-template');
    expect(missing).toHaveLength(1);
  });

  it('is off until the app asks', async () => {
    expect((await planetsApp(mount, {}).get('/planets').expect(500)).body.message).toContain('no view engine');
  });

  it('escapes all that `html` inserts, except markup', () => {
    expect(String(html`<a title="${'"<'}">${['&', html`<br>`, markSafe('<hr>'), null, false, 0]}</a>`)).toBe(
      '<a title="&#34;&#60;">&#38;<br><hr>0</a>',
    );
  });
});

describe('BulkActionView', () => {
  class Rename extends BulkActionView<Planet> {
    override model = Planet;
    override searchFields = ['name'];
    override successUrl = '/done/{count}';
    protected override performAction(planets: QuerySet<Planet>) {
      return planets.update({ name: 'Renamed' });
    }
  }
  const open = (permissions: any[]) => planetsApp((app) => app.all('/', Rename.asView({ permissions })));
  const names = ({ rows }: ReturnType<typeof open>) => rows.map(({ name }) => name === 'Renamed');

  it('asks on GET, and acts on the rows that match on POST', async () => {
    const app = open([AllowAny]);
    expect(textOf((await app.get('/?_all=1&search=eris')).text)).toBe('Rename This applies to 1 row. Submit');
    expect(names(app)).toEqual([false, false]);
    await app.post('/?_all=1&search=eris').expect('Location', '/done/1');
    expect(names(app)).toEqual([false, true]);
  });

  it('leaves out the rows outside the scope, and keys that are none', async () => {
    const app = open([ownedBy('owner')]);
    await app
      .post('/?_selected=1&_selected=2&_selected=x')
      .set(as({ id: 1 }))
      .expect('Location', '/done/1');
    expect(names(app)).toEqual([true, false]);
  });

  it('acts on no row if an object permission refuses one, or none is chosen', async () => {
    const app = open([{ hasObjectPermission: (_request: unknown, _view: unknown, { id }: Planet) => id === 1 }]);
    await app.post('/?_all=1').expect(403);
    await app.post('/').expect(400);
    expect(names(app)).toEqual([false, false]);
  });
});
