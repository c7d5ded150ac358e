import { IsAdminUser } from 'express-cbv';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { Book } from './models';

const PUBLISHER = { name: 'publisher', source: 'publisher.slug' };
const COLUMNS = ['slug', 'title', 'genre', 'pages', 'price', 'inPrint', 'publishedOn', PUBLISHER];

export class BookExport extends ExportView<Book> {
  override model = Book;
  override columns = COLUMNS;
  override fileName = 'books';
}

export class BookImport extends ImportView<Book> {
  override model = Book;
  override columns = COLUMNS;
  override importKey = 'slug';
  override permissions = [IsAdminUser];
}
