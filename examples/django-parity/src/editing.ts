import {
  AllowAny,
  CreateView,
  DeleteView,
  Form,
  FormView,
  IsAuthenticated,
  ownedBy,
  UpdateView,
  ValidationError,
  type FormFields,
} from 'express-cbv';
import { Book, Publisher } from './models';

const BOOK_FIELDS = ['title', 'slug', 'genre', 'pages', 'price', 'inPrint', 'publishedOn', 'publisher', 'authors'];

export class BookCreate extends CreateView<Book> {
  override model = Book;
  override fields = BOOK_FIELDS;
  override permissions = [IsAuthenticated];

  override formValid(form: Form<Book>) {
    Object.assign(form.instance, { owner: this.user });
    return super.formValid(form);
  }
}

export class BookUpdate extends UpdateView<Book> {
  override model = Book;
  override fields = BOOK_FIELDS;
  override permissions = [ownedBy('owner')];
  override successUrl = '/books/slug/{slug}';
}

export class BookDelete extends DeleteView<Book> {
  override model = Book;
  override permissions = [ownedBy('owner')];
  override successUrl = '/books';
}

export class PublisherCreate extends CreateView<Publisher> {
  override model = Publisher;
  override fields = ['name', 'slug', 'country', 'email'];
  override permissions = [AllowAny];
  override successUrl = '/publishers/{slug}/books';
}

export class PublisherDelete extends DeleteView<Publisher> {
  override model = Publisher;
  override permissions = [AllowAny];
  override successUrl = '/books';
}

interface Message {
  copies?: number | null;
  urgent?: boolean;
}

class ContactForm extends Form<Message> {
  override fields: FormFields = [
    { name: 'email', type: 'email' },
    { name: 'message', minLength: 5, maxLength: 200 },
    { name: 'copies', type: 'integer', min: 0, max: 3, required: false },
    { name: 'urgent', type: 'boolean' },
  ];

  override clean({ urgent, copies }: Message) {
    if (urgent && !copies) throw new ValidationError('An urgent message needs a copy.');
  }
}

export class Contact extends FormView<Message> {
  override formClass = ContactForm;
  override templateName = 'contact';
  override successUrl = '/about/thanks';
}
