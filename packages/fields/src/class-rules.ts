import {
  getMetadataStorage,
  type MetadataStorage,
  type ValidationArguments,
  type ValidatorConstraintInterface,
} from 'class-validator';
import { isDate, isRecord, isThenable, type Awaitable } from '../../query';
import type { ValueType } from './field-spec';

export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];
export type RowClass = new () => object;

/** Rules that are written for numbers, `Date`s or text, of a value that rows hold in another form. */
const ON_NUMBERS = /^(min|max|isNumber|isInt|isPositive|isNegative|isDivisibleBy)$/;
const ON_DATES = /^(isDate|minDate|maxDate)$/;
const ON_DATE_TEXT = /^(isDateString|isIso8601)$/;

/** The rules that speak of whether there is a value, and those that speak of its type. */
const ON_PRESENCE = /^(isDefined|isNotEmpty)$/;
const ON_FORM =
  /^(is(String|Int|Number|Boolean|Date|DateString|Iso8601|Uuid|Decimal|In|Enum|Array|NotEmpty|Length)|m(in|ax)(Length)?)$/;

/** The class-validator decorators of one property. They are read once, which is several times faster than `validate`. */
export class PropertyRules {
  readonly #conditions: readonly Rule[];
  readonly #checks: readonly Rule[];

  constructor(
    readonly rowClass: RowClass,
    readonly property: string,
    /** Those of every group, which tell the type. */
    readonly all: readonly Rule[],
    /** Those of the groups in use. */
    readonly active: readonly Rule[],
  ) {
    this.#conditions = active.filter((rule) => rule.type === 'conditionalValidation' && rule.name !== 'isOptional');
    this.#checks = active.filter((rule) => typeof rule.constraintCls === 'function');
  }

  has(name: RegExp): boolean {
    return this.active.some((rule) => !rule.each && name.test(rule.name ?? rule.type));
  }

  /** Whether every `@ValidateIf` holds. */
  applies(object: object): boolean {
    const value: unknown = Reflect.get(object, this.property);
    return this.#conditions.every(({ constraints: [holds] }) =>
      (holds as (...args: unknown[]) => unknown)(object, value),
    );
  }

  /** The messages of the rules that the value in `object` breaks. It is a promise only if a validator is async. */
  check(object: object, type: ValueType): Awaitable<string[]> {
    const held: unknown = Reflect.get(object, this.property);
    const results: Awaitable<string[]>[] = [];
    for (const rule of this.#checks) {
      if (rule.validateIf && !rule.validateIf(object, held)) continue;
      const value = inFormFor(rule, held, type);
      const args = this.#argumentsOf(rule, object, value);
      const items: unknown[] = rule.each && Array.isArray(value) ? value : [value];
      for (const validator of validatorsOf(rule)) {
        const answers = items.map((item) => validator.validate(item, args));
        const failure = (all: unknown[]): string[] => (all.every(Boolean) ? [] : [messageOf(rule, validator, args)]);
        results.push(answers.some(isThenable) ? Promise.all(answers).then(failure) : failure(answers));
      }
    }
    return results.some(isThenable) ? Promise.all(results).then((all) => all.flat()) : (results as string[][]).flat();
  }

  /** For input that has no value of the right type: the app's own messages for that, if it has written any. */
  ownMessages(raw: unknown): string[] | undefined {
    const relevant = raw === undefined || raw === null ? ON_PRESENCE : ON_FORM;
    const messages = this.#checks.flatMap((rule) => {
      if (!rule.message || rule.each || !relevant.test(rule.name ?? '')) return [];
      const args = this.#argumentsOf(rule, { [this.property]: raw }, raw);
      return validatorsOf(rule).flatMap((validator) =>
        validator.validate(raw, args) ? [] : messageOf(rule, validator, args),
      );
    });
    return messages.length > 0 ? messages : undefined;
  }

  #argumentsOf({ constraints }: Rule, object: object, value: unknown): ValidationArguments {
    return { targetName: this.rowClass.name, property: this.property, object, value, constraints };
  }
}

const byClass = new WeakMap<RowClass, Map<string, ReadonlyMap<string, PropertyRules>>>();

/** The rules of each decorated property of `rowClass`, those of its ancestors first. */
export function rulesOf(
  rowClass: RowClass | undefined,
  groups: readonly string[] = [],
): ReadonlyMap<string, PropertyRules> {
  if (!rowClass) return new Map();
  const byGroups = byClass.get(rowClass) ?? new Map<string, ReadonlyMap<string, PropertyRules>>();
  const rules = byGroups.get(groups.join()) ?? readRules(rowClass, groups);
  byClass.set(rowClass, byGroups.set(groups.join(), rules));
  return rules;
}

function readRules(rowClass: RowClass, groups: readonly string[]): Map<string, PropertyRules> {
  const read = (wanted?: string[]): Rule[] =>
    getMetadataStorage().getTargetValidationMetadatas(rowClass, '', false, false, wanted);
  const [all, active] = [read(), read([...groups])];
  const inherited = all.filter(({ target }) => target !== rowClass);
  const properties = new Set([...inherited, ...all].map((rule) => rule.propertyName));
  // Decorators run from the bottom up.
  const of = (rules: Rule[], property: string): Rule[] =>
    rules.filter((rule) => rule.propertyName === property).reverse();
  return new Map(
    Array.from(properties, (name) => [name, new PropertyRules(rowClass, name, of(all, name), of(active, name))]),
  );
}

const validatorsByRule = new WeakMap<Rule, ValidatorConstraintInterface[]>();

function validatorsOf(rule: Rule): ValidatorConstraintInterface[] {
  const known = validatorsByRule.get(rule);
  if (known) return known;
  const validators = getMetadataStorage()
    .getTargetValidatorConstraints(rule.constraintCls)
    .map(({ instance }) => instance);
  validatorsByRule.set(rule, validators);
  return validators;
}

function inFormFor({ name = '' }: Rule, value: unknown, type: ValueType): unknown {
  if ((type === 'decimal' || type === 'bigint') && ON_NUMBERS.test(name)) return Number(value);
  if (type === 'date' && ON_DATES.test(name)) return new Date(value as string);
  return isDate(value) && ON_DATE_TEXT.test(name) ? value.toISOString() : value;
}

/** One pass, so that a `$target` in what a user typed stays as it is. */
function messageOf({ message }: Rule, validator: ValidatorConstraintInterface, args: ValidationArguments): string {
  const template = typeof message === 'function' ? message(args) : message || validator.defaultMessage?.(args);
  const values: Record<string, unknown> = { property: args.property, target: args.targetName, value: args.value };
  const filled = template?.replace(
    /\$(property|target|value|constraint(\d+))/g,
    (token, name: string, number?: string) => {
      const value: unknown = number ? args.constraints[Number(number) - 1] : values[name];
      return isRecord(value) && !(value instanceof RegExp) ? token : [value].flat().map(String).join(', ');
    },
  );
  return filled === undefined || filled === '' ? 'This value is not valid.' : filled;
}
