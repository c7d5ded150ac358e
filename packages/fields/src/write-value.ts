import { isDate, isRecord, formatDecimal, toValue } from '../../query';
import type { FieldSpec, Input } from './field-spec';

/** Converts `value` to its JSON representation. */
export function writeValue(spec: FieldSpec | undefined, value: unknown): unknown {
  if (value === undefined || value === null) return null;
  if (typeof value === 'number' || typeof value === 'boolean' || (typeof value === 'string' && spec?.type === 'text'))
    return value;
  if (typeof value === 'bigint') return String(value);
  if (isDate(value)) return writeDate(spec, value);
  // An ORM can be configured to return instants as strings in the database's format.
  if (spec?.type === 'instant' && typeof value === 'string')
    return writeValue(undefined, toValue('instant', value) ?? value);
  if (ArrayBuffer.isView(value))
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64');
  if (spec?.type === 'decimal' && spec.scale !== undefined && typeof value === 'string')
    return formatDecimal(value, spec.scale);
  if (spec?.type === 'list' && Array.isArray(value)) return value.map((item) => writeValue(spec.child, item));
  // The values of a composite key come as an array without a spec, and JSON has no form for some of them.
  if (!spec && Array.isArray(value))
    return value.map((item: unknown) =>
      typeof item === 'bigint' || ArrayBuffer.isView(item) ? writeValue(spec, item) : item,
    );
  if (!spec?.shape || !isRecord(value)) return value;
  // A schema may refuse the null that would stand for a missing value.
  const isShown = ({ target, excluded }: Input): boolean =>
    spec.isSchemaOnly ? value[target] !== undefined : !excluded?.output;
  const shown = spec.shape(value).inputs.filter(isShown);
  return Object.fromEntries(
    shown.map((input) => [input.name, input.constant ?? writeValue(input.spec, value[input.target])]),
  );
}

function writeDate(spec: FieldSpec | undefined, date: Date): string | null {
  if (Number.isNaN(date.getTime())) return null;
  return spec?.type === 'date' ? date.toISOString().slice(0, 10) : date.toISOString().replace('.000Z', 'Z');
}
