import { AnonRateThrottle, viewRouter } from 'express-cbv';
import {
  APIView,
  computed,
  link,
  ModelSerializer,
  nested,
  PageNumberPagination,
  ReadOnlyModelViewSet,
  type Fields,
} from 'express-cbv/rest';
import { Author, Book, Publisher } from './models';

class AuthorSerializer extends ModelSerializer<Author> {
  override fields: Fields<Author> = ['name', 'born', 'died', { url: link('author-detail', { slugField: 'slug' }) }];
}

class PublisherSerializer extends ModelSerializer<Publisher> {
  override fields: Fields<Publisher> = ['name', { url: link('publisher-detail', { slugField: 'slug' }) }];
}

/** The relations that these fields read are loaded for the whole page at once. */
class BookSerializer extends ModelSerializer<Book> {
  override fields: Fields<Book> = [
    'title',
    'genre',
    'year',
    'price',
    {
      url: link('book-detail', { slugField: 'slug' }),
      byline: computed((book) => book.authors.map(({ name }) => name).join(' and '), {
        include: ['authors'],
        type: 'text',
      }),
      authors: nested(AuthorSerializer),
      publisher: nested(PublisherSerializer),
    },
  ];
}

/** What the three collections have in common. */
class Catalogue<Row> extends ReadOnlyModelViewSet<Row> {
  override lookupField = 'slug';
  override pagination = new PageNumberPagination({ pageSize: 20, maxPageSize: 100 });
  override throttles = [new AnonRateThrottle('600/minute')];
  override fieldsParam = 'fields';
}

class Books extends Catalogue<Book> {
  override model = Book;
  override serializerClass = BookSerializer;
  override ordering = 'title';
  override parentLookups = { publisher: 'publisher__slug' };
  override filterFields = {
    genre: ['exact', 'in'],
    year: ['gte', 'lte'],
    price: ['gte', 'lte'],
    authors__slug: ['exact'],
  };
  override searchFields = ['title', 'authors__name'];
  override orderingFields = ['title', 'year', 'price'];
}

class Authors extends Catalogue<Author> {
  override model = Author;
  override serializerClass = AuthorSerializer;
  override ordering = 'name';
  override searchFields = ['name'];
}

class Publishers extends Catalogue<Publisher> {
  override model = Publisher;
  override serializerClass = PublisherSerializer;
  override ordering = 'name';
}

class Index extends APIView {
  get() {
    return {
      books: this.reverse('book-list'),
      authors: this.reverse('author-list'),
      publishers: this.reverse('publisher-list'),
    };
  }
}

export const api = viewRouter()
  .view('/', Index.asView())
  .register('books', Books)
  .register('authors', Authors)
  .register('publishers', Publishers)
  .register('publishers/:publisher/books', Books, { name: 'publisher-book' });
