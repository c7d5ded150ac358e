import { caseVariants, foldCase, ValidationError, type TextTest } from '../../query';
import { SqliteDialect, type Bind, type Expression } from '../../sql';

/** SQLite refuses a longer pattern. */
const MAX_PATTERN_LENGTH = 50_000;

/** SQLite as Prisma's driver adapter has it: with no way to add a function, and with one type for a whole column of results. */
export class PrismaSqliteDialect extends SqliteDialect {
  /** Each letter becomes the set of its cases. */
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

  /** A column whose first number is whole would have the others cut. */
  override bookmark(column: Expression): string {
    const { type } = column.field;
    return type === 'decimal' || type === 'float' ? this.float(this.comparable(column)) : super.bookmark(column);
  }
}
