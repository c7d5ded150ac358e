import { caseVariants, foldCase, ValidationError, type TextTest } from '../../../query';
import type { Bind, Expression } from './dialect';
import { SqliteDialect } from './sqlite';

/** SQLite rejects longer patterns. */
const MAX_PATTERN_LENGTH = 50_000;

/** For a driver that cannot register the function `FOLD_CASE`. */
export class GlobSqliteDialect extends SqliteDialect {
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
}
