import type { ReadingOptions } from '../reading/options';
import type { ImportColumn } from './import-columns';
import type { RefusedRows } from './refused-rows';
import type { ImportReport } from './report';
import type { Submission } from './submission';

/** What has come of a submitted file. */
export interface Outcome {
  readonly report: ImportReport;
  readonly status: number;
  readonly submission?: Submission;
  /** The digest of the changes, if they are previewed. */
  readonly digest?: string | undefined;
  readonly refused?: RefusedRows;
  /** Whether one of the reading options would settle an error. */
  readonly needsOption?: boolean;
  /** Whether the rows have changed since the preview, so that the import would do something else than it showed. */
  readonly isStale?: boolean;
  /** Whether the browser has sent a form again, whose file is imported already. */
  readonly isRepeat?: boolean;
}

/** A page may have no report yet. */
export type PageOutcome = Omit<Outcome, 'report'> & { readonly report: ImportReport | undefined };

/** What the import page is made from. */
export interface ImportPage extends PageOutcome {
  readonly columns: readonly ImportColumn[];
  readonly options: ReadingOptions;
  /** The name of its downloads, without an extension. */
  readonly fileName: string;
  /** How many bytes a form may send back in its fields. */
  readonly room: number;
}
