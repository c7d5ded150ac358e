import { defineSteps, type Reply } from '../../../core';
import { deleteRow } from '../../../query';
import { rowAccessOf } from '../../../rows';
import type { Form, FormOptions } from '../forms/form';
import type { FormSteps } from './form-view';
import { ModelFormView, STORED_ROW_STEPS, withOptionalFields } from './model-form-view';

/** Shows a confirmation on GET, and deletes on POST or DELETE. Responds with 409 if other rows refer to the row. */
export class DeleteView<T = unknown> extends ModelFormView<T> {
  override httpMethodNames: readonly string[] = ['get', 'post', 'delete', 'head', 'options'];
  override templateNameSuffix = '_confirm_delete';

  protected delete(): Promise<Reply> {
    return this.post();
  }

  /** The form has no fields, unless `formClass` or `fields` asks for a confirmation. */
  protected override async getFormKwargs(): Promise<FormOptions<T>> {
    return withOptionalFields(await this.getFormClass(), await super.getFormKwargs());
  }

  /** Deletes the row, and redirects. */
  protected override async formValid(form: Form<T>): Promise<Reply> {
    // Builds the URL while the row still exists.
    const reply = await super.formValid(form);
    await deleteRow(rowAccessOf<T>(this).table, this.object);
    return reply;
  }
}

const DELETE_STEPS: FormSteps<DeleteView> = {
  ...STORED_ROW_STEPS,
  async prepare(view) {
    await STORED_ROW_STEPS.prepare(view);
    await rowAccessOf(view).requireWritable(view['object'], 'delete');
    rowAccessOf(view).allowLeavingScope();
  },
};

defineSteps(DeleteView, DELETE_STEPS);
