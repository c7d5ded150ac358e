// Derives the fields of a class from its class-validator decorators.
import * as classValidator from 'class-validator';
import { ImproperlyConfigured, isRecord } from '../../query';
import { rulesOf, type PropertyRules, type RowClass, type Rule } from './class-rules';
import { exclusionOf, typeOfProperty } from './class-transformer';
import type { FieldSpec, Input, Shape } from './field-spec';

/** Maps decorators to types. The first match wins. */
const TYPE_OF_RULE: readonly [RegExp, FieldSpec['type']][] = [
  [/^isString$/, 'text'],
  [/^isInt$/, 'integer'],
  [/^isNumber$/, 'float'],
  [/^isBoolean$/, 'boolean'],
  [/^isDecimal$/, 'decimal'],
  [/^isUuid$/, 'uuid'],
  [/^(isDate|minDate|maxDate)$/, 'instant'],
  [/^(min|max|isPositive|isNegative|isDivisibleBy|isLatitude|isLongitude)$/, 'float'],
  [/^(isObject|isNotEmptyObject)$/, 'json'],
];
const TYPE_NEUTRAL_RULES =
  /^(isDefined|isOptional|isEmpty|isNotEmpty|equals|notEquals|isIn|isNotIn|isEnum|isInstance|isArray|array.*)$/;
const BUILT_IN = new Set<unknown>(Object.values(classValidator));

const TYPE_OF_CLASS = new Map<unknown, FieldSpec['type']>([
  [String, 'text'],
  [Number, 'float'],
  [Boolean, 'boolean'],
  [Date, 'instant'],
  [Array, 'list'],
]);

const shapes = new WeakMap<ReadonlyMap<string, PropertyRules>, Shape>();
const samples = new WeakMap<RowClass, Record<string, unknown>>();

/** Returns a shape with one input for each decorated property of `rowClass`. */
export function shapeOfClass(rowClass: RowClass, groups: readonly string[] = []): Shape {
  const rules = rulesOf(rowClass, groups);
  const shape = shapes.get(rules) ?? {
    rowClass,
    inputs: Array.from(rules, ([name, own]) => ({
      ...{ name, target: name, spec: specOfRules(own, groups) },
      excluded: exclusionOf(rowClass, name),
    })),
  };
  shapes.set(rules, shape);
  return shape;
}

/** The decorated properties of `rowClass`, except those that class-transformer excludes from both input and output. */
export function fieldNamesOf(rowClass: RowClass | undefined): string[] {
  return [...rulesOf(rowClass).keys()].filter((name) => Object.values(exclusionOf(rowClass, name)).includes(false));
}

export function specOfRules(rules: PropertyRules, groups: readonly string[]): FieldSpec {
  const isOptional = rules.has(/^isOptional$/) || rules.active.every(({ type }) => type === 'whitelistValidation');
  return {
    ...typeOfRules(rules, groups),
    required: !isOptional && initialValue(rules.rowClass, rules.property) === undefined,
    allowNull: rules.has(/^isOptional$/),
    allowBlank: isOptional,
    rules,
    withoutRules: rules.isConditional ? { type: 'json', required: false, allowNull: true } : undefined,
  };
}

/** Infers the type from the decorators. If none implies a type, any JSON value is passed to them unchanged. */
export function typeOfRules(
  rules: PropertyRules,
  groups: readonly string[],
): Pick<FieldSpec, 'type' | 'child' | 'shape' | 'isUntyped'> {
  const declared = declaredClass(rules);
  const isList = declared === Array || rules.all.some(({ each, name = '' }) => each || /^(isArray|array)/.test(name));
  const ofValue = isList ? rules.all.filter(({ each }) => each) : rules.all;
  const transformed = TYPE_OF_CLASS.get(typeOfProperty(rules.rowClass, rules.property).Class);
  const isNested = rules.all.some(({ type }) => type === 'nestedValidation');
  const type = typeFromDecorators(ofValue) ?? transformed ?? (isList ? undefined : TYPE_OF_CLASS.get(declared));
  const value = isNested
    ? { type: 'object' as const, shape: (object?: unknown) => nestedShape(rules, groups, object) }
    : { type: type ?? 'json', isUntyped: type === undefined };
  return isList ? { type: 'list', child: value } : value;
}

/** The shape of a `@ValidateNested` property, or of the subtype that the discriminator of its `@Type` picks for `object`. */
function nestedShape(rules: PropertyRules, groups: readonly string[], object: unknown): Shape {
  const { property: name = '', subTypes = [] } = typeOfProperty(rules.rowClass, rules.property).discriminator ?? {};
  const subType = isRecord(object)
    ? (subTypes.find((one) => one.name === object[name]) ?? subTypes.find(({ value }) => object.constructor === value))
    : undefined;
  const shape = shapeOfClass(subType?.value ?? nestedClass(rules), groups);
  if (!subType) {
    const isUnknown =
      subTypes.length > 0 && isRecord(object) && name in object && !shape.inputs.some((input) => input.name === name);
    const spec: FieldSpec = { type: 'text', choices: subTypes.map((one) => one.name) };
    return isUnknown ? { ...shape, inputs: [{ name, target: name, spec }, ...shape.inputs] } : shape;
  }
  // The discriminator is always kept, or a stored object could not be told apart again.
  const kept: Input = { name, target: name, spec: { type: 'json', isUntyped: true }, constant: subType.name };
  return { ...shape, inputs: [kept, ...shape.inputs.filter((input) => input.name !== name)] };
}

/** Returns the class of a `@ValidateNested` property. */
export function nestedClass(rules: PropertyRules): RowClass {
  const { rowClass, property, all } = rules;
  const named: unknown = all.find(({ name }) => name === 'isInstance')?.constraints[0];
  const found = [typeOfProperty(rowClass, property).Class, named, declaredClass(rules)].find(
    (candidate) => typeof candidate === 'function' && candidate !== Object && !TYPE_OF_CLASS.has(candidate),
  );
  if (found) return found as RowClass;
  throw new ImproperlyConfigured(
    `${rowClass.name}.${property} is @ValidateNested, but its class is not known at run time.`,
    { cure: "Name it with class-transformer's @Type(() => …), or with @IsInstance(…)." },
  );
}

/** Returns a cached, newly constructed instance, which shows the properties that have defaults. */
export function sampleOf(rowClass: RowClass | undefined): Record<string, unknown> {
  if (!rowClass) return {};
  if (!samples.has(rowClass)) samples.set(rowClass, construct(rowClass));
  return samples.get(rowClass) ?? {};
}

/** Returns a property's value in a new instance. Getters are not called, since they may throw on an empty instance. */
export function initialValue(rowClass: RowClass | undefined, property: string): unknown {
  return Object.getOwnPropertyDescriptor(sampleOf(rowClass), property)?.value;
}

/** As `initialValue`, but from an instance of its own, since an initializer may give another value each time. */
export function freshValue(rowClass: RowClass | undefined, property: string): unknown {
  const hasOne = rowClass && initialValue(rowClass, property) !== undefined;
  return hasOne ? Object.getOwnPropertyDescriptor(construct(rowClass), property)?.value : undefined;
}

function construct(rowClass: RowClass): Record<string, unknown> {
  try {
    return new rowClass() as Record<string, unknown>;
  } catch {
    // A constructor that needs arguments provides no defaults.
    return {};
  }
}

function typeFromDecorators(rules: readonly Rule[]): FieldSpec['type'] | undefined {
  const names = rules.map(({ name = '' }) => name);
  const stated = TYPE_OF_RULE.find(([pattern]) => names.some((name) => pattern.test(name)));
  if (stated) return stated[1];
  const choices = rules.find(({ name }) => name === 'isIn' || name === 'isEnum')?.constraints.at(-1) as
    unknown[] | undefined;
  if (choices?.every((choice) => typeof choice === 'number')) return 'float';
  if (choices?.every((choice) => typeof choice === 'string')) return 'text';
  return names.some((name) => BUILT_IN.has(name) && !TYPE_NEUTRAL_RULES.test(name)) ? 'text' : undefined;
}

/** Uses `design:type` metadata if the compiler emits it, otherwise the class of the default value. */
function declaredClass({ rowClass, property }: PropertyRules): unknown {
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: unknown, property: string) => unknown };
  const emitted = getMetadata?.('design:type', rowClass.prototype, property);
  return emitted && emitted !== Object ? emitted : initialValue(rowClass, property)?.constructor;
}
