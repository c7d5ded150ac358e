import { AnonRateThrottle, ownedBy, viewRouter } from 'express-cbv';
import {
  APIView,
  BrowsableAPIRenderer,
  computed,
  JSONRenderer,
  link,
  ModelSerializer,
  ModelViewSet,
  nested,
  PageNumberPagination,
  ReadOnlyModelViewSet,
  related,
  type Fields,
  type Serializer,
} from 'express-cbv/rest';
import { removeCover } from './covers';
import { Author, Book, Publisher } from './models';
import { valuesOfNewBook } from './new-book';
import { TokenCreate } from './tokens';

/** A browser gets pages with links to follow, and other clients get JSON. */
const RENDERERS = [new JSONRenderer(), new BrowsableAPIRenderer()];

class AuthorSerializer extends ModelSerializer<Author> {
  override fields: Fields<Author> = [
    'name',
    'slug',
    'born',
    'died',
    { url: link('author-detail', { slugField: 'slug' }) },
  ];
}

class PublisherSerializer extends ModelSerializer<Publisher> {
  override fields: Fields<Publisher> = ['name', 'slug', { url: link('publisher-detail', { slugField: 'slug' }) }];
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
  override renderers = RENDERERS;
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

/** Input names the authors and the publisher by their slugs. */
class MyBookSerializer extends ModelSerializer<Book> {
  override fields: Fields<Book> = [
    'slug',
    'title',
    'genre',
    'year',
    'price',
    {
      url: link('my-book-detail', { slugField: 'slug' }),
      authors: related({ slugField: 'slug' }),
      publisher: related({ slugField: 'slug' }),
    },
  ];
  override readOnlyFields = ['slug'];
}

/** The explorer starts with this body, since it cannot guess a slug. */
const NEW_BOOK = {
  schema: { $ref: '#/components/schemas/MyBookCreate' },
  example: {
    title: 'Lady Susan',
    genre: 'fiction',
    year: 1871,
    price: '4.50',
    authors: ['jane-austen'],
    publisher: 'acorn-shelf',
  },
};

/** `ownedBy` hides the books of others, and makes a new one the user's. */
class MyBooks extends ModelViewSet<Book> {
  override model = Book;
  override serializerClass = MyBookSerializer;
  override permissions = [ownedBy('owner')];
  override renderers = RENDERERS;
  override lookupField = 'slug';
  override ordering = 'title';
  override pagination = new PageNumberPagination({ pageSize: 20, maxPageSize: 100 });
  override openapi = { post: { requestBody: { required: true, content: { 'application/json': NEW_BOOK } } } };

  override performCreate(serializer: Serializer<Book>) {
    return serializer.save(valuesOfNewBook(serializer.validatedData.title ?? ''));
  }

  override performDestroy(book: Book) {
    this.onCommit(() => removeCover(book.cover));
    return super.performDestroy(book);
  }
}

class Index extends APIView {
  override renderers = RENDERERS;

  get() {
    return {
      books: this.reverse('book-list'),
      authors: this.reverse('author-list'),
      publishers: this.reverse('publisher-list'),
      myBooks: this.reverse('my-book-list'),
    };
  }
}

export const api = viewRouter()
  .view('/', Index.asView())
  .view('/token', TokenCreate.asView())
  .register('books', Books)
  .register('my-books', MyBooks, { name: 'my-book' })
  .register('authors', Authors)
  .register('publishers', Publishers)
  .register('publishers/:publisher/books', Books, { name: 'publisher-book' });
