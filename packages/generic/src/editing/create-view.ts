import { defineSteps, type Reply } from '../../../core';
import { rowAccessOf } from '../../../rows';
import type { Form, FormOptions } from '../forms/form';
import type { FormSteps } from './form-view';
import { MODEL_FORM_STEPS, ModelFormView, saveForm } from './model-form-view';

/**
 * Shows a form for a new row, and saves it.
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
    return { ...(await super.getFormKwargs()), queryset: rowAccessOf<T>(this).table };
  }

  /** Saves the row and redirects. Override to set more values on `form.instance` first. */
  protected override async formValid(form: Form<T>): Promise<Reply> {
    this.object = await saveForm(this, form);
    return super.formValid(form);
  }
}

const CREATE_STEPS: FormSteps<CreateView> = {
  ...MODEL_FORM_STEPS,
  // A permission such as `ownedBy` assigns the new row to the user, and the route gives it its parent.
  inspectForm(view) {
    Object.assign(view['form'].instance as object, rowAccessOf(view).valuesOfNewRow);
  },
};

defineSteps(CreateView, CREATE_STEPS);
