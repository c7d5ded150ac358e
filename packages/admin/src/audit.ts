// Tells the site's `onChange` who changed what.
import { ModelDisplay, UploadedFile, type Form, type QuerySet } from '../../main';
import type { AdminModel } from './admin-model';
import { listedItemsOf } from './field-rules';
import type { AdminChange } from './options';

type Values = Readonly<Record<string, unknown>>;

/** Reports that `row` was added or changed. `before` and `after` have the values of the fields `names`. */
export async function reportSaved(
  model: AdminModel,
  display: ModelDisplay,
  row: unknown,
  before: Values | undefined,
  after: Values,
  names: readonly string[],
): Promise<void> {
  const owner = model.related(display.model);
  const items = (owner && listedItemsOf(owner, before && row)) ?? [];
  const passwords = items.filter(({ widget }) => widget === 'password').map(({ name }) => name);
  const entries = names.map((name) => {
    const member = display.model.member(name);
    const related = member?.kind === 'relation' ? new ModelDisplay(model.view, member.target) : undefined;
    const values = { ...(before && { from: plainOf(before[name], related) }), to: plainOf(after[name], related) };
    // What the model does not have, such as a new password, may be a secret under any name.
    const isSecret = member
      ? display.field(name).isSecret || passwords.includes(name)
      : !(after[name] instanceof UploadedFile);
    return [name, isSecret ? {} : values] as const;
  });
  await report(model, {
    ...entryOf(model, display, before ? 'change' : 'add', row),
    fields: Object.fromEntries(entries),
  });
}

/** Reports what a form and its inlines have saved. */
export async function reportForm(
  model: AdminModel,
  form: Form,
  isChange: boolean,
  display = model.display,
): Promise<void> {
  if (!model.site.options.onChange) return;
  const names = form.changedData.filter((name) => name !== 'DELETE');
  if (!isChange || names.length > 0)
    await reportSaved(
      model,
      display,
      form.instance,
      isChange ? form.initial : undefined,
      form.cleanedData as Values,
      names,
    );
  for (const [name, { forms, newObjects, changedObjects, deletedObjects }] of Object.entries(form.formsets)) {
    const { member } = display.field(name);
    if (member.kind !== 'relation') continue;
    const children = new ModelDisplay(model.view, member.target);
    const formsOf = (rows: readonly unknown[]): Form[] =>
      forms.filter(
        ({ instance }) =>
          !deletedObjects.includes(instance) && rows.some((row) => children.keyOf(row) === children.keyOf(instance)),
      );
    for (const row of deletedObjects) await report(model, entryOf(model, children, 'delete', row));
    for (const child of formsOf(changedObjects)) await reportForm(model, child, true, children);
    for (const child of formsOf(newObjects)) await reportForm(model, child, false, children);
  }
}

/** Runs `work`, and reports `action` for each of `rows`. They are read first, since `work` may delete them. */
export async function reportAround<Result>(
  model: AdminModel,
  action: string,
  rows: QuerySet<unknown>,
  work: () => Result,
): Promise<Awaited<Result>> {
  const entries = [];
  if (model.site.options.onChange)
    for await (const row of rows) entries.push(entryOf(model, model.display, action, row));
  const result = await work();
  for (const entry of entries) await report(model, entry);
  return result;
}

function entryOf({ view }: AdminModel, display: ModelDisplay, action: string, row: unknown): AdminChange {
  return {
    user: view.user,
    action,
    model: display.model.name ?? '',
    key: display.keyOf(row),
    label: display.labelOf(row),
    fields: {},
  };
}

async function report({ site, view }: AdminModel, change: AdminChange): Promise<void> {
  await site.options.onChange?.(change, view);
}

function plainOf(value: unknown, related: ModelDisplay | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => plainOf(item, related));
  if (value instanceof UploadedFile) return value.name;
  return related && typeof value === 'object' && value !== null ? related.keyOf(value) : (value ?? null);
}
