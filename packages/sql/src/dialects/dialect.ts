import { caseVariants, type Comparison, type DatePart, type Field, type TextTest, type Value } from '../../../query';

/** Adds a parameter to the statement, and gives its placeholder. A value reaches SQL in no other way. */
export type Bind = (value: unknown) => string;

/** A column, or an expression that stands for a field. */
export interface Expression {
  readonly sql: string;
  readonly field: Field;
}

/** The SQL that differs between databases. Each makes its database give the same rows as the others. */
export interface Dialect {
  escape(name: string): string;
  /** That of the parameter with this number, from 1. */
  placeholder(number: number): string;
  text(sql: string): string;
  float(sql: string): string;
  /** The value as it is ordered and compared. */
  comparable(column: Expression): string;
  compare(column: Expression, comparison: Comparison, value: Value, bind: Bind): string;
  isIn(column: Expression, values: readonly Value[], bind: Bind): string;
  hasText(column: Expression, test: TextTest, bind: Bind): string;
  /** One part of a date, or of an instant in UTC, as an integer. */
  datePart(column: Expression, part: DatePart): string;
  /** A number that may be larger or finer than the column that it is compared with. */
  number(value: Value, bind: Bind): string;

  /** How rows are locked for a write. SQLite locks none, and has no need to: its transactions take turns. */
  readonly locks?: Record<'update' | 'delete', string>;
  /** A join that finds each row of `table` by its index, where the planner would rather read the whole table. */
  lookUp?(table: string, test: string, alias: string): string;
  /** Whether `NULLS LAST` and `NULLS FIRST` exist. */
  readonly ordersNulls: boolean;
  /** The comparable value in a form that loses nothing on its way to JavaScript and back. */
  bookmark(column: Expression): string;
  fromBookmark(field: Field, bookmark: unknown, bind: Bind): string;
}

export function quoted(name: string, quote: string): string {
  return quote + (name.includes(quote) ? name.replaceAll(quote, quote + quote) : name) + quote;
}

export function isExactNumber({ type }: Field): boolean {
  return type === 'integer' || type === 'bigint' || type === 'decimal';
}

/** A test for LIKE, in which every character of the value stands for itself. */
export function like(text: string, { value, atStart, atEnd }: TextTest, bind: Bind): string {
  const pattern = (atStart ? '' : '%') + value.replace(/[!%_]/g, '!$&') + (atEnd ? '' : '%');
  return `${text} LIKE ${bind(pattern)} ESCAPE '!'`;
}

/** Each other case of a letter in `folded`, with that letter. */
export function casePairsOf(folded: string): (readonly [variant: string, letter: string])[] {
  return [...new Set(folded)].flatMap((letter) => caseVariants(letter).map((variant) => [variant, letter] as const));
}

/** `value` as a column of single precision would hold it, if one could. */
export function asSingle(value: Value): Value {
  const single = Math.fround(Number(value));
  return Number.isFinite(single) ? single : value;
}
