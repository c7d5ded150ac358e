// The values of a row that its digests are made from.
import { isAnnotation, readMember, type Field, type Relation } from '../../../query';

/** Whether `member` is a column that is read with its row. */
export function isColumn(member: Field | Relation): boolean {
  return member.kind === 'field' && !member.hidden && !isAnnotation(member);
}

/** The value of a field, or the keys of the related rows, in a form that JSON can hold. */
export function plainValueOf(row: unknown, member: Field | Relation): unknown {
  const value = readMember(row, member);
  const related = member.kind === 'relation' && [value ?? []].flat();
  return toPlain(related ? related.map((one) => member.target.key.map((field) => readMember(one, field))) : value);
}

function toPlain(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Buffer.from(value as Uint8Array).toString('base64');
  return Array.isArray(value) ? value.map(toPlain) : typeof value === 'bigint' ? String(value) : value;
}
