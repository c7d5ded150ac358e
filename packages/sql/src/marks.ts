import { spellDecimal, type Field } from '../../query';
import { storageOf } from './storage';

const MINUTE = 60_000;

/** The value of `field` that a dialect's `bookmark` has selected, as rows have it. */
export function valueOfMark(field: Field, mark: unknown): unknown {
  if (mark === null || mark === undefined) return null;
  if (field.type === 'binary') return mark;
  const text = (mark as { toString(): string }).toString();
  switch (field.type) {
    case 'integer':
    case 'float':
      return Number(text);
    case 'decimal':
    case 'bigint':
      return spellDecimal(text, field.scale);
    case 'boolean':
      return text === 'true' || text === '1';
    case 'instant':
      return instantOf(text, storageOf(field).offset);
    default:
      return Object.entries(storageOf(field).storedChoices ?? {}).find(([, stored]) => stored === text)?.[0] ?? text;
  }
}

function instantOf(text: string, offset: number | undefined): Date {
  const iso = text.replace(' ', 'T').replace(/(:\d\d(?:\.\d+)?[+-]\d\d)$/, '$1:00');
  if (offset === undefined || /(Z|[+-]\d\d:\d\d)$/.test(iso)) return new Date(iso);
  return new Date(Date.parse(`${iso}Z`) - offset * MINUTE);
}
