// The fields of a class, from its class-validator decorators.
import * as classValidator from 'class-validator';
import { createRequire } from 'node:module';
import { ImproperlyConfigured } from '../../query';
import { rulesOf, type PropertyRules, type RowClass, type Rule } from './class-rules';
import type { FieldSpec, Shape } from './field-spec';

/** The first that a property has tells its type. */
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
const SAYS_NOTHING_OF_TYPE =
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

/** One input for each decorated property of `rowClass`. */
export function shapeOfClass(rowClass: RowClass, groups: readonly string[] = []): Shape {
  const rules = rulesOf(rowClass, groups);
  const shape = shapes.get(rules) ?? {
    rowClass,
    inputs: Array.from(rules, ([name, own]) => ({ name, target: name, spec: specOfRules(own, groups) })),
  };
  shapes.set(rules, shape);
  return shape;
}

export function specOfRules(rules: PropertyRules, groups: readonly string[]): FieldSpec {
  const isOptional = rules.has(/^isOptional$/) || rules.active.every(({ type }) => type === 'whitelistValidation');
  return {
    ...typeOfRules(rules, groups),
    required: !isOptional && initialValue(rules.rowClass, rules.property) === undefined,
    allowNull: rules.has(/^isOptional$/),
    allowBlank: isOptional,
    rules,
  };
}

/** What the decorators say of the type. Where nothing does, any JSON is passed to them as it is. */
export function typeOfRules(
  rules: PropertyRules,
  groups: readonly string[],
): Pick<FieldSpec, 'type' | 'child' | 'shape'> {
  const declared = declaredClass(rules);
  const isList = declared === Array || rules.all.some(({ each, name = '' }) => each || /^(isArray|array)/.test(name));
  const ofValue = isList ? rules.all.filter(({ each }) => each) : rules.all;
  const isNested = rules.all.some(({ type }) => type === 'nestedValidation');
  const value = isNested
    ? { type: 'object' as const, shape: () => shapeOfClass(nestedClass(rules), groups) }
    : { type: statedType(ofValue) ?? (isList ? undefined : TYPE_OF_CLASS.get(declared)) ?? 'json' };
  return isList ? { type: 'list', child: value } : value;
}

/** The class of a `@ValidateNested` property. */
export function nestedClass(rules: PropertyRules): RowClass {
  const { rowClass, property, all } = rules;
  const named: unknown = all.find(({ name }) => name === 'isInstance')?.constraints[0];
  const found = [transformedClass(rowClass, property), named, declaredClass(rules)].find(
    (candidate) => typeof candidate === 'function' && candidate !== Object && !TYPE_OF_CLASS.has(candidate),
  );
  if (found) return found as RowClass;
  throw new ImproperlyConfigured(
    `${rowClass.name}.${property} is @ValidateNested, but its class is not known at run time.`,
    { cure: "Name it with class-transformer's @Type(() => …), or with @IsInstance(…)." },
  );
}

/** An instance as its constructor leaves it, which shows the properties that have a default. */
export function sampleOf(rowClass: RowClass | undefined): Record<string, unknown> {
  if (!rowClass) return {};
  if (!samples.has(rowClass)) samples.set(rowClass, construct(rowClass));
  return samples.get(rowClass) ?? {};
}

/** The value that a new instance has. A getter has none, and may throw on so empty an instance. */
export function initialValue(rowClass: RowClass | undefined, property: string): unknown {
  return Object.getOwnPropertyDescriptor(sampleOf(rowClass), property)?.value;
}

function construct(rowClass: RowClass): Record<string, unknown> {
  try {
    return new rowClass() as Record<string, unknown>;
  } catch {
    // A constructor that needs arguments gives no defaults.
    return {};
  }
}

function statedType(rules: readonly Rule[]): FieldSpec['type'] | undefined {
  const names = rules.map(({ name = '' }) => name);
  const stated = TYPE_OF_RULE.find(([pattern]) => names.some((name) => pattern.test(name)));
  if (stated) return stated[1];
  const choices = rules.find(({ name }) => name === 'isIn' || name === 'isEnum')?.constraints.at(-1) as
    unknown[] | undefined;
  if (choices?.every((choice) => typeof choice === 'number')) return 'float';
  if (choices?.every((choice) => typeof choice === 'string')) return 'text';
  return names.some((name) => BUILT_IN.has(name) && !SAYS_NOTHING_OF_TYPE.test(name)) ? 'text' : undefined;
}

/** Compilers that emit `design:type` tell it. Without that, a default value does. */
function declaredClass({ rowClass, property }: PropertyRules): unknown {
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: unknown, property: string) => unknown };
  const emitted = getMetadata?.('design:type', rowClass.prototype, property);
  return emitted && emitted !== Object ? emitted : initialValue(rowClass, property)?.constructor;
}

interface TransformerStorage {
  findTypeMetadata(target: unknown, property: string): { typeFunction?: () => unknown } | undefined;
}

/** What `@Type` says, for an app that has class-transformer. */
function transformedClass(rowClass: RowClass, property: string): unknown {
  const load = createRequire(__filename);
  try {
    const { defaultMetadataStorage } = load('class-transformer/cjs/storage') as {
      defaultMetadataStorage: TransformerStorage;
    };
    return defaultMetadataStorage.findTypeMetadata(rowClass, property)?.typeFunction?.();
  } catch {
    return undefined;
  }
}
