import { fieldOfModel, ruleValue } from '../../fields';
import { withChoiceOrder, type Field, type Model, type QuerySet } from '../../query';
import { contextOf } from './request-context';
import type { View } from './view';

/** Makes `queryset` sort enums as they are declared, if the app of `view` has asked for that. */
export function inChoiceOrder<T>(view: View, queryset: QuerySet<T>): QuerySet<T> {
  return contextOf(view).settings.enumOrder === 'declared' ? withChoiceOrder(queryset, choicesOf) : queryset;
}

/** The choices of an enum column, or of a column that has `@IsIn` or `@IsEnum`. */
function choicesOf(model: Model, field: Field): readonly (string | number)[] | undefined {
  const spec = fieldOfModel(model, field.name)?.spec;
  const choices: unknown = spec?.choices ?? (spec && ruleValue(spec, 'isEnum', 1));
  return Array.isArray(choices) && !model.key.includes(field) ? choices : undefined;
}
