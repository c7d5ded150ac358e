import {
  getMetadataStorage,
  type MetadataStorage,
  type ValidationArguments,
  type ValidatorConstraintInterface,
} from 'class-validator';
import { gettext, isDate, isRecord, isThenable, joinMessages, withCode, type Awaitable } from '../../query';
import type { ValueType } from './field-spec';

export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];
export type RowClass = new () => object;

/** Rules that expect a number, a `Date` or a string. A value that rows hold in another form is converted first. */
const NUMBER_RULES = /^(min|max|isNumber|isInt|isPositive|isNegative|isDivisibleBy)$/;
const DATE_RULES = /^(isDate|minDate|maxDate)$/;
const DATE_STRING_RULES = /^(isDateString|isIso8601)$/;

/** Rules that check whether a value is present, and rules that check its type or format. */
const PRESENCE_RULES = /^(isDefined|isNotEmpty)$/;
const FORMAT_RULES =
  /^(is(String|Int|Number|Boolean|Date|DateString|Iso8601|Uuid|Decimal|In|Enum|Array|NotEmpty|Length)|m(in|ax)(Length)?)$/;

/** The error codes of the rules. Any other has the code `invalid`. */
const CODES: Readonly<Record<string, string>> = {
  isDefined: 'required',
  isNotEmpty: 'required',
  arrayNotEmpty: 'required',
  minLength: 'min_length',
  arrayMinSize: 'min_length',
  maxLength: 'max_length',
  arrayMaxSize: 'max_length',
  min: 'min_value',
  minDate: 'min_value',
  isPositive: 'min_value',
  max: 'max_value',
  maxDate: 'max_value',
  isNegative: 'max_value',
  isIn: 'invalid_choice',
  isEnum: 'invalid_choice',
};

/** The class-validator decorators of one property. Reading them once is several times faster than `validate()`. */
export class PropertyRules {
  readonly #conditions: readonly Rule[];
  readonly #checks: readonly Rule[];

  constructor(
    readonly rowClass: RowClass,
    readonly property: string,
    /** The rules of all groups. They determine the type. */
    readonly all: readonly Rule[],
    /** The rules of the groups in use. */
    readonly active: readonly Rule[],
  ) {
    this.#conditions = active.filter((rule) => rule.type === 'conditionalValidation' && rule.name !== 'isOptional');
    this.#checks = active.filter((rule) => typeof rule.constraintCls === 'function');
  }

  has(name: RegExp): boolean {
    return this.active.some((rule) => !rule.each && name.test(rule.name ?? rule.type));
  }

  get isConditional(): boolean {
    return this.#conditions.length > 0;
  }

  /** Whether every `@ValidateIf` condition is true. */
  applies(object: object): boolean {
    const value: unknown = Reflect.get(object, this.property);
    return this.#conditions.every(({ constraints: [holds] }) =>
      (holds as (...args: unknown[]) => unknown)(object, value),
    );
  }

  /**
   * Returns the messages of the rules that the value in `object` fails. Returns a promise only for async validators.
   */
  check(object: object, type: ValueType): Awaitable<string[]> {
    const current: unknown = Reflect.get(object, this.property);
    const results: Awaitable<string[]>[] = [];
    for (const rule of this.#checks) {
      if (rule.validateIf && !rule.validateIf(object, current)) continue;
      const value = coerceForRule(rule, current, type);
      const args = this.#argumentsOf(rule, object, value);
      const items: unknown[] = rule.each && Array.isArray(value) ? value : [value];
      for (const validator of validatorsOf(rule)) {
        const outcomes = items.map((item) => validator.validate(item, args));
        const failure = (all: unknown[]): string[] => (all.every(Boolean) ? [] : failureOf(rule, validator, args));
        results.push(
          outcomes.some(isThenable) ? Promise.all(outcomes.map(async (one) => one)).then(failure) : failure(outcomes),
        );
      }
    }
    return results.some(isThenable)
      ? Promise.all(results.map(async (result) => result)).then(joinMessages)
      : joinMessages(results as string[][]);
  }

  /** Returns the app's custom messages, if any, for input that is missing or has the wrong type. */
  customMessages(raw: unknown): string[] | undefined {
    const relevant = raw === undefined || raw === null ? PRESENCE_RULES : FORMAT_RULES;
    const failures = this.#checks.flatMap((rule) => {
      if (!rule.message || rule.each || !relevant.test(rule.name ?? '')) return [];
      const args = this.#argumentsOf(rule, { [this.property]: raw }, raw);
      return validatorsOf(rule).map((validator) =>
        validator.validate(raw, args) ? [] : failureOf(rule, validator, args),
      );
    });
    const messages = joinMessages(failures);
    return messages.length > 0 ? messages : undefined;
  }

  #argumentsOf({ constraints }: Rule, object: object, value: unknown): ValidationArguments {
    return { targetName: this.rowClass.name, property: this.property, object, value, constraints };
  }
}

const byClass = new WeakMap<RowClass, Map<string, ReadonlyMap<string, PropertyRules>>>();

/** Returns the rules of each decorated property of `rowClass`, inherited properties first. */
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
  // Decorators run from the bottom up, so reversing them restores the source order.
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

function coerceForRule({ name = '' }: Rule, value: unknown, type: ValueType): unknown {
  if ((type === 'decimal' || type === 'bigint') && NUMBER_RULES.test(name)) return Number(value);
  if (type === 'date' && DATE_RULES.test(name)) return new Date(value as string);
  return isDate(value) && DATE_STRING_RULES.test(name) ? value.toISOString() : value;
}

function failureOf(rule: Rule, validator: ValidatorConstraintInterface, args: ValidationArguments): string[] {
  const isShort = rule.name === 'isLength' && String(args.value).length < Number(args.constraints[0]);
  const name = rule.name === 'isLength' ? (isShort ? 'minLength' : 'maxLength') : (rule.name ?? '');
  return withCode(CODES[name] ?? 'invalid', messageOf(rule, validator, args));
}

/** A template is its own id in a catalog, with its `$property` and the like. */
function translated(template: string | undefined): string | undefined {
  if (!template) return template;
  const ofItem = /^each value in (\$property .*)/.exec(template)?.[1];
  const message = gettext(ofItem ?? template);
  if (ofItem === undefined) return message;
  // An app may have a translation of the whole, and half a translation would be worse than none.
  return message === ofItem ? gettext(template) : gettext('each value in {message}', { message });
}

/** Substitutes in a single pass, so that a `$target` in user input is not expanded. */
function messageOf({ message }: Rule, validator: ValidatorConstraintInterface, args: ValidationArguments): string {
  const template =
    typeof message === 'function' ? message(args) : translated(message || validator.defaultMessage?.(args));
  const values: Record<string, unknown> = { property: args.property, target: args.targetName, value: args.value };
  const filled = template?.replace(
    /\$(property|target|value|constraint(\d+))/g,
    (token, name: string, number?: string) => {
      const value: unknown = number ? args.constraints[Number(number) - 1] : values[name];
      return isRecord(value) && !(value instanceof RegExp) ? token : [value].flat().map(String).join(', ');
    },
  );
  return filled === undefined || filled === '' ? gettext('This value is not valid.') : filled;
}
