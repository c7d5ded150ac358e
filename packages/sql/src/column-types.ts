import type { FieldType } from '../../query';

/** Maps database type names to field types. The first match wins. */
const TYPES: readonly [RegExp, FieldType][] = [
  [/^(bigint|int8|bigserial|unsigned big int)$/, 'bigint'],
  [/^((tiny|small|medium)?int(eger|2|4)?|(small)?serial|year)$/, 'integer'],
  [/^(decimal|numeric)$/, 'decimal'],
  [/^(float|real|double( precision)?)$/, 'float'],
  [/^bool(ean)?$/, 'boolean'],
  [/^uuid$/, 'uuid'],
  [/^date$/, 'date'],
  [/^(datetime|timestamp)/, 'instant'],
  [/^time( without time zone)?$/, 'time'],
  [/^(bytea|(var)?binary|\w*blob)$/, 'binary'],
  [/char|^\w*text$|^(clob|enum|inet|cidr|macaddr|ltree)$/, 'text'],
];

const BITS: Record<string, bigint> = { tinyint: 8n, smallint: 16n, smallserial: 16n, int2: 16n, mediumint: 24n };

export const MYSQL_TEXT_BYTES: Readonly<Record<string, number>> = {
  tinytext: 255,
  text: 65_535,
  mediumtext: 16_777_215,
};

export function typeOfColumn(storedType: string): FieldType {
  return TYPES.find(([pattern]) => pattern.test(storedType))?.[1] ?? 'json';
}

export function integerRange(storedType: string, isUnsigned: boolean): [bigint, bigint] {
  const bits = typeOfColumn(storedType) === 'bigint' ? 64n : (BITS[storedType] ?? 32n);
  return isUnsigned ? [0n, 2n ** bits - 1n] : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
}
