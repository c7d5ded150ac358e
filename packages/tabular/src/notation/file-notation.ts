import type { DecimalMark } from '../../../fields';
import type { ReadingOptions } from '../reading/options';

/** The settings and findings that all columns of a file share. */
export interface FileNotation extends ReadingOptions {
  readonly hasDecimalPoints: boolean;
  /** The decimal marks seen in unambiguous values. */
  readonly marks: Set<DecimalMark>;
  /** Tells the user what was assumed. */
  note(text: string): void;
}
