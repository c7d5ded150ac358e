import { viewInternals, type Reply } from '../../../core';
import { modelOf } from '../../../query';
import type { Form, FormOptions } from '../forms/form';
import { inspectForm } from './form-view';
import { ModelFormView, saveForm, table } from './model-form-view';

/**
 * Shows a form for a new row, and stores it.
 *
 * @example
 * class BookCreate extends CreateView<Book> {
 *   override model = Book;
 *   override fields = ['title', 'price', 'publisher', 'authors'];
 *   override permissions = [IsAuthenticated];
 * }
 */
export class CreateView<T = unknown> extends ModelFormView<T> {
  protected override async getFormKwargs(): Promise<FormOptions<T>> {
    return { ...(await super.getFormKwargs()), queryset: this[table] };
  }

  /** Stores the row, and redirects. Override to set more on `form.instance` first. */
  protected override async formValid(form: Form<T>): Promise<Reply> {
    this.object = await this[saveForm](form);
    return super.formValid(form);
  }

  /** A permission such as `ownedBy` makes the new row the user's. */
  protected override [inspectForm](form: Form<T>): void {
    Object.assign(form.instance as object, viewInternals.accessOf(this).claimsOn(modelOf(this[table])));
  }
}
