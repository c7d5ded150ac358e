import { readWithSchemas, schemasOf, type Input, type ReadOptions } from '../../../fields';
import { gettext, listErrors, ValidationError, type ErrorDetail, type Model } from '../../../query';
import { isBlank } from '../reading/cell';
import type { FileRow } from '../reading/file';
import { FileProblem } from '../reading/problem';
import type { CellReader } from './cell-reader';

/** One row of a file, whose cells have passed validation. */
export interface ImportRow<T = unknown> extends Pick<FileRow, 'number' | 'cells'> {
  /** The existing row with the same key, or `undefined` for a new row. */
  readonly object: T | undefined;
  /** The values to write, keyed by model member. Cells that match the existing row are left out. */
  values: Partial<T>;
}

/** Validates the cells of a row. */
export class RowReader {
  readonly #inputs: readonly Input[];

  constructor(
    private readonly readers: readonly CellReader[],
    private readonly model: Model,
    private readonly options: ReadOptions,
    /** For a self-referencing relation, returns a function that saves the pending rows. */
    flushFor: (reader: CellReader) => (() => Promise<void>) | undefined,
  ) {
    this.#inputs = readers.map((reader) => {
      const { name, member, rules: spec } = reader.column;
      const flush = flushFor(reader);
      return {
        name,
        target: member.name,
        spec,
        read: member.kind === 'relation' ? (raw) => reader.related(raw, flush) : undefined,
      };
    });
  }

  /** Throws the errors of all cells at once, keyed by column name. A new row also gets the `supplied` values. */
  async valuesOf(row: FileRow, stored: unknown, supplied: object): Promise<Record<string, unknown>> {
    const data: Record<string, unknown> = {};
    const cellErrors: Record<string, ErrorDetail> = {};
    for (const reader of this.readers) {
      try {
        data[reader.column.name] = this.#rawOf(reader, row, stored);
      } catch (error) {
        if (error instanceof FileProblem)
          throw Object.assign(error, { place: { row: row.number, column: reader.column.name } });
        if (!(error instanceof ValidationError)) throw error;
        cellErrors[reader.column.name] = listErrors(error.errors).map(([, message]) => message);
      }
    }
    const isNew = stored === undefined;
    const inputs = this.#inputs.filter(({ name }) => !(name in cellErrors) && (isNew || data[name] !== undefined));
    const { model } = this;
    const shape = {
      inputs,
      model,
      rowClass: model.rowClass,
      schemas: schemasOf(undefined, model),
      unread: this.#inputs,
    };
    const { values, errors } = await readWithSchemas(shape, data, {
      ...this.options,
      subject: stored as object,
      supplied: isNew ? supplied : undefined,
      isUpdate: !isNew,
    });
    const all = this.#inputs.flatMap(({ name }) => {
      const error = cellErrors[name] ?? errors[name];
      return error ? [[name, error] as const] : [];
    });
    // A schema may find fault with the whole row, or with a member that is no column of the file.
    all.push(...Object.entries(errors).filter(([key]) => !this.#inputs.some(({ name }) => name === key)));
    if (all.length > 0) throw new ValidationError(Object.fromEntries(all));
    return values;
  }

  #rawOf(reader: CellReader, { cells }: FileRow, stored: unknown): unknown {
    const { name, isKey, member, rules } = reader.column;
    // A file of new rows need not have an empty column for the key.
    const cell = cells[name] ?? (isKey && rules.required ? '' : undefined);
    const isStored = stored !== undefined;
    if (isStored && (cell === undefined || isKey || reader.isUntouched(cell, stored))) return undefined;
    if (isKey && member.kind === 'field' && member.generated) {
      if (isBlank(cell)) return undefined;
      throw new ValidationError(gettext('No row has this key. Leave it empty for a new row.'));
    }
    const raw = cell === undefined ? undefined : reader.rawOf(cell);
    if (raw === undefined && isStored && rules.required) throw new ValidationError(gettext('This field is required.'));
    return raw;
  }
}
