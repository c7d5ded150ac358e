import { isRecord, NON_FIELD_ERRORS, ValidationError, type ErrorDetail } from '../../query';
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

  // Types come first, since a decorator may look at any other value.
  for (const input of inputs.filter((candidate) => !isEmpty(candidate.spec, rawOf(candidate)))) {
    const { name, target, spec, read } = input;
    const raw = rawOf(input);
    const error = await errorOf(
      async () => (values[target] = await (read ? read(raw) : readValue(spec, raw, options))),
    );
    if (error) errors[name] = Array.isArray(error) ? (spec.rules?.ownMessages(raw) ?? error) : error;
  }
  const object = Object.assign(
    Object.create((rowClass?.prototype ?? null) as object | null) as object,
    options.subject,
    values,
  );

  for (const input of inputs.filter(({ name }) => !(name in errors))) {
    const error = await errorOf(() => settle(input, rawOf(input), { values, object }, options));
    if (!error) continue;
    errors[input.name] = error;
    Reflect.deleteProperty(values, input.target);
  }
  return { values, errors };
}

/** `raw` as a value of `spec`. */
export async function readValue(spec: FieldSpec, raw: unknown, options: ReadOptions): Promise<unknown> {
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
  read: (item: Item) => Promise<Result>,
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
    if (!(error instanceof ValidationError)) throw error;
    const { [NON_FIELD_ERRORS]: messages, ...parts } = error.errors;
    return messages && Object.keys(parts).length === 0 && !(error instanceof RecordError) ? messages : error.errors;
  }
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
async function settle(
  { target, spec, finish }: Input,
  raw: unknown,
  { values, object }: { values: Record<string, unknown>; object: object },
  options: ReadOptions,
): Promise<void> {
  const { rules } = spec;
  if (raw === undefined && options.partial) return;
  if (raw !== undefined && isEmpty(spec, raw)) Object.assign(object, { [target]: (values[target] = raw) });
  const applies = rules?.applies(object) ?? true;

  if (raw === undefined) {
    if (spec.required && applies) throw new ValidationError(rules?.ownMessages(raw) ?? REQUIRED);
    if (spec.default !== undefined)
      values[target] = typeof spec.default === 'function' ? await (spec.default as () => unknown)() : spec.default;
    return;
  }
  if (raw === null || (isEmpty(spec, raw) && applies)) {
    const error = await errorOf(() => readValue(spec, raw, options));
    if (error) throw new ValidationError(rules?.ownMessages(raw) ?? error);
  }

  const value = values[target];
  if (value !== null && !(value === '' && spec.blankIsValid)) {
    const messages = applies ? await rules?.check(object, spec.type) : undefined;
    if (messages?.length) throw new ValidationError(messages);
    for (const validator of spec.validators ?? []) await validator(value as never);
  }
  const finished = await finish?.(value);
  if (finished !== undefined) values[target] = finished;
}
