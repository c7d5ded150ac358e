import { formatDecimal, type Field } from '../../query';
import { storageOf } from './storage';

const MINUTE = 60_000;

/** Converts a value that was selected with `Dialect.bookmark` to the value that `field` has in a row. */
export function decodeBookmark(field: Field, bookmark: unknown): unknown {
  if (bookmark === null || bookmark === undefined) return null;
  if (field.type === 'binary') return bookmark;
  const text = (bookmark as { toString(): string }).toString();
  switch (field.type) {
    case 'integer':
    case 'float':
      return Number(text);
    case 'decimal':
    case 'bigint':
      return formatDecimal(text, field.scale);
    case 'boolean':
      return text === 'true' || text === '1';
    case 'instant':
      return parseInstant(text, storageOf(field).offset);
    default:
      return Object.entries(storageOf(field).storedChoices ?? {}).find(([, stored]) => stored === text)?.[0] ?? text;
  }
}

function parseInstant(text: string, offset: number | undefined): Date {
  const iso = text.replace(' ', 'T').replace(/(:\d\d(?:\.\d+)?[+-]\d\d)$/, '$1:00');
  if (offset === undefined || /(Z|[+-]\d\d:\d\d)$/.test(iso)) return new Date(iso);
  return new Date(Date.parse(`${iso}Z`) - offset * MINUTE);
}
