import { defineSteps, type Reply } from '../../../core';
import { rowAccessOf } from '../../../rows';
import type { Form, FormOptions } from '../forms/form';
import type { FormFields } from '../forms/form-item';
import type { FormSteps } from './form-view';
import { MODEL_FORM_STEPS, ModelFormView, prepareObject } from './model-form-view';

/** Shows a confirmation on GET, and deletes on POST or DELETE. Responds with 409 if other rows refer to the row. */
export class DeleteView<T = unknown> extends ModelFormView<T> {
  override httpMethodNames: readonly string[] = ['get', 'post', 'delete', 'head', 'options'];
  override templateNameSuffix = '_confirm_delete';

  protected delete(): Promise<Reply> {
    return this.post();
  }

  /** The form has no fields, unless `formClass` or `fields` asks for a confirmation. */
  protected override async getFormKwargs(): Promise<FormOptions<T>> {
    const none: FormFields | undefined = (await this.getFormClass()) ? undefined : [];
    return { ...(await super.getFormKwargs()), fields: this.fields ?? none };
  }

  /** Deletes the row, and redirects. */
  protected override async formValid(form: Form<T>): Promise<Reply> {
    // Builds the URL while the row still exists.
    const reply = await super.formValid(form);
    await rowAccessOf<T>(this).table.filter({ pk: this.object }).delete();
    return reply;
  }
}

const DELETE_STEPS: FormSteps<DeleteView> = {
  ...MODEL_FORM_STEPS,
  async prepare(view) {
    await prepareObject(view);
    rowAccessOf(view).allowLeavingScope();
  },
};

defineSteps(DeleteView, DELETE_STEPS);
