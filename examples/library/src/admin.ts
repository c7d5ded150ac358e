import { html, increment, inline, type QuerySet, type ViewRequest } from 'express-cbv';
import { adminSite, ModelAdmin, type AdminChange } from 'express-cbv/admin';
import { Author, Book, Publisher, Review, User } from './models';

class BookAdmin extends ModelAdmin<Book> {
  override listDisplay = ['title', 'authors', 'publisher', 'genre', 'year', 'price'];
  override listEditable = ['price'];
  override listFilter = ['genre', 'publisher', 'year'];
  override searchFields = ['title', 'authors__name'];
  override dateHierarchy = 'addedOn';
  override ordering = 'title';
  override listPerPage = 25;
  override actions = ['raisePriceByOne'];
  override allowImport = true;

  override fieldsets = [
    { fields: ['title', 'slug', 'authors', 'publisher', 'genre', 'year', 'price'] },
    { name: 'In this library', fields: ['addedOn', 'owner', 'picture'], collapsed: true },
  ];
  override readonlyFields = ['owner', 'picture'];
  override inlines = [inline('chapters')];

  picture({ cover }: Book) {
    return cover && html`<img src="/covers/${cover}" alt="The cover" height="120">`;
  }

  raisePriceByOne(books: QuerySet<Book>) {
    return books.update({ price: increment(1) });
  }
}

function nameOf(user: unknown): string {
  return user instanceof User ? user.username : '';
}

/** An app would store these, in the same transaction. */
function logChange({ user, action, model, key }: AdminChange): void {
  console.log(`${nameOf(user)}: ${action} ${model} ${key}`);
}

const isLibrarian = ({ user }: ViewRequest) => nameOf(user) === 'demo';

export const admin = adminSite({
  permissions: [isLibrarian],
  siteHeader: 'The library',
  logoutUrl: '/sign-out',
  onChange: logChange,
})
  .register(Book, BookAdmin)
  .register(Author)
  .register(Publisher)
  .register(Review);
