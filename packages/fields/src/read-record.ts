import { isRecord, isThenable, NON_FIELD_ERRORS, ValidationError, type Awaitable, type ErrorDetail } from '../../query';
import type { FieldSpec, Input, Shape } from './field-spec';
import { readScalar } from './read-scalar';
import { readUpload } from './uploaded-file';

export interface ReadOptions {
  /** Values that are absent stay as they are. */
  readonly partial?: boolean;
  /** The row that the values will be written over. Decorators that look at other properties see it. */
  readonly subject?: object;
  /** The most items that a list may have. */
  readonly listItems: number;
  /** The zone of an instant that names none. */
  readonly timeZone?: string;
}

/** The values that were accepted, by target, and the errors of the rest, by name. */
export interface Reading {
  readonly values: Record<string, unknown>;
  readonly errors: Record<string, ErrorDetail>;
}

export const REQUIRED = 'This field is required.';

/** Reads every input of `shape` from `data`, and finds all their errors at once. Other keys are ignored. */
export async function readRecord(
  { inputs, rowClass }: Shape,
  data: Record<string, unknown>,
  options: ReadOptions,
): Promise<Reading> {
  const values: Record<string, unknown> = {};
  const errors: Record<string, ErrorDetail> = {};
  const rawOf = ({ name }: Input): unknown => (Object.hasOwn(data, name) ? data[name] : undefined);

  const refuse = ({ name, target }: Input, error: ErrorDetail): void => {
    errors[name] = error;
    Reflect.deleteProperty(values, target);
  };

  // Types come first, since a decorator may look at any other value. Only a promise is awaited, as an import has many rows.
  for (const input of inputs) {
    const { target, spec, read } = input;
    const raw = rawOf(input);
    if (isEmpty(spec, raw)) continue;
    try {
      const value = read ? read(raw) : readValue(spec, raw, options);
      values[target] = isThenable(value) ? await value : value;
    } catch (thrown) {
      const error = detailOf(thrown);
      refuse(input, Array.isArray(error) ? (spec.rules?.ownMessages(raw) ?? error) : error);
    }
  }

  const object = Object.assign(
    Object.create((rowClass?.prototype ?? null) as object | null) as object,
    options.subject,
    values,
  );
  for (const input of inputs) {
    try {
      const pending = input.name in errors ? undefined : settle(input, rawOf(input), { values, object }, options);
      if (isThenable(pending)) await pending;
    } catch (thrown) {
      refuse(input, detailOf(thrown));
    }
  }
  return { values, errors };
}

/** `raw` as a value of `spec`, or a promise of it. */
function readValue(spec: FieldSpec, raw: unknown, options: ReadOptions): unknown {
  if (raw === null && !spec.allowNull) throw new ValidationError('This field may not be null.');
  if (raw === null) return null;
  if (spec.type === 'object') return readObject(spec, raw, options);
  if (spec.type === 'file') return readUpload(spec, raw);
  if (spec.type !== 'list')
    return readScalar(spec.type, spec.type === 'instant' ? { ...spec, timeZone: options.timeZone } : spec, raw);
  const { child = { type: 'json', allowNull: true } } = spec;
  return readItems(listIn(raw, options.listItems, spec), (item) => readValue(child, item, options));
}

/** `raw` as an array of a length that is allowed. */
export function listIn(
  raw: unknown,
  most: number,
  { minLength = 0, maxLength = most }: Partial<FieldSpec> = {},
): unknown[] {
  if (!Array.isArray(raw)) throw new ValidationError('Give a list.');
  if (raw.length > maxLength) throw new ValidationError(`Give at most ${String(maxLength)} items.`);
  if (raw.length < minLength) throw new ValidationError(`Give at least ${String(minLength)} items.`);
  return raw;
}

/** What `read` gives for each item. Their errors are thrown together, by index. */
export async function readItems<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Awaitable<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: Record<string, ErrorDetail> = {};
  for (const [index, item] of items.entries()) {
    const error = await errorOf(async () => results.push(await read(item)));
    if (error) errors[index] = error;
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors);
  return results;
}

/** The error of a record, which keeps its `non_field_errors` when it becomes part of another's. */
export class RecordError extends ValidationError {}

/** What `work` gives. Its error becomes that of a record, even when it is all about no single field. */
export async function asRecord<Result>(work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof ValidationError ? new RecordError(error.errors, { cause: error }) : error;
  }
}

/** What `check` finds wrong, as the error of one value. */
export async function errorOf(check: () => unknown): Promise<ErrorDetail | undefined> {
  try {
    await check();
    return undefined;
  } catch (error) {
    return detailOf(error);
  }
}

/** Any error but a `ValidationError` is thrown on. */
function detailOf(error: unknown): ErrorDetail {
  if (!(error instanceof ValidationError)) throw error;
  const { [NON_FIELD_ERRORS]: messages, ...parts } = error.errors;
  return messages && Object.keys(parts).length === 0 && !(error instanceof RecordError) ? messages : error.errors;
}

export function recordIn(raw: unknown): Record<string, unknown> {
  if (isRecord(raw)) return raw;
  throw new RecordError('Give an object of fields.');
}

async function readObject(
  { shape }: FieldSpec,
  raw: unknown,
  { partial, listItems, timeZone }: ReadOptions,
): Promise<object> {
  const { inputs, rowClass, merges } = shape?.() ?? { inputs: [] };
  const { values, errors } = await readRecord({ inputs, rowClass }, recordIn(raw), {
    partial: partial && merges,
    timeZone,
    listItems,
  });
  if (Object.keys(errors).length > 0) throw new RecordError(errors);
  return rowClass && !merges ? Object.assign(new rowClass(), values) : values;
}

function isEmpty({ type }: FieldSpec, raw: unknown): boolean {
  return raw === undefined || raw === null || (type === 'text' && raw === '');
}

/** Puts one value to its rules, and leaves what is to be stored in `values`. */
function settle(
  input: Input,
  raw: unknown,
  { values, object }: { values: Record<string, unknown>; object: object },
  options: ReadOptions,
): Awaitable<unknown> {
  const { target, spec } = input;
  const { rules } = spec;
  if (raw === undefined && options.partial) return undefined;
  if (raw !== undefined && isEmpty(spec, raw)) Object.assign(object, { [target]: (values[target] = raw) });
  const applies = rules?.applies(object) ?? true;
  if (raw === undefined) {
    if (spec.required && applies) throw new ValidationError(rules?.ownMessages(raw) ?? REQUIRED);
    if (typeof spec.default === 'function')
      return Promise.resolve((spec.default as () => unknown)()).then((value) => (values[target] = value));
    if (spec.default !== undefined) values[target] = spec.default;
    return undefined;
  }
  if (raw === null || (isEmpty(spec, raw) && applies)) requireAllowed(spec, raw, options);
  const hasValue = values[target] !== null && !(values[target] === '' && spec.blankIsValid);
  const messages = hasValue && applies ? rules?.check(object, spec.type) : undefined;
  // Most values pass at once and have no validator of the app's. They need no promise, which a large import notices.
  const hasPassed = !isThenable(messages) && !messages?.length;
  return hasPassed && !spec.validators && !input.finish ? undefined : finish(input, values, hasValue, messages);
}

/** Refuses a null or an empty text, unless `spec` allows it. */
function requireAllowed(spec: FieldSpec, raw: unknown, options: ReadOptions): void {
  try {
    readValue(spec, raw, options);
  } catch (thrown) {
    const error = detailOf(thrown);
    throw new ValidationError(spec.rules?.ownMessages(raw) ?? error);
  }
}

/** Throws the `messages` of the decorators, if any. Otherwise runs the app's validators and its field hook. */
async function finish(
  input: Input,
  values: Record<string, unknown>,
  hasValue: boolean,
  messages: Awaitable<string[]> | undefined,
): Promise<void> {
  const failures = await messages;
  if (failures?.length) throw new ValidationError(failures);
  const value = values[input.target];
  for (const validator of (hasValue ? input.spec.validators : undefined) ?? []) await validator(value as never);
  const finished = await input.finish?.(value);
  if (finished !== undefined) values[input.target] = finished;
}
