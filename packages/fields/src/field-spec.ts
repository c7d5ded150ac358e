import { NamesMemo, type Awaitable, type Capacity, type FieldType } from '../../query';
import type { PropertyRules } from './class-rules';

/** The column types, plus `list` and `object` for nested values, `file` for uploads, and two text formats. */
export type ValueType = FieldType | 'list' | 'object' | 'file' | 'email' | 'url';

/** The validation rules for one value. Omitted options are taken from its column and decorators. */
export interface FieldOptions {
  readonly type?: ValueType;
  /** Whether the input must include the value. */
  readonly required?: boolean;
  readonly allowNull?: boolean;
  /** Whether text may be empty. */
  readonly allowBlank?: boolean;
  /** The value to use when the input has none. A function is called each time. */
  readonly default?: unknown;
  /** Whether to remove leading and trailing whitespace from text. Defaults to true. */
  readonly trim?: boolean;
  /** Counted in characters for text, and in items for a list. */
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly min?: number;
  readonly max?: number;
  /** The total number of digits in a decimal. `scale` is the number after the point. */
  readonly precision?: number;
  readonly scale?: number;
  readonly choices?: readonly (string | number)[];
  /** A regular expression that the whole text must match. */
  readonly pattern?: string;
  /** The maximum size of a file. */
  readonly maxBytes?: number;
  /** The allowed file types, as in the `accept` attribute of an `<input>`: `image/png`, `image/*` or `.pdf`. */
  readonly accept?: readonly string[];
  /** The rules for each item of a list. */
  readonly child?: FieldOptions;
  /** Each validator receives the value after type conversion, and throws a `ValidationError` to reject it. */
  readonly validators?: readonly ((value: never) => unknown)[];
}

/** The names of `FieldOptions`, for checks at run time. */
export const FIELD_OPTIONS = {
  type: true,
  required: true,
  allowNull: true,
  allowBlank: true,
  default: true,
  trim: true,
  minLength: true,
  maxLength: true,
  min: true,
  max: true,
  precision: true,
  scale: true,
  choices: true,
  pattern: true,
  maxBytes: true,
  accept: true,
  child: true,
  validators: true,
} satisfies Record<keyof FieldOptions, true>;

/** The resolved type and rules of one value. */
export interface FieldSpec extends FieldOptions, Pick<Capacity, 'range'> {
  readonly type: Exclude<ValueType, 'email' | 'url'>;
  readonly format?: 'email' | 'url';
  /** The time zone for an instant that has no offset. Defaults to UTC. */
  readonly timeZone?: string;
  readonly child?: FieldSpec;
  /** The fields of an object, which may depend on its value. It is a function because a class may nest itself. */
  readonly shape?: (object?: unknown) => Shape;
  /** Whether `json` stands for a type that is not known, so that the text of a form is passed on as it is. */
  readonly isUntyped?: boolean | undefined;
  readonly rules?: PropertyRules;
  /** What is left of this spec while a `@ValidateIf` is false. */
  readonly withoutRules?: FieldSpec | undefined;
  /** True if `allowBlank` was set explicitly. The decorators then skip empty text. */
  readonly blankIsValid?: boolean;
  /** What a Standard Schema says of the value. Clients are told, but only the schema enforces it. */
  readonly stated?: StatedSpec | undefined;
  /** Whether the type comes from the schema too, and not from a column or an option. */
  readonly isSchemaOnly?: boolean;
}

export interface StatedSpec extends FieldSpec {
  /** Whether the schema takes a `Date` or a `bigint`, and not the text for one. */
  readonly isNative?: boolean;
  /** Whether an object may have keys besides its fields. */
  readonly isLoose?: boolean;
  readonly excludesMin?: boolean;
  readonly excludesMax?: boolean;
  /** A regular expression that some part of the text must match. */
  readonly matches?: string | undefined;
  readonly makeDefault?: () => unknown;
}

/** One field of an input record. */
export interface Input {
  /** Its name in the input and in errors. */
  readonly name: string;
  /** Its name in the result. */
  readonly target: string;
  readonly spec: FieldSpec;
  /** Replaces the parsing that `spec` describes. Relations use it. */
  readonly read?: (raw: unknown) => Awaitable<unknown>;
  /** Whether the value is picked from a list. A form omits such a field when nothing is selected. */
  readonly isChosen?: boolean;
  /** Where class-transformer's `@Exclude` keeps this field of a nested object out of. */
  readonly excluded?: { readonly input: boolean; readonly output: boolean };
  /** The value that is shown, whatever the object has. */
  readonly constant?: unknown;
  /** Runs last, on a value that has passed every rule. It can replace or reject the value. */
  readonly finish?: (value: unknown) => Awaitable<unknown>;
}

export interface Shape {
  readonly inputs: readonly Input[];
  /** The class whose decorators the values are checked against. */
  readonly rowClass?: new () => object;
  /** Whether a partial update is merged into the existing object, as for embedded columns. */
  readonly merges?: boolean;
  /** Whether a schema keeps or refuses the keys that are no inputs, and so has to see them. */
  readonly judgesOtherKeys?: boolean;
}

/** Returns `spec` with the app's options applied. */
export function withOptions(spec: FieldSpec | undefined, options: FieldOptions): FieldSpec {
  const explicit: FieldOptions = {};
  for (const [name, value] of Object.entries(options)) if (value !== undefined) Reflect.set(explicit, name, value);
  const format = explicit.type === 'email' || explicit.type === 'url' ? explicit.type : undefined;
  const type = (format ? 'text' : (explicit.type ?? spec?.type ?? impliedType(explicit))) as FieldSpec['type'];
  const base = spec && type !== spec.type ? presenceOf(spec, type) : spec;
  return {
    required: true,
    ...base,
    ...(explicit.default !== undefined && { required: false }),
    ...explicit,
    type,
    format,
    child: explicit.child ? withOptions(base?.child, explicit.child) : base?.child,
    isUntyped: explicit.type ? undefined : base?.isUntyped,
    blankIsValid: explicit.allowBlank,
    withoutRules: base?.withoutRules && withOptions(base.withoutRules, options),
  };
}

/** Returns the parts of a spec that still apply when its type is overridden. */
function presenceOf({ required, allowNull, rules, stated }: FieldSpec, type: ValueType): Partial<FieldSpec> {
  // The decorators of a column that stores a file name validate the name, not the upload.
  return type === 'file' ? { required, allowNull } : { required, allowNull, rules, stated };
}

function impliedType({ child, choices }: FieldOptions): ValueType {
  if (child) return 'list';
  return choices?.every((choice) => typeof choice === 'number') ? 'float' : 'text';
}

/** Builds a hook's name: the `validate` hook of `inPrint` or `in_print` is `validateInPrint`. */
export function hookNameOf(verb: string, field: string): string {
  return hookNames.of(
    [verb, field],
    () => verb + field.replace(/(?:^|_+)(.)/g, (_start, letter: string) => letter.toUpperCase()),
  );
}

const hookNames = new NamesMemo<string>();
