// The part of the Standard Schema interface that the library uses. It imports no schema library.
import { tableIdentityOf, type Model } from '../../query';
import type { RowClass } from './class-rules';

/** A schema of Zod, Valibot, ArkType or another library that implements https://standardschema.dev. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[] | undefined;
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A schema for some or all of the fields of `T`. */
export type SchemaFor<T> = StandardSchema<{ [Name in keyof T]?: T[Name] | undefined }> & { readonly name?: string };

/** What states the rules of a record. */
export type DataClass = RowClass | StandardSchema;

/** An ArkType schema is a function, so `typeof` does not tell a schema from a class. */
export function isSchema(value: unknown): value is StandardSchema {
  return '~standard' in Object(value);
}

/** `dataClass`, unless it is a schema. */
export function classIn(dataClass: DataClass | undefined): RowClass | undefined {
  return isSchema(dataClass) ? undefined : dataClass;
}

/** The schemas that a record must pass: `dataClass` if it is one, and then the `rules` of `model`. */
export function schemasOf(dataClass: DataClass | undefined, model: Model | undefined): StandardSchema[] {
  const rules: unknown = model && Reflect.get(tableIdentityOf(model), 'rules');
  return (rules === dataClass ? [rules] : [dataClass, rules]).filter(isSchema);
}
