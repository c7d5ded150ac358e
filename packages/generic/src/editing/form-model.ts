import { isSchema } from '../../../fields';
import type { ModelReference } from '../../../query';
import type { RowSettings } from '../../../rows';
import type { AnyFormView } from './form-view';

/** As in Django, a form class that has a model is enough: it becomes the `model` of a view that names no rows. */
export async function adoptFormModel(view: AnyFormView & RowSettings<unknown>): Promise<void> {
  const Class = (view.model ?? view.queryset) ? undefined : await view['getFormClass']();
  if (isSchema(Class)) return;
  view.model ??= Class && new (Class as new () => { model?: ModelReference<unknown> })().model;
}
