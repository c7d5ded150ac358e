import {
  ACCENTS,
  caseVariants,
  foldCase,
  gettext,
  ImproperlyConfigured,
  ValidationError,
  type CharacterSet,
  type Pattern,
  type TextTest,
} from '../../../query';
import type { Bind, Expression } from './dialect';
import { SqliteDialect } from './sqlite';

/** SQLite rejects longer patterns. */
const MAX_PATTERN_LENGTH = 50_000;

/** The characters that have a meaning in a set, unless they are in the right place. */
const SPECIAL = /[\]^-]/;

/** For a driver that cannot register functions. */
export class GlobSqliteDialect extends SqliteDialect {
  /** Ignores case with a GLOB pattern in which each letter is the set of its case variants. */
  protected override hasAnyText(column: Expression, test: TextTest, bind: Bind): string {
    if (!test.ignoreCase) return super.hasAnyText(column, test, bind);
    const letters = Array.from(foldCase(test.value), (letter) => {
      const all = letter + caseVariants(letter).join('');
      return all !== letter || '*?['.includes(letter) ? `[${all}]` : letter;
    });
    return `${this.asText(column)} GLOB ${bind(globOf(column, letters, test))}`;
  }

  override hasPattern(column: Expression, { parts, skipsAccents }: Pattern, bind: Bind): string {
    const [atStart, atEnd] = [parts[0] === '^', parts.at(-1) === '$'];
    const sets = parts.slice(Number(atStart), atEnd ? -1 : undefined);
    if (!sets.every((set) => typeof set === 'object'))
      throw new ImproperlyConfigured(`This SQLite driver cannot test "${column.field.name}" with that pattern.`, {
        cure: 'Use no quantifier, group or |, or use better-sqlite3 with TypeORM or Drizzle.',
      });
    const text = (skipsAccents ? ACCENTS : []).reduce(
      (inner, accent) => `replace(${inner}, '${accent}', '')`,
      this.asText(column),
    );
    return `${text} GLOB ${bind(globOf(column, sets.map(setOf), { atStart, atEnd }))}`;
  }
}

function globOf(
  { field }: Expression,
  sets: string[],
  { atStart, atEnd }: Pick<TextTest, 'atStart' | 'atEnd'>,
): string {
  const pattern = (atStart ? '' : '*') + sets.join('') + (atEnd ? '' : '*');
  if (Buffer.byteLength(pattern) <= MAX_PATTERN_LENGTH) return pattern;
  throw new ValidationError(gettext('The text to find in "{field}" is too long for SQLite.', { field: field.name }));
}

function setOf({ ranges, isNegated }: CharacterSet): string {
  const isSpecial = (point: number): boolean => SPECIAL.test(String.fromCodePoint(point));
  const plain = ranges.map(([first, last]) => {
    while (isSpecial(first)) first++;
    while (isSpecial(last)) last--;
    return first > last ? '' : String.fromCodePoint(first) + (first < last ? `-${String.fromCodePoint(last)}` : '');
  });
  const ifListed = (character: string): string =>
    ranges.some(([first, last]) => first <= character.charCodeAt(0) && character.charCodeAt(0) <= last)
      ? character
      : '';
  const items = ifListed(']') + ifListed('-') + plain.join('') + ifListed('^');
  return items === '^' && !isNegated ? items : `[${isNegated ? '^' : ''}${items}]`;
}
