import {
  DetailFormView,
  Form,
  IsAuthenticatedOrReadOnly,
  ListView,
  ownedBy,
  paginate,
  type FormFields,
} from 'express-cbv';
import { KeepsDraft } from './drafts';
import { Book, Chapter, Review, type User } from './models';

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
  override filterItems = { q: { label: 'Title or author' }, genre: { emptyLabel: 'Any genre' } };
  override orderingFields = BOOK_FILTERS.orderingFields;

  /** An empty list says whether there are no books, or none that match. */
  isFiltered() {
    return ['genre', 'year__gte', 'year__lte'].some((name) => this.query[name]);
  }

  /** The download of a list is below its own path. */
  exportUrl(format: string) {
    const { page: _page, ...query } = this.query as Record<string, string>;
    return `${this.request.path.replace(/\/$/, '')}/export?${new URLSearchParams({ ...query, format }).toString()}`;
  }
}

export class MyBooks extends BookList {
  override templateName = 'my_books';
  override permissions = [ownedBy('owner')];
  /** Deleting books can take the last page away. */
  override nearestPage = true;
}

/** `parentLookups` narrows the books, answers 404 for an unknown author, and puts `author` in the context. */
export class AuthorBooks extends BookList {
  override parentLookups = { slug: 'authors__slug' };
  override templateName = 'author_books';
  override ordering = ['year'];
}

export class PublisherBooks extends BookList {
  override parentLookups = { slug: 'publisher__slug' };
  override templateName = 'publisher_books';
}

class ReviewForm extends Form<Review> {
  override model = Review;
  override fields: FormFields = [{ name: 'text', label: 'Your review', widget: 'textarea', attrs: { rows: 3 } }];
}

/** A book, with its reviews and a form for another. */
export class BookDetail extends KeepsDraft(DetailFormView<Book, Review>) {
  override model = Book;
  override include = ['authors', 'publisher', 'owner'];
  override formClass = ReviewForm;
  override permissions = [IsAuthenticatedOrReadOnly];
  override successUrl = '/books/{slug}';
  override successMessage = 'Thank you for your review.';

  override getContextData() {
    const book = this.object;
    const reviews = this.objects(Review).filter({ book }).include('writer').orderBy('-id');
    const others = this.objects(Book).filter({ authors__in: book.authors }).exclude({ pk: book });
    // A queryset in the context is read before the template is rendered.
    return {
      ...super.getContextData(),
      chapters: this.objects(Chapter).filter({ book }),
      // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- The rule cannot see through a mixin.
      reviews: paginate(this, reviews, { paginateBy: 5, nearestPage: true }),
      otherBooks: others.include('authors').orderBy('year').slice(0, 6),
    };
  }

  /** The book is locked, so a review that is sent twice at once is stored once. */
  override async formValid(form: Form<Review>) {
    const review = { book: this.object, writer: this.user as User, text: form.cleanedData.text };
    if (!(await this.objects(Review).filter(review).exists())) await this.objects(Review).create(review);
    return super.formValid(form);
  }
}
