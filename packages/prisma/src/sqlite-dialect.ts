import { caseVariants, foldCase, ValidationError, type TextTest } from '../../query';
import { SqliteDialect, type Bind, type Expression } from '../../sql';

/** SQLite rejects longer patterns. */
const MAX_PATTERN_LENGTH = 50_000;

/** Prisma's SQLite driver adapter cannot register functions, and infers one type for a whole result column. */
export class PrismaSqliteDialect extends SqliteDialect {
  /** Ignores case with a GLOB pattern in which each letter is the set of its case variants. */
  override hasText(column: Expression, test: TextTest, bind: Bind): string {
    if (!test.ignoreCase) return super.hasText(column, test, bind);
    const letters = Array.from(foldCase(test.value), (letter) => {
      const all = letter + caseVariants(letter).join('');
      return all !== letter || '*?['.includes(letter) ? `[${all}]` : letter;
    });
    const pattern = (test.atStart ? '' : '*') + letters.join('') + (test.atEnd ? '' : '*');
    if (Buffer.byteLength(pattern) > MAX_PATTERN_LENGTH)
      throw new ValidationError(`The text to find in "${test.field.name}" is too long for SQLite.`);
    return `${this.asText(column)} GLOB ${bind(pattern)}`;
  }

  /** Casts to a float. If the first value in a column were an integer, the others would be truncated. */
  override bookmark(column: Expression): string {
    const { type } = column.field;
    // The driver adapter reads binary data only from a plain column, whose declared type it knows.
    if (type === 'binary') return column.sql;
    return type === 'decimal' || type === 'float' ? this.float(this.comparable(column)) : super.bookmark(column);
  }
}
