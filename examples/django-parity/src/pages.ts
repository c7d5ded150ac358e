import { DetailView, getObjectOr404, IsAdminUser, IsAuthenticated, ListView } from 'express-cbv';
import { Book, Publisher } from './models';

export class BookList extends ListView<Book> {
  override model = Book;
  override ordering = ['id'];
  override paginateBy = 10;
}

export class MyBooks extends BookList {
  override permissions = [IsAuthenticated];

  override getQueryset() {
    return super.getQueryset().filter({ owner: this.user });
  }
}

export class StaffBooks extends BookList {
  override permissions = [IsAdminUser];
}

export class PublisherBooks extends BookList {
  publisher!: Publisher;

  override async getQueryset() {
    this.publisher = await getObjectOr404(this.objects(Publisher), { slug: this.params.slug });
    return super.getQueryset().filter({ publisher: this.publisher });
  }

  override getContextData() {
    return { ...super.getContextData(), publisher: this.publisher };
  }
}

export class BookDetail extends DetailView<Book> {
  override model = Book;
}
