import express from 'express';
import {
  anyOf,
  DetailView,
  final,
  IsAuthenticated,
  json,
  ListView,
  ownedBy,
  QuerySet,
  redirect,
  RedirectView,
  TemplateView,
  View,
  type Permission,
  type PermissionRule,
  type Reply,
} from 'express-cbv';
import { Book, Publisher } from './models';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is where Express declares it.
  namespace Express {
    interface User {
      id: number;
      isEditor: boolean;
    }
  }
}

const inPrint: PermissionRule<Book> = {
  scope: (books) => books.filter({ inPrint: true }),
  hasObjectPermission: ({ user }, _view, book) => book.id === user?.id,
};

class Plain extends ListView<Book> {
  override model = Book;
  override paginateBy = 20;
  override permissions: Permission[] = [
    anyOf(
      inPrint,
      ownedBy('owner', (user) => user.id),
    ),
    ({ user }) => user?.isEditor,
  ];

  override getQueryset() {
    return super.getQueryset().filter({ publisher__slug: this.params.slug }).orderBy('-publishedOn');
  }

  override getContextData() {
    const context = super.getContextData();
    return { ...context, titles: context.objectList.map((book) => book.title), next: context.pageObj?.nextUrl };
  }
}

class Awaiting extends ListView<Book> {
  override async setup() {
    await Promise.resolve();
  }

  override checkPermissions() {
    return this.user ? super.checkPermissions() : redirect('/');
  }

  override async dispatch() {
    const reply = await super.dispatch();
    reply.headers['X-Seen'] = 'yes';
    return reply;
  }

  override async getQueryset() {
    return await super.getQueryset().toArray();
  }

  override async getContextData() {
    return { ...super.getContextData(), total: await this.objects(Publisher).count() };
  }

  override getTemplateNames() {
    return ['special', ...super.getTemplateNames()];
  }
}

class One extends DetailView<Book> {
  override async getObject() {
    const book = await super.getObject();
    return book.inPrint ? book : null;
  }

  @final
  async post(): Promise<Reply> {
    return json((await this.getObject())?.title);
  }
}

class Injected extends View {
  constructor(readonly greeting: string) {
    super();
  }
}

// TypeScript requires `any` of a mixin's constructor.
function Timed<Base extends new (...args: any[]) => View>(base: Base) {
  return class extends base {
    unit = 'ms';

    protected override async dispatch() {
      return await super.dispatch();
    }
  };
}
class TimedList extends Timed(Plain) {}

express
  .Router()
  .all(
    '/',
    Plain.asView({ paginateBy: null }),
    Awaiting.asView(),
    One.asView({ slugField: 'title' }),
    DetailView.asView({ model: Book, permissions: [IsAuthenticated, inPrint] }),
    ListView.asView({ queryset: QuerySet.from([new Book()]) }),
    TemplateView.asView({ templateName: 'about', extraContext: { a: 1 } }),
    RedirectView.asView({ url: '/' }),
    Injected.asView({}, 'Hello'),
    TimedList.asView({ unit: 's', paginateBy: 5 }),
  );

// @ts-expect-error An unknown setting.
Plain.asView({ paginate_by: 5 });
// @ts-expect-error A setting of another type.
Plain.asView({ paginateBy: 'five' });
// @ts-expect-error A missing constructor argument.
Injected.asView();

export class Wrong extends ListView<Book> {
  // @ts-expect-error Another model.
  override model = Publisher;

  // @ts-expect-error Rows of another model.
  override getQueryset() {
    return this.objects(Publisher);
  }
}
