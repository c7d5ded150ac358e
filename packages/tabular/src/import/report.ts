import { createHash, type Hash } from 'node:crypto';

/** An error in a cell, in a row (`column` is null), or in the file (`row` is null too). */
export interface ImportProblem {
  /** The row number, as a spreadsheet shows it. */
  readonly row: number | null;
  readonly column: string | null;
  readonly message: string;
}

/** What a dry run would do to one row. */
export interface ImportChange {
  readonly row: number;
  readonly action: 'create' | 'update';
  /** The cells of the key, as the file has them. */
  readonly key: string;
  /** Each value that changes, as text. */
  readonly values: readonly {
    readonly column: string;
    readonly from: string | null;
    readonly to: string;
    /** Set if the app supplies the value, so that the import may store another. */
    readonly provisional?: boolean;
  }[];
}

/** What an import did, or in a dry run would do. */
export interface ImportReport {
  readonly dryRun: boolean;
  /** Whether the file was rejected. If so, nothing is saved, and the four counts are 0. */
  readonly failed: boolean;
  readonly created: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly skipped: number;
  /** The first errors, in row order. `moreErrors` is the number of the others. */
  readonly errors: readonly ImportProblem[];
  readonly moreErrors: number;
  /** In a dry run, the first rows that would change. */
  readonly changes: readonly ImportChange[];
  readonly ignoredColumns: readonly string[];
  readonly notes: readonly string[];
}

const MAX_CHANGES = 100;

/** Collects the counts, changes and errors of an import. */
export class ReportBuilder {
  readonly counts = { created: 0, updated: 0, unchanged: 0, skipped: 0 };
  readonly #changes: ImportChange[] = [];
  #errors: ImportProblem[] = [];
  #errorCount = 0;
  readonly #notes = new Set<string>();
  readonly #hash: Hash | undefined;

  constructor(
    private readonly dryRun: boolean,
    private readonly maxErrors: number,
    wantsDigest = false,
  ) {
    this.#hash = wantsDigest ? createHash('sha256') : undefined;
  }

  /** A digest of the rows that are new, and of the stored values that the file replaces. */
  get digest(): string | undefined {
    return this.#hash?.copy().digest('base64url');
  }

  get isFull(): boolean {
    return this.#errorCount > this.maxErrors;
  }

  get wantsChanges(): boolean {
    return this.#hash !== undefined || this.#listsChanges;
  }

  get #listsChanges(): boolean {
    return this.dryRun && this.#changes.length < MAX_CHANGES;
  }

  note(text: string): void {
    this.#notes.add(text);
  }

  /**
   * Records the errors of one row. Database errors arrive out of order, so the list is sorted before it is truncated.
   */
  refuse(errors: readonly ImportProblem[]): void {
    this.counts.skipped++;
    this.#errorCount += errors.length;
    if (this.#errors.push(...errors) > 2 * this.maxErrors) this.#errors = this.#firstErrors();
  }

  /** An error in the file as a whole replaces the row errors. */
  refuseFile(errors: readonly ImportProblem[]): void {
    [this.#errors, this.#errorCount] = [[...errors], errors.length];
  }

  count(
    action: ImportChange['action'],
    described: (ImportChange & { readonly replaced: readonly unknown[] }) | undefined,
  ): void {
    this.counts[action === 'create' ? 'created' : 'updated']++;
    if (!described) return;
    const { replaced, ...change } = described;
    if (this.#listsChanges) this.#changes.push(change);
    if (action === 'create' || replaced.length > 0)
      this.#hash?.update(JSON.stringify([change.row, action, action === 'update' && replaced]));
  }

  report(
    failed: boolean,
    file?: Pick<ImportReport, 'notes'> & { readonly ignoredColumns: Iterable<string> },
  ): ImportReport {
    const errors = this.#firstErrors();
    return {
      dryRun: this.dryRun,
      failed,
      ...(failed ? { created: 0, updated: 0, unchanged: 0, skipped: 0 } : this.counts),
      errors,
      moreErrors: this.#errorCount - errors.length,
      changes: failed ? [] : this.#changes.toSorted((a, b) => a.row - b.row),
      ignoredColumns: [...(file?.ignoredColumns ?? [])].slice(0, 100).map((header) => header.slice(0, 200)),
      notes: [...(file?.notes ?? []), ...this.#notes],
    };
  }

  #firstErrors(): ImportProblem[] {
    return this.#errors.toSorted((a, b) => (a.row ?? 0) - (b.row ?? 0)).slice(0, this.maxErrors);
  }
}
