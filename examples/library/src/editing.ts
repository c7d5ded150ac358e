import { IsEmail, Length } from 'class-validator';
import {
  CreateView,
  DeleteView,
  Form,
  FormSetView,
  FormView,
  inline,
  ownedBy,
  redirect,
  UpdateView,
  type FormFields,
  type UploadedFile,
} from 'express-cbv';
import { nameCover, removeCover, storeCover } from './covers';
import { KeepsDraft, SaysSessionEnded } from './drafts';
import { Book } from './models';
import { newSuffix, valuesOfNewBook } from './new-book';

class BookForm extends Form<Book> {
  override model = Book;
  override fields: FormFields = [
    { name: 'title', errorMessages: { max_length: 'Shorten the title to 200 characters.' } },
    { name: 'authors', helpText: 'Hold Ctrl or ⌘ to choose more than one.', attrs: { size: 6 } },
    { name: 'publisher', emptyLabel: 'Choose a publisher' },
    { name: 'genre', emptyLabel: 'Choose a genre' },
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
      errorMessages: { invalid_extension: 'This file is not a PNG or JPEG picture.' },
      storedFile: ({ cover }: Book) => (cover ? { name: 'the cover', url: `/covers/${cover}` } : null),
    },
  ];

  /** `picture` is a file to store, null to remove the cover, or undefined to keep it. */
  override async save() {
    const { picture } = this.cleanedData as { picture?: UploadedFile | null };
    if (picture === undefined) return super.save();

    const oldCover = this.instance.cover;
    this.instance.cover = picture && (await nameCover(picture));
    // The row comes first, so that a book which is refused leaves no file behind.
    const book = await super.save();
    if (picture && book.cover) await storeCover(picture, book.cover);
    this.view?.database.onCommit(() => removeCover(oldCover));
    return book;
  }
}

/** The form carries the end of the new slug, so the database refuses the second book of a form that is sent twice. */
class NewBookForm extends BookForm {
  override getFields(): FormFields {
    return [...super.getFields(), { name: 'suffix', widget: 'hidden', required: false, pattern: '^[0-9a-f]{6}$' }];
  }

  override save() {
    const { title, suffix } = this.cleanedData as Book & { suffix: string | null };
    Object.assign(this.instance, valuesOfNewBook(title, suffix ?? newSuffix()));
    return super.save();
  }
}

const CHAPTERS = inline('chapters', { fields: ['number', 'heading'], extra: 3 });

/** `ownedBy` makes the new book the user's. */
export class BookCreate extends KeepsDraft(CreateView<Book>) {
  override formClass = NewBookForm;
  override inlines = [CHAPTERS];
  override initial = { suffix: newSuffix() };
  override permissions = [ownedBy('owner')];
  override successUrl = '/books/{slug}';
  override successMessage = '“{title}” is on your shelf.';

  /** Leads a second tap on Save to the book that the first has added. */
  override async formInvalid(form: Form<Book>) {
    const isRepeat = form.hasError(null, 'unique');
    const book = isRepeat && (await this.objects(Book).filter({ slug: form.instance.slug, owner: this.user }).first());
    if (!book) return super.formInvalid(form);
    this.messages.info('This form was sent twice. The book was added once.');
    return redirect(this.reverse('book', book));
  }
}

export class BookUpdate extends KeepsDraft(UpdateView<Book>) {
  override formClass = BookForm;
  override inlines = [CHAPTERS];
  override permissions = [ownedBy('owner')];
  override detectConflicts = true;
  override successUrl = '/books/{slug}';
  override successMessage = '“{title}” is saved.';
}

export class MyPrices extends KeepsDraft(FormSetView<Book>) {
  override model = Book;
  override fields = ['price'];
  override ordering = 'title';
  override maxNum = 0;
  override permissions = [ownedBy('owner')];
  override templateName = 'my_prices';
  override successMessage = 'The prices are saved.';
}

export class BookDelete extends SaysSessionEnded(DeleteView<Book>) {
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
