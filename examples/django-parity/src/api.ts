import {
  AllowAny,
  anyOf,
  IsAdminUser,
  IsAuthenticated,
  IsAuthenticatedOrReadOnly,
  UserRateThrottle,
  ValidationError,
  type Permission,
  type PermissionRule,
} from 'express-cbv';
import {
  action,
  APIView,
  computed,
  CursorPagination,
  field,
  LimitOffsetPagination,
  ListAPIView,
  ListCreateAPIView,
  ModelSerializer,
  ModelViewSet,
  nested,
  PageNumberPagination,
  ReadOnlyModelViewSet,
  related,
  type Fields,
  type Serializer,
} from 'express-cbv/rest';
import { Author, Book, Publisher } from './models';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is where Express declares it.
  namespace Express {
    interface User {
      id: number;
      username: string;
    }
  }
}

const isReading = ({ method }: { method: string }): boolean => ['GET', 'HEAD', 'OPTIONS'].includes(method);

const IsOwnerOrReadOnly: PermissionRule<Book> = {
  name: 'IsOwnerOrReadOnly',
  hasObjectPermission: (request, _view, book) => isReading(request) || book.owner?.id === request.user?.id,
  scope: (books) => books,
};

const pages = new PageNumberPagination({ pageSize: 10, maxPageSize: 25 });

class AuthorSerializer extends ModelSerializer<Author> {
  override fields: Fields<Author> = ['id', 'name', 'born'];
}

class PublisherSerializer extends ModelSerializer<Publisher> {
  override fields: Fields<Publisher> = ['id', 'name', 'slug', 'country', { email: field({ allowBlank: true }) }];
}

class BookSerializer extends ModelSerializer<Book> {
  // prettier-ignore
  override fields: Fields<Book> = [
    'id', 'title', 'slug', 'genre', 'pages', 'price', 'inPrint', 'publishedOn', 'reviewedAt', 'publisher', 'authors',
    { owner: related({ slugField: 'username', readOnly: true }) },
  ];

  validateTitle(title: string) {
    if (title.toLowerCase() === 'untitled') throw new ValidationError('Give the book a title.');
  }

  override validate({ genre, pages }: Partial<Book>) {
    if (genre === 'poetry' && (pages ?? 0) > 1000) throw new ValidationError('Too long for poetry.');
  }
}

class CatalogSerializer extends ModelSerializer<Book> {
  override fields: Fields<Book> = [
    'id',
    'title',
    'price',
    'publishedOn',
    {
      country: field({ source: 'publisher.country' }),
      label: computed((book) => `${book.title} (${book.genre})`, { type: 'text' }),
      publisher: nested(PublisherSerializer),
      authors: nested(AuthorSerializer),
    },
  ];
}

export const BOOK_FILTERS = {
  filterFields: {
    genre: ['exact', 'in'],
    inPrint: ['exact'],
    pages: ['exact', 'gte', 'lt', 'isnull', 'range'],
    price: ['exact', 'gt', 'lte'],
    publishedOn: ['exact', 'gte', 'lte', 'year'],
    reviewedAt: ['gte', 'lt'],
    title: ['exact', 'iexact', 'icontains', 'startswith'],
    publisher: ['exact'],
    publisher__country: ['exact'],
    authors: ['exact'],
  },
  searchFields: ['title', 'authors__name', '^publisher__name', '=slug'],
  orderingFields: ['id', 'title', 'pages', 'price', 'publishedOn', 'publisher__name'],
  ordering: ['id'],
};

export class BookViewSet extends ModelViewSet<Book> {
  override model = Book;
  override serializerClass = BookSerializer;
  override permissions = [IsAuthenticatedOrReadOnly, IsOwnerOrReadOnly];
  override pagination = pages;
  override filterFields = BOOK_FILTERS.filterFields;
  override searchFields = BOOK_FILTERS.searchFields;
  override orderingFields = BOOK_FILTERS.orderingFields;
  override ordering = BOOK_FILTERS.ordering;

  override performCreate(serializer: Serializer<Book>) {
    return serializer.save({ owner: this.user });
  }

  @action({ detail: true, methods: ['post'] })
  async withdraw(book: Book) {
    await this.objects(Book).filter({ pk: book }).update({ inPrint: false });
    book.inPrint = false;
    return this.getSerializer(book).data;
  }

  @action({ detail: false, permissions: [IsAuthenticated] })
  mine() {
    return this.list(this.getQueryset().filter({ owner: this.user }));
  }
}

export class PublisherViewSet extends ModelViewSet<Publisher> {
  override model = Publisher;
  override serializerClass = PublisherSerializer;
  override permissions: Permission[] = [anyOf(IsAdminUser, isReading)];
  override pagination = new LimitOffsetPagination({ defaultLimit: 3, maxLimit: 5 });
  override lookupField = 'slug';
}

export class CatalogViewSet extends ReadOnlyModelViewSet<Book> {
  override model = Book;
  override ordering = 'title';
  override serializerClass = CatalogSerializer;
  override pagination = pages;
}

export class AuthorList extends ListCreateAPIView<Author> {
  override model = Author;
  override serializerClass = AuthorSerializer;
  override permissions = [AllowAny];
  override pagination = null;
}

export class BookFeed extends ListAPIView<Book> {
  override model = Book;
  override serializerClass = BookSerializer;
  override pagination = new CursorPagination({ pageSize: 7, pageSizeQueryParam: null, ordering: '-publishedOn' });
}

export class Me extends APIView {
  override permissions = [IsAuthenticated];

  get() {
    return { username: this.user?.username };
  }
}

export class Throttled extends APIView {
  override throttles = [new UserRateThrottle('3/minute')];

  get() {
    return { ok: true };
  }
}
