import { DetailView, getObjectOr404, ListView, ownedBy } from 'express-cbv';
import { Author, Book, Publisher } from './models';

/** The lists and their downloads take the same query. */
export const BOOK_FILTERS = {
  ordering: ['title'],
  searchFields: ['title', 'authors__name'],
  searchParam: 'q',
  filterFields: { genre: ['exact'], year: ['gte', 'lte'] },
  orderingFields: ['title', 'year', 'price'],
};

export class BookList extends ListView<Book> {
  override model = Book;
  override include = ['authors'];
  override ordering = BOOK_FILTERS.ordering;
  override paginateBy = 12;
  override paginateOrphans = 2;
  override searchFields = BOOK_FILTERS.searchFields;
  override searchParam = BOOK_FILTERS.searchParam;
  override filterFields = BOOK_FILTERS.filterFields;
  override filterItems = { q: { label: 'Title or author' } };
  override orderingFields = BOOK_FILTERS.orderingFields;

  /** The download of a list is below its own path. */
  exportUrl(format: string) {
    const { page: _page, ...query } = this.query as Record<string, string>;
    return `${this.request.path.replace(/\/$/, '')}/export?${new URLSearchParams({ ...query, format }).toString()}`;
  }
}

export class MyBooks extends BookList {
  override templateName = 'my_books';
  override permissions = [ownedBy('owner')];
}

export class AuthorBooks extends BookList {
  override templateName = 'author_books';
  override ordering = ['year'];
  author!: Author;

  override async dispatch() {
    this.author = await getObjectOr404(this.objects(Author), { slug: this.params.slug });
    return super.dispatch();
  }

  override getQueryset() {
    return super.getQueryset().filter({ authors: this.author });
  }

  override getContextData() {
    return { ...super.getContextData(), author: this.author };
  }
}

export class PublisherBooks extends BookList {
  override templateName = 'publisher_books';
  publisher!: Publisher;

  override async dispatch() {
    this.publisher = await getObjectOr404(this.objects(Publisher), { slug: this.params.slug });
    return super.dispatch();
  }

  override getQueryset() {
    return super.getQueryset().filter({ publisher: this.publisher });
  }

  override getContextData() {
    return { ...super.getContextData(), publisher: this.publisher };
  }
}

export class BookDetail extends DetailView<Book> {
  override model = Book;
  override include = ['authors', 'publisher', 'owner'];

  override getContextData() {
    const others = this.objects(Book).filter({ authors__in: this.object.authors }).exclude({ pk: this.object });
    // A queryset in the context is read before the template is rendered.
    return { ...super.getContextData(), otherBooks: others.include('authors').orderBy('year').slice(0, 6) };
  }
}
