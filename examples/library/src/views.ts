import { DetailView, getObjectOr404, ListView, Q } from 'express-cbv';
import { Author, Book, Publisher } from './models';

/** Every book, or those that have each word of `?q=` in their title or in the name of an author. */
export class BookList extends ListView<Book> {
  override model = Book;
  override include = ['authors'];
  override ordering = ['title'];
  override paginateBy = 12;
  override paginateOrphans = 2;

  override getQueryset() {
    const words = (this.query.q ?? '').split(/\s+/).filter(Boolean).slice(0, 10);
    const matches = words.map((word) => Q.or({ title__icontains: word }, { authors__name__icontains: word }));
    return super.getQueryset().filter(...matches);
  }

  override getContextData() {
    return { ...super.getContextData(), q: this.query.q };
  }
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
  override include = ['authors', 'publisher'];

  override getContextData() {
    const others = this.objects(Book).filter({ authors__in: this.object.authors }).exclude({ pk: this.object });
    // A queryset in the context is read before the template is rendered.
    return { ...super.getContextData(), otherBooks: others.include('authors').orderBy('year').slice(0, 6) };
  }
}
