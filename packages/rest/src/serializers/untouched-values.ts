import { isDeepStrictEqual } from 'node:util';
import { readRecord, referenceTo, type Input, type ReadOptions, type Shape } from '../../../fields';
import { asArray, isRecord, isThenable, type ErrorDetail } from '../../../query';
import type { SerializerField } from './bound-field';

interface Untouched {
  readonly value: unknown;
  /** Shows whether a hook has changed `value` in place. */
  readonly snapshot: unknown;
  readonly field: SerializerField;
}

/**
 * The fields of an update whose input is what GET shows of the stored row. Such a value is no change: it is not
 * trimmed, rounded, validated as new or written. `validatedData` has the stored value for it.
 */
export class UntouchedValues {
  readonly #byTarget = new Map<string, Untouched>();

  static async find(
    fields: readonly SerializerField[],
    inputs: readonly Input[],
    data: Record<string, unknown>,
    row: unknown,
  ): Promise<UntouchedValues> {
    const untouched = new UntouchedValues();
    for (const { name, target } of isRecord(row) ? inputs : []) {
      const field = fields.find((candidate) => candidate.name === name);
      const value = field?.output && Object.hasOwn(data, name) ? field.stored?.(row) : undefined;
      if (!field || value === undefined) continue;
      const shown = field.output?.(row);
      if (isDeepStrictEqual(asSent(isThenable(shown) ? await shown : shown), asSent(data[name])))
        untouched.#byTarget.set(target, { field, value: copyOf(value), snapshot: snapshotOf(field, value) });
    }
    return untouched;
  }

  has(target: string): boolean {
    return this.#byTarget.has(target);
  }

  /** The `changed` values and the stored ones together, in the order of `inputs`. */
  mergeWith(changed: Record<string, unknown>, inputs: readonly Input[]): Record<string, unknown> {
    if (this.#byTarget.size === 0) return changed;
    const values: Record<string, unknown> = {};
    for (const { target } of inputs) {
      if (this.has(target)) values[target] = this.#byTarget.get(target)?.value;
      else if (target in changed) values[target] = changed[target];
    }
    // A schema's transform may set what is no input.
    return { ...values, ...changed };
  }

  /**
   * The errors that `changed` causes in untouched values, through decorators that look at other properties, such as
   * `@ValidateIf`. An error that the stored row has already is left out.
   */
  async errorsCausedBy(
    changed: object,
    { inputs, rowClass }: Shape,
    data: Record<string, unknown>,
    options: ReadOptions,
  ): Promise<Record<string, ErrorDetail>> {
    const decorated = inputs
      .filter(({ target, spec, read }) => this.has(target) && spec.rules && !read)
      .map(({ name, target, spec }) => ({ name, target, spec: { ...spec, validators: undefined } }));
    if (decorated.length === 0 || Object.keys(changed).length === 0) return {};
    const errorsIn = async (subject: object | undefined): Promise<Record<string, ErrorDetail>> =>
      (await readRecord({ inputs: decorated, rowClass }, data, { ...options, subject, budget: undefined })).errors;
    const after = Object.entries(await errorsIn({ ...options.subject, ...changed }));
    const before = after.length > 0 ? await errorsIn(options.subject) : {};
    return Object.fromEntries(after.filter(([name]) => !(name in before)));
  }

  /** Whether `value` is still the stored value of `target`, which no hook has replaced or changed. */
  isStored(target: string, value: unknown): boolean {
    const untouched = this.#byTarget.get(target);
    return untouched !== undefined && isDeepStrictEqual(snapshotOf(untouched.field, value), untouched.snapshot);
  }
}

/** `value` as it is after a trip through JSON. */
function asSent(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  const text = JSON.stringify(value, (_name, item: unknown) => (typeof item === 'bigint' ? String(item) : item)) as
    string | undefined;
  return text === undefined ? undefined : JSON.parse(text);
}

/** A hook that changes the copy in `validatedData` does not change the stored row with it. */
function copyOf(value: unknown): unknown {
  return Array.isArray(value) ? [...(value as unknown[])] : value;
}

function snapshotOf({ relation }: SerializerField, value: unknown): unknown {
  if (!relation) return asSent(value);
  return asArray(value ?? []).map((row: unknown) =>
    asSent(isRecord(row) ? referenceTo(row, relation.target.key) : row),
  );
}
