import { defineSteps, type Reply } from '../../../core';
import { rowAccessOf } from '../../../rows';
import type { Form, FormOptions } from '../forms/form';
import { detectConflict } from './conflicts';
import type { FormSteps } from './form-view';
import { ModelFormView, saveForm, STORED_ROW_STEPS } from './model-form-view';

/** Shows a form for an existing row, and saves the changes. */
export class UpdateView<T = unknown> extends ModelFormView<T> {
  /**
   * Shows an error if someone else changed the row after the form was opened, instead of overwriting their changes.
   * `{ ignore: ['views'] }` leaves some columns out.
   */
  detectConflicts: boolean | { readonly ignore: readonly string[] } = false;

  protected override async getFormKwargs(): Promise<FormOptions<T>> {
    return { ...(await super.getFormKwargs()), queryset: rowAccessOf<T>(this).table, instance: this.object };
  }

  /** Saves the changes and redirects. Override to set more values on `form.instance` first. */
  protected override async formValid(form: Form<T>): Promise<Reply> {
    this.object = await saveForm(this, form);
    return super.formValid(form);
  }
}

const UPDATE_STEPS: FormSteps<UpdateView> = {
  ...STORED_ROW_STEPS,
  async prepare(view) {
    await STORED_ROW_STEPS.prepare(view);
    await rowAccessOf(view).requireWritable(view['object'], 'change');
  },
  async inspectForm(view) {
    await STORED_ROW_STEPS.inspectForm(view);
    if (view.detectConflicts) await detectConflict(view, view['form'], (await view['getFormKwargs']()).data);
  },
};

defineSteps(UpdateView, UPDATE_STEPS);
