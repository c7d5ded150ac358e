// What serializers, forms and `validate` ask of a `dataClass`, which is a class or a schema.
import { ValidationError } from '../../query';
import { fieldNamesOf, shapeOfClass } from './class-spec';
import type { FieldSpec } from './field-spec';
import { readObject, type ReadOptions } from './read-record';
import { errorsOf } from './schema-errors';
import { toSchemaInput } from './schema-input';
import { describeSchema, fieldOfSchema } from './schema-spec';
import { isSchema, type DataClass } from './standard-schema';

/** The fields that `dataClass` is known to have. */
export function namesOfData(dataClass: DataClass | undefined): string[] {
  return isSchema(dataClass) ? describeSchema(dataClass).inputs.map(({ name }) => name) : fieldNamesOf(dataClass);
}

export function specOfData(
  dataClass: DataClass | undefined,
  name: string,
  groups: readonly string[],
): FieldSpec | undefined {
  if (isSchema(dataClass)) return fieldOfSchema(dataClass, name);
  return dataClass && shapeOfClass(dataClass, groups).inputs.find((input) => input.name === name)?.spec;
}

/** Returns the schema's output or an instance of the class, or throws a `ValidationError`. */
export async function readData(dataClass: DataClass, raw: unknown, options: ReadOptions): Promise<unknown> {
  if (!isSchema(dataClass))
    return readObject({ type: 'object', shape: () => shapeOfClass(dataClass) }, raw, options, undefined);
  const { spec } = describeSchema(dataClass);
  const input = await toSchemaInput(spec, raw, options);
  const { value, issues } = await dataClass['~standard'].validate(input);
  if (issues) throw new ValidationError(errorsOf(issues, input, spec));
  return value;
}
