import { DetailView, ListView, mixin, TemplateView, UpdateView } from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';
import { Book, type Author, type Publisher } from './models';

const OfPublisher = mixin<{ publisher: Publisher }>()(
  (Base) =>
    class extends Base {
      override async getQueryset() {
        const rows = await super.getQueryset();
        // @ts-expect-error -- A publisher has no "slog".
        rows.filter({ publisher__slog: 'a' });
        // @ts-expect-error -- The mixin knows only what it has asked for.
        rows.filter({ title: 'a' });
        return rows.filter({ publisher__slug: this.params.publisher });
      }
    },
);

export class Books extends OfPublisher(ListView<Book>) {
  override model = Book;

  protected override async getQueryset() {
    // @ts-expect-error -- The mixin's hook gives a promise.
    super.getQueryset().filter({ title: 'a' });
    // @ts-expect-error -- A book has no "titel".
    (await super.getQueryset()).filter({ titel: 'a' });
    return (await super.getQueryset()).filter({ title: 'a' });
  }

  override getContextData() {
    return { first: super.getContextData().objectList[0]?.title };
  }
}

export class One extends OfPublisher(DetailView<Book>) {}
export class Edit extends OfPublisher(UpdateView<Book>) {}
export class Api extends OfPublisher(ModelViewSet<Book>) {}

Books.asView({ paginateBy: 20 });
// @ts-expect-error -- The settings are still checked.
Books.asView({ paginateBy: '20' });
// @ts-expect-error -- An author has no publisher.
OfPublisher(ListView<Author>);
// @ts-expect-error -- This view has no rows.
OfPublisher(TemplateView);
