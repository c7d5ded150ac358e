import {
  allOf,
  AllowAny,
  anyOf,
  DetailView,
  IsAdminUser,
  IsAuthenticated,
  IsAuthenticatedOrReadOnly,
  json,
  ListView,
  memory,
  not,
  ownedBy,
  QuerySet,
  View,
  type Permission,
  type PermissionRule,
} from 'express-cbv';
import { as, servePages } from './support/pages';

class Note {
  constructor(
    readonly id: number,
    readonly owner: { id: number } | null,
    readonly isPublic: boolean,
    readonly ownerId = owner?.id ?? null,
  ) {}
}
const notes = [
  new Note(1, { id: 1 }, false),
  new Note(2, { id: 2 }, false),
  new Note(3, { id: 2 }, true),
  new Note(4, null, true),
];
const database = memory([{ model: Note, rows: notes }]);

const [visitor, one, two, staff] = [undefined, { id: 1 }, { id: 2 }, { id: 9, isStaff: true }];
const owned = ownedBy('owner');
const isPublic: PermissionRule<Note> = { scope: (rows) => rows.filter({ isPublic: true }) };
const isEven: PermissionRule<Note> = {
  hasObjectPermission: (_request, _view, note) => Promise.resolve(note.id % 2 === 0),
};

class Unscoped extends DetailView<Note> {
  override getObject() {
    return notes.find((note) => String(note.id) === this.params.pk);
  }
}

/** The ids in the list, or its status; and the status of each note, which must not depend on `getObject`. */
async function reach(permission: Permission, user: unknown) {
  const settings = { model: Note, permissions: [permission] };
  const app = servePages(
    (app) =>
      app
        .all('/', ListView.asView({ ...settings, paginateBy: 10 }))
        .all('/:pk', DetailView.asView(settings))
        .all('/own/:pk', Unscoped.asView(settings)),
    { database },
  );
  const statuses = (prefix: string) =>
    Promise.all(notes.map(async ({ id }) => (await app.get(`${prefix}/${id}`).set(as(user))).status));
  const { status, body } = await app.get('/').set(as(user));
  expect(await statuses('/own')).toEqual(await statuses(''));
  if (status === 200) expect(body.paginator.count).toBe(body.noteList.length);
  return [status === 200 ? body.noteList.map((note: Note) => note.id) : status, await statuses('')];
}

describe('permissions', () => {
  const everything = [
    [1, 2, 3, 4],
    [200, 200, 200, 200],
  ];
  const refused = [403, [403, 403, 403, 403]];

  it.each<[string, Permission, unknown, unknown]>([
    ['AllowAny', AllowAny, visitor, everything],
    ['IsAuthenticated, a visitor', IsAuthenticated, visitor, refused],
    ['IsAuthenticated, a user of false', IsAuthenticated, false, refused],
    ['IsAuthenticated, a user', IsAuthenticated, one, everything],
    ['IsAdminUser, a user', IsAdminUser, { id: 1, isStaff: 'false' }, refused],
    ['IsAdminUser, staff', IsAdminUser, staff, everything],
    ['a function that says no later', () => Promise.resolve(false), one, refused],
    [
      'ownedBy a relation',
      owned,
      two,
      [
        [2, 3],
        [404, 200, 200, 404],
      ],
    ],
    ['ownedBy a field', ownedBy('ownerId'), one, [[1], [200, 404, 404, 404]]],
    ['ownedBy, a user that is only an id', ownedBy('ownerId'), 1, [[1], [200, 404, 404, 404]]],
    ['ownedBy, a user whose id is null', ownedBy('ownerId'), { id: null }, [[], [404, 404, 404, 404]]],
    ['ownedBy, a user with no id', owned, { name: 'x' }, [500, [500, 500, 500, 500]]],
    ['ownedBy, a visitor', owned, visitor, refused],
    ['admin or owner, staff', anyOf(IsAdminUser, owned), staff, everything],
    ['admin or owner, a user who is neither', anyOf(IsAdminUser, owned), { id: 5 }, [[], [404, 404, 404, 404]]],
    [
      'admin or an object check, a user',
      anyOf(IsAdminUser, isEven),
      one,
      [
        [1, 2, 3, 4],
        [403, 200, 403, 200],
      ],
    ],
    [
      'owner or public, a user',
      anyOf(owned, isPublic),
      one,
      [
        [1, 3, 4],
        [200, 404, 200, 200],
      ],
    ],
    [
      'owner or public, a visitor',
      anyOf(owned, isPublic),
      visitor,
      [
        [3, 4],
        [404, 404, 200, 200],
      ],
    ],
    [
      'each branch whole',
      anyOf(allOf(owned, isEven), allOf(isPublic, not(isEven))),
      one,
      [
        [1, 3, 4],
        [403, 404, 200, 403],
      ],
    ],
    ['owner and public', allOf(owned, isPublic), two, [[3], [404, 404, 200, 404]]],
    ['not admin, staff', not(IsAdminUser), staff, refused],
    [
      'not the owner',
      not(owned),
      two,
      [
        [1, 4],
        [200, 404, 404, 200],
      ],
    ],
    ['neither owner nor public', not(anyOf(owned, isPublic)), one, [[2], [404, 200, 404, 404]]],
    [
      'not not',
      not(not({ ...isPublic, ...isEven })),
      one,
      [
        [3, 4],
        [404, 404, 403, 200],
      ],
    ],
    ['none of none', anyOf(), staff, refused],
    ['ownedBy left uncalled', ownedBy as any, one, [500, [500, 500, 500, 500]]],
    ['a function that returns an object', (() => owned) as any, one, [500, [500, 500, 500, 500]]],
    ['a scope that returns nothing', { scope: (() => undefined) as any }, one, [500, [500, 500, 500, 500]]],
    ['a scope of other rows', { scope: () => QuerySet.from([]) }, one, [500, [500, 500, 500, 500]]],
  ])('%s', async (_name, permission, user, expected) => {
    expect(await reach(permission, user)).toEqual(expected);
  });

  it('scope what getQueryset gives: an array, or beneath a slice', async () => {
    class Latest extends ListView<Note> {
      override permissions = [owned];
      override getQueryset() {
        return this.query.array ? notes : this.objects(Note).orderBy('-id').slice(0, 1);
      }
    }
    const app = servePages((app) => app.all('/', Latest.asView()), { database });
    expect((await app.get('/').set(as(one))).body.objectList).toMatchObject([{ id: 1 }]);
    expect((await app.get('/?array=1').set(as(two))).body.objectList).toMatchObject([{ id: 2 }, { id: 3 }]);
  });

  it("hold in a handler of the app's own", async () => {
    class Pin extends DetailView<Note> {
      override model = Note;
      override permissions = [owned, isEven];
      async post() {
        return json((await this.getObject()).id);
      }
    }
    const app = servePages((app) => app.all('/:pk', Pin.asView()), { database });
    await app.post('/2').set(as(two)).expect(200, '2');
    await app.post('/3').set(as(two)).expect(403);
    await app.post('/4').set(as(two)).expect(404);
  });
});

describe('a refusal', () => {
  class Secret extends View {
    get() {
      return json('secret');
    }
    post() {
      return json('posted');
    }
  }
  const app = (overrides: object = {}, loginUrl = '/login') =>
    servePages((app) => app.use(Secret.asView(overrides)), { loginUrl, permissions: [IsAuthenticated] });

  it('sends a visitor to sign in, with the way back, and answers a user with 403', async () => {
    await app().get('/a?b=c%26d').expect(302).expect('Location', '/login?next=%2Fa%3Fb%3Dc%2526d');
    await app({ permissions: [{ hasPermission: () => false, message: 'Members only.' }] })
      .get('/')
      .set(as(one))
      .expect(403, /Members only/);
  });

  it('never names another site as the way back', async () => {
    await app().get('//other.example/x').expect('Location', '/login?next=%2Fother.example%2Fx');
  });

  it('gives a login page on another site the whole URL', async () => {
    await app({}, 'https://id.example/in?app=1')
      .get('/a')
      .set('Host', 'shop.example')
      .expect('Location', 'https://id.example/in?app=1&next=http%3A%2F%2Fshop.example%2Fa');
  });

  it("follows the view's own settings", async () => {
    await app({ permissions: [AllowAny] })
      .get('/')
      .expect(200);
    await app({ raiseException: true, permissionDeniedMessage: 'No.' })
      .get('/')
      .expect(403, /"No\."/);
    await app({ loginUrl: '/in', redirectFieldName: 'to' }).get('/').expect('Location', '/in?to=%2F');
    await app({ redirectFieldName: null }).get('/').expect('Location', '/login');
  });

  it('comes only for writes under IsAuthenticatedOrReadOnly', async () => {
    const open = app({ permissions: [IsAuthenticatedOrReadOnly] });
    await open.head('/').expect(200);
    await open.post('/').expect(302);
    await open.post('/').set(as(one)).expect(200);
  });
});
