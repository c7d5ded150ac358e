import type { Awaitable, Capacity, FieldType } from '../../query';
import type { PropertyRules } from './class-rules';

/** The types of a column, two that are made of other fields, an upload, and two kinds of text. */
export type ValueType = FieldType | 'list' | 'object' | 'file' | 'email' | 'url';

/** The rules of one value. Those that are left out come from its column and its decorators. */
export interface FieldOptions {
  readonly type?: ValueType;
  /** Whether input must have it. */
  readonly required?: boolean;
  readonly allowNull?: boolean;
  /** Whether text may be empty. */
  readonly allowBlank?: boolean;
  /** The value when input has none. A function is called each time. */
  readonly default?: unknown;
  /** Whether spaces around text are removed. They are by default. */
  readonly trim?: boolean;
  /** In characters for text, and in items for a list. */
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly min?: number;
  readonly max?: number;
  /** The digits of a decimal in all, and after its point. */
  readonly precision?: number;
  readonly scale?: number;
  readonly choices?: readonly (string | number)[];
  /** A regular expression that the whole of a text must match. */
  readonly pattern?: string;
  /** The largest file. */
  readonly maxBytes?: number;
  /** The kinds of file, as an `<input>` takes them: `image/png`, `image/*` or `.pdf`. */
  readonly accept?: readonly string[];
  /** The rules of each item of a list. */
  readonly child?: FieldOptions;
  /** Each is given the value once it has its type, and throws a `ValidationError` to refuse it. */
  readonly validators?: readonly ((value: never) => unknown)[];
}

/** All that is known of one value. */
export interface FieldSpec extends FieldOptions, Pick<Capacity, 'range'> {
  readonly type: Exclude<ValueType, 'email' | 'url'>;
  readonly format?: 'email' | 'url';
  /** The zone of an instant that names none. The default is UTC. */
  readonly timeZone?: string;
  readonly child?: FieldSpec;
  /** What an object is made of. It is a function, since a class may hold objects of its own kind. */
  readonly shape?: () => Shape;
  readonly rules?: PropertyRules;
  /** Empty text has been allowed in so many words, so the decorators are not asked about it. */
  readonly blankIsValid?: boolean;
}

/** One value of a record. */
export interface Input {
  /** Its name in the input and in errors. */
  readonly name: string;
  /** Its name in the result. */
  readonly target: string;
  readonly spec: FieldSpec;
  /** Reads the value in place of `spec`, as a relation does. */
  readonly read?: (raw: unknown) => Awaitable<unknown>;
  /** It is chosen from a list, of which a form sends nothing when nothing is chosen. */
  readonly isChosen?: boolean;
  /** Has the last word on a value that has passed every rule. */
  readonly finish?: (value: unknown) => Awaitable<unknown>;
}

export interface Shape {
  readonly inputs: readonly Input[];
  /** The class whose decorators the values are checked against. */
  readonly rowClass?: new () => object;
  /** Whether a partial record is written over the one before it, as embedded columns are. */
  readonly merges?: boolean;
}

/** `spec` with what an app has said of the field. */
export function withOptions(spec: FieldSpec | undefined, options: FieldOptions): FieldSpec {
  const stated: FieldOptions = {};
  for (const [name, value] of Object.entries(options)) if (value !== undefined) Reflect.set(stated, name, value);
  const format = stated.type === 'email' || stated.type === 'url' ? stated.type : undefined;
  const type = (format ? 'text' : (stated.type ?? spec?.type ?? impliedType(stated))) as FieldSpec['type'];
  const base = spec && type !== spec.type ? presenceOf(spec, type) : spec;
  return {
    required: true,
    ...base,
    ...(stated.default !== undefined && { required: false }),
    ...stated,
    type,
    format,
    child: stated.child ? withOptions(base?.child, stated.child) : base?.child,
    blankIsValid: stated.allowBlank,
  };
}

/** What still holds of a field when it is given another type. */
function presenceOf({ required, allowNull, rules }: FieldSpec, type: ValueType): Partial<FieldSpec> {
  // The decorators of a column that names a file are about the name.
  return { required, allowNull, rules: type === 'file' ? undefined : rules };
}

function impliedType({ child, choices }: FieldOptions): ValueType {
  if (child) return 'list';
  return choices?.every((choice) => typeof choice === 'number') ? 'float' : 'text';
}

/** The `validate` hook of `inPrint`, and of `in_print`, is `validateInPrint`. */
export function hookNameOf(verb: string, field: string): string {
  return verb + field.replace(/(?:^|_+)(.)/g, (_start, letter: string) => letter.toUpperCase());
}
