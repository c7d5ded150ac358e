import { IsEmail, Length } from 'class-validator';
import express from 'express';
import { configure, CreateView, FormView, IsAuthenticated, type Form } from 'express-cbv';
import { typeorm } from 'express-cbv/typeorm';
import { Book, dataSource, fill } from './models.js';
import { show } from './show.js';

const mail = (contact: Contact): Promise<unknown> => Promise.resolve(contact);

class Contact {
  @IsEmail() email!: string;
  @Length(5, 200) message!: string;
}
class ContactView extends FormView<Contact> {
  override formClass = Contact;
  override successUrl = '/thanks';
  override async formValid(form: Form<Contact>) {
    await mail(form.cleanedData);
    return super.formValid(form);
  }
}
class BookCreate extends CreateView<Book> {
  override model = Book;
  override fields = ['title', 'price', 'publisher', 'authors'];
  override permissions = [IsAuthenticated];
}

const app = express();
configure(app, { database: typeorm(dataSource) });
app.use((request, _response, next) => {
  Object.assign(request, { user: { id: 1 } });
  next();
});
app.all('/contact', ContactView.asView());
app.all('/books/new', BookCreate.asView());

void fill().then(() => show(app, ['/contact', '/books/new']));
