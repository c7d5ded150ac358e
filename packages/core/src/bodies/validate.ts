import { InputBudget, isSchema, namesOfData, readData, type DataClass, type StandardSchema } from '../../../fields';
import { ImproperlyConfigured } from '../../../query';
import { DEFAULT_LIMITS } from '../limits';
import { contextOfBody, readJsonPart } from './read-body';

/**
 * Validates `data` with a Standard Schema, or with a class that has class-validator decorators. It returns the schema's
 * output or an instance of the class, or throws a `ValidationError`. The text of a form body is converted first.
 *
 * @example const { email, password } = await validate(Login, this.data);
 */
export function validate<Output>(schema: StandardSchema<Output>, data: unknown): Promise<Output>;
export function validate<Data extends object>(dataClass: new () => Data, data: unknown): Promise<Data>;
export async function validate(rules: DataClass, data: unknown): Promise<unknown> {
  if (!isSchema(rules) && (typeof rules !== 'function' || namesOfData(rules).length === 0))
    throw new ImproperlyConfigured('validate() was given no rules.', {
      cure: 'Pass a Standard Schema, or a class with class-validator decorators, and then the data.',
    });
  const { limits = DEFAULT_LIMITS, timeZone } = contextOfBody(data) ?? {};
  const { listItems, bodyItems } = limits;
  return readData(rules, data, {
    timeZone,
    listItems,
    budget: new InputBudget(Math.max(bodyItems, listItems)),
    parseJson: (part) => readJsonPart(part, limits),
  });
}
