// A small shop, with an admin that uses every setting.
import {
  Count,
  html,
  inline,
  IsAdminUser,
  ValidationError,
  type Form,
  type FormFields,
  type QuerySet,
} from 'express-cbv';
import { adminSite, ModelAdmin, type AdminChange, type AdminSiteOptions } from 'express-cbv/admin';
import { EntitySchema } from 'typeorm';
import type { Connection } from '../../../typeorm/test/support/engines';

const id = { type: 'int', primary: true, generated: true } as const;
const text = (more: object = {}) => ({ type: 'varchar', length: 100, ...more }) as const;

export const Publisher = new EntitySchema<any>({
  name: 'Publisher',
  columns: { id, name: text(), apiToken: text({ nullable: true }), note: text({ nullable: true, select: false }) },
  relations: { books: { type: 'one-to-many', target: 'Book', inverseSide: 'publisher' } },
});
export const Author = new EntitySchema<any>({ name: 'Author', columns: { id, name: text() } });
export const Book = new EntitySchema<any>({
  name: 'Book',
  columns: {
    id,
    title: text({ unique: true }),
    genre: text({ default: 'novel' }),
    price: { type: 'decimal', precision: 8, scale: 2, default: 1 },
    inPrint: { type: Boolean, default: true },
    publishedOn: { type: 'date', nullable: true },
    cover: text({ nullable: true }),
  },
  relations: {
    publisher: { type: 'many-to-one', target: 'Publisher', inverseSide: 'books', nullable: false },
    authors: { type: 'many-to-many', target: 'Author', joinTable: true },
    chapters: { type: 'one-to-many', target: 'Chapter', inverseSide: 'book' },
  },
});
export const Chapter = new EntitySchema<any>({
  name: 'Chapter',
  columns: { id, title: text() },
  relations: {
    book: { type: 'many-to-one', target: 'Book', inverseSide: 'chapters', nullable: false, onDelete: 'CASCADE' },
    writer: { type: 'many-to-one', target: 'Author', onDelete: 'SET NULL' },
  },
});
export const entities = [Publisher, Author, Book, Chapter];

export const STAFF = { id: 7, username: 'staff', isStaff: true };
export const MARKUP = '<img src=x onerror=alert(1)>';

export class BookAdmin extends ModelAdmin<any> {
  override listDisplay = ['title', 'publisher', 'authors', 'price', 'publishedOn', 'chapterCount', 'badge'];
  override listEditable = ['price'];
  override listFilter = [
    'genre',
    'inPrint',
    'publisher',
    { name: 'cost', choices: { low: 'Low' }, filter: (books: QuerySet<any>) => books.filter({ price__lt: 6 }) },
  ];
  override searchFields = ['title', 'authors__name'];
  override dateHierarchy = 'publishedOn';
  override ordering = 'title';
  override listPerPage = 3;
  override allowImport = true;
  override actions = [
    'withdraw',
    {
      name: 'setGenre',
      fields: [{ name: 'genre', required: true }] as FormFields,
      async run(books: QuerySet<any>, { genre }: Record<string, unknown>) {
        await books.update({ genre });
        if (genre === 'none') throw new ValidationError('That is no genre.');
        return 'The genre is set.';
      },
    },
  ];
  override fieldsets = [
    { fields: ['title', 'publisher', 'authors', 'price', 'chapterCount'] },
    {
      name: 'More',
      collapsed: true,
      fields: [
        ...['genre', 'inPrint', 'publishedOn'],
        { name: 'picture', type: 'file', required: false, storedFile: ({ cover }: any) => cover && { name: cover } },
      ] as FormFields,
    },
  ];
  override readonlyFields = ['chapterCount'];
  override inlines = [inline('chapters')];

  override getQueryset() {
    return super.getQueryset().annotate({ chapterCount: Count('chapters') });
  }

  override async saveModel(form: Form<any>, isChange: boolean) {
    const { picture } = form.cleanedData;
    if (picture !== undefined) form.instance.cover = picture && `${picture.name}:${String(await picture.bytes())}`;
    await super.saveModel(form, isChange);
  }

  badge({ genre }: any) {
    return html`<em>${genre}</em>`;
  }

  withdraw(books: QuerySet<any>) {
    return books.update({ inPrint: false });
  }
}

export function shopAdmin(
  log: AdminChange[],
  options: Partial<AdminSiteOptions> = {},
  Books: any = BookAdmin,
  Chapters?: any,
) {
  return adminSite({ permissions: [IsAdminUser], onChange: (change) => log.push(change), ...options })
    .register(Book, Books)
    .register(Publisher)
    .register(Author)
    .register(Chapter, Chapters);
}

/** Replaces all rows. Returns the ids by title or name. */
export async function fillShop({ database }: Connection): Promise<Record<string, number>> {
  const ids: Record<string, number> = {};
  const add = async (model: any, values: any) =>
    (ids[values.title ?? values.name] = (await database.objects<any>(model).create(values)).id);
  for (const model of [Book, Author, Publisher]) await database.objects(model).delete();
  await add(Publisher, { name: 'Penguin', apiToken: 'the-token', note: 'the-note' });
  await add(Publisher, { name: MARKUP });
  for (const name of ['Austen', 'Brontë']) await add(Author, { name });
  for (const [title, publisher, author, price, publishedOn, genre] of [
    ['Emma', 'Penguin', 'Austen', '1200.50', '1815-12-23', 'novel'],
    ['Persuasion', 'Penguin', 'Austen', '5.00', '1817-12-20', 'novel'],
    ['Poems', MARKUP, 'Brontë', '3.00', '1846-05-01', MARKUP],
    ['Sanditon', 'Penguin', 'Austen', '7.00', '1817-03-18', 'novel'],
    ['Villette', 'Penguin', 'Brontë', '9.00', null, 'novel'],
  ])
    await add(Book, { title, publisher: ids[publisher!], authors: [ids[author!]], price, publishedOn, genre });
  await add(Chapter, { title: 'Hartfield', book: ids.Emma, writer: ids.Austen });
  return ids;
}
