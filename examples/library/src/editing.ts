import { IsEmail, Length } from 'class-validator';
import {
  CreateView,
  DeleteView,
  Form,
  FormView,
  ownedBy,
  UpdateView,
  UploadedFile,
  type FormFields,
} from 'express-cbv';
import { removeCover, storeCover } from './covers';
import { Book } from './models';
import { newSlug } from './slug';

class BookForm extends Form<Book> {
  override model = Book;
  override fields: FormFields = [
    'title',
    { name: 'authors', helpText: 'Hold Ctrl or ⌘ to choose more than one.', attrs: { size: 6 } },
    'publisher',
    'genre',
    { name: 'year', label: 'First published' },
    'price',
    {
      name: 'picture',
      label: 'Cover',
      type: 'file',
      required: false,
      accept: ['image/png', 'image/jpeg'],
      maxBytes: 2_000_000,
      helpText: 'A PNG or JPEG of at most 2 MB.',
    },
  ];

  override async save() {
    const picture: unknown = Reflect.get(this.cleanedData, 'picture');
    const { cover } = this.instance;
    if (picture instanceof UploadedFile) {
      this.instance.cover = await storeCover(picture);
      this.view?.database.onCommit(() => removeCover(cover));
    }
    return super.save();
  }
}

/** `ownedBy` makes the new book the user's. */
export class BookCreate extends CreateView<Book> {
  override formClass = BookForm;
  override permissions = [ownedBy('owner')];
  override successUrl = '/books/{slug}';
  override successMessage = '“{title}” is on your shelf.';

  override formValid(form: Form<Book>) {
    form.instance.slug = newSlug(form.instance.title);
    form.instance.addedOn = new Date().toISOString().slice(0, 10);
    return super.formValid(form);
  }
}

export class BookUpdate extends UpdateView<Book> {
  override formClass = BookForm;
  override permissions = [ownedBy('owner')];
  override detectConflicts = true;
  override successUrl = '/books/{slug}';
  override successMessage = '“{title}” is saved.';
}

export class BookDelete extends DeleteView<Book> {
  override model = Book;
  override permissions = [ownedBy('owner')];
  override successUrl = '/mine';
  override successMessage = '“{title}” is deleted.';

  override formValid(form: Form<Book>) {
    this.onCommit(() => removeCover(this.object.cover));
    return super.formValid(form);
  }
}

class Contact {
  @IsEmail({}, { message: 'Give an email address.' }) email!: string;
  @Length(5, 2000, { message: 'Write from 5 to 2,000 characters.' }) message!: string;
}

export class ContactView extends FormView<Contact> {
  override formClass = Contact;
  override templateName = 'contact';
  override successUrl = '/';
  override successMessage = 'Thank you. This example prints your message on its console, and sends no mail.';

  override formValid(form: Form<Contact>) {
    console.log('A message:', JSON.stringify(form.cleanedData));
    return super.formValid(form);
  }
}
