import { defineSteps, digestOf, type Reply } from '../../../core';
import { isRecord, lockRows, modelOf, readMember } from '../../../query';
import { rowAccessOf } from '../../../rows';
import type { Form, FormOptions } from '../forms/form';
import type { FormSteps } from './form-view';
import { MODEL_FORM_STEPS, ModelFormView, prepareObject, saveForm } from './model-form-view';

/** The hidden field that holds a digest of the row as the page showed it. `VERSION` is the version of its format. */
const STATE_FIELD = '_state';
const VERSION = 1;

const CONFLICT =
  'Someone else has changed this since you opened it. What you typed is kept below. Save again to replace their changes.';

/** Shows a form for an existing row, and saves the changes. */
export class UpdateView<T = unknown> extends ModelFormView<T> {
  /** Shows an error if someone else changed the row after the form was opened, instead of overwriting their changes. */
  detectConflicts = false;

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
  ...MODEL_FORM_STEPS,
  prepare: prepareObject,
  async inspectForm(view, form) {
    if (!view.detectConflicts) return;
    const { data } = await view['getFormKwargs']();
    const state = await stateDigest(view, form);
    form.hidden[STATE_FIELD] = state;
    if (form.isBound && !(isRecord(data) && data[STATE_FIELD] === state)) form.addError(null, CONFLICT);
  },
};

defineSteps(UpdateView, UPDATE_STEPS);

/** A digest of the stored values that the form shows, and of the row's version and timestamp columns. */
async function stateDigest(view: UpdateView, form: Form): Promise<string> {
  const stored = rowAccessOf(view).table.filter({ pk: view['object'] });
  if (form.isBound) await lockRows(stored);
  const model = modelOf(stored);
  const members = model.memberNames().flatMap((name) => model.member(name) ?? []);
  const watched = members.filter(
    (member) => member.name in form.initial || (member.kind === 'field' && member.tracksWrites),
  );
  const row = await stored
    .include(...watched.filter(({ kind }) => kind === 'relation').map(({ name }) => name))
    .first();
  const values = watched.map((member) => {
    const value = readMember(row, member);
    if (member.kind === 'field') return typeof value === 'bigint' ? String(value) : value;
    return [value ?? []].flat().map((related) => member.target.key.map((field) => String(readMember(related, field))));
  });
  return `${String(VERSION)}.${digestOf(values)}`;
}
