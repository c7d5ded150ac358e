import { authorizationOf, contextOf, inScopes, PermissionDenied } from '../../../core';
import {
  gettext,
  listErrors,
  modelOf,
  nextTurn,
  pauseIfBusy,
  tableOf,
  ValidationError,
  WriteForbidden,
  writeMember,
  type Awaitable,
  type QuerySet,
} from '../../../query';
import { rowAccessOf, type RowView } from '../../../rows';
import { cellText } from '../cell-text';
import { textOfCell } from '../reading/cell';
import type { FileRow, ImportFile } from '../reading/file';
import type { ReadingOptions } from '../reading/options';
import { FileProblem } from '../reading/problem';
import { CellReader } from './cell-reader';
import type { ImportColumn } from './import-columns';
import type { ImportChange, ReportBuilder } from './report';
import { RowFinder } from './row-finder';
import { RowReader, type ImportRow } from './row-reader';
import { changedValues, RowWriter, type Write } from './row-writer';
import { StoredRows } from './stored-rows';

const BATCH_SIZE = 500;

/** The input that a view passes to the importer. */
export interface ImportJob<T> {
  readonly view: RowView<T>;
  /** The rows that may be matched, and that every written row must end up among. */
  readonly rows: QuerySet<T>;
  readonly columns: readonly ImportColumn[];
  readonly file: ImportFile;
  readonly options: ReadingOptions;
  readonly reporter: ReportBuilder;
  readonly skipErrors: boolean;
  /** Runs the hooks that come before `saveRow`. */
  prepare(row: ImportRow<T>): Promise<void>;
  /** The view's `saveRow`, where the app has overridden it. Otherwise rows are written in batches. */
  readonly save: ((row: ImportRow<T>) => Awaitable<unknown>) | undefined;
}

/** The work of one import, apart from the hooks: looking up, comparing, writing and counting. */
export class Importer<T> {
  readonly #readers: CellReader[];
  readonly #rowReader: RowReader;
  readonly #stored: StoredRows;
  readonly #writer: RowWriter;
  readonly #claims: Record<string, unknown>;
  readonly #model;
  #pending: (ImportRow<T> & Write)[] = [];

  constructor(private readonly job: ImportJob<T>) {
    const { view, rows, columns, file, options } = job;
    const { timeZone, limits } = contextOf(view);
    const notation = { ...options, hasDecimalPoints: file.hasDecimalPoints, marks: new Set<never>() };
    const model = (this.#model = modelOf(rows));
    this.#readers = columns.map((column) => new CellReader(column, notation, timeZone));
    this.#rowReader = new RowReader(this.#readers, model, { timeZone, listItems: limits.listItems }, ({ column }) =>
      column.relations[0]?.target.name === model.name ? () => this.#flush() : undefined,
    );
    const loaded = (rows as QuerySet<unknown>).include(...columns.flatMap(({ includes }) => includes));
    this.#stored = new StoredRows(
      loaded,
      this.#readers.filter(({ column }) => column.isKey),
      timeZone,
    );
    this.#writer = new RowWriter(tableOf(rows), (work) => rowAccessOf(view).writeAmong(rows, work));
    this.#claims = rowAccessOf(view).valuesOfNewRow;
  }

  /** A first pass that detects each column's format. It also finds a truncated or oversized file before any write. */
  async survey(rows: AsyncIterable<FileRow>): Promise<void> {
    let count = 0;
    for await (const batch of batchesOf(rows)) {
      count += batch.length;
      for (const { cells, fault } of batch) {
        await pauseIfBusy();
        for (const { notation, column } of fault ? [] : this.#readers) notation.see(cells[column.name]);
      }
    }
    if (count === 0) throw new FileProblem(gettext('The file has no rows.'));
  }

  async run(rows: AsyncIterable<FileRow>): Promise<void> {
    for (const reader of this.#readers) reader.finder = await this.#finderFor(reader.column);
    for await (const batch of batchesOf(rows)) {
      await this.#stored.load(batch);
      for (const reader of this.#readers)
        await reader.finder?.load(batch.flatMap(({ cells }) => reader.referencesIn(cells[reader.column.name])));
      for (const row of batch) {
        await pauseIfBusy();
        await this.#import(row).catch(this.#refuse.bind(this, row));
      }
      await this.#flush();
    }
  }

  /** Stores `row` at once. */
  saveNow({ object, values }: ImportRow<T>): Promise<T> {
    return this.#writer.writeOne({ object, values }) as Promise<T>;
  }

  async #import(fileRow: FileRow): Promise<void> {
    const { view, rows, reporter, save } = this.job;
    const { number, cells, fault } = fileRow;
    if (fault) throw new ValidationError(fault);
    const object = this.#stored.find(fileRow) as T | undefined;
    const values = await this.#rowReader.valuesOf(fileRow, object, this.#claims);
    if (object === undefined) for (const [name, value] of Object.entries(this.#claims)) values[name] ??= value;
    const row = { number, cells, object, values: values as Partial<T> & Write['values'] };
    await this.job.prepare(row);
    if (object !== undefined) {
      row.values = changedValues(this.#model, object, row.values) as typeof row.values;
      if (Object.keys(row.values).length === 0) {
        reporter.counts.unchanged++;
        return;
      }
      await authorizationOf(view).checkObject(object, rows);
    }
    if (!save) return void this.#pending.push(row);
    const change = this.#describe(row);
    const access = rowAccessOf(view);
    await access.writeAmong(await access.restrict(access.table as QuerySet<T>), async () => await save(row));
    reporter.count(change.action, change);
  }

  /** Saves the pending rows. Once a rejected file has exceeded the error limit, nothing more is written. */
  async #flush(): Promise<void> {
    const { reporter, skipErrors } = this.job;
    const pending = this.#pending.splice(0);
    if (reporter.isFull && !skipErrors) return;
    // Describe the changes first, because the rows of an array are updated in place.
    const changes = reporter.wantsChanges ? pending.map((row) => this.#describe(row)) : [];
    const errors = await this.#writer.writeAll(pending);
    for (const [index, row] of pending.entries()) {
      if (errors.has(row)) this.#refuse(row, errors.get(row));
      else reporter.count(row.object === undefined ? 'create' : 'update', changes[index]);
    }
  }

  #refuse({ number: row }: Pick<FileRow, 'number'>, error: unknown): void {
    if (!(error instanceof ValidationError || error instanceof PermissionDenied || error instanceof WriteForbidden))
      throw error;
    const found = listErrors(error instanceof ValidationError ? error.errors : [error.message]);
    const { columns } = this.job;
    const columnOf = (name: string | undefined): string | null =>
      (columns.find((column) => column.name === name) ?? columns.find(({ member }) => member.name === name))?.name ??
      name ??
      null;
    this.job.reporter.refuse(found.map(([[name], message]) => ({ row, column: columnOf(name), message })));
  }

  #describe({ number, cells, object, values }: ImportRow<T>): ImportChange {
    const { columns } = this.job;
    const changed = columns.filter(({ member }) => member.name in values);
    const after = {};
    for (const { member } of changed) writeMember(after, member, Reflect.get(values, member.name));
    return {
      row: number,
      action: object === undefined ? 'create' : 'update',
      key: columns.flatMap(({ isKey, name }) => (isKey ? textOfCell(cells[name]) : [])).join(', '),
      values: changed.map((column) => ({
        column: column.name,
        from: object === undefined ? null : cellText(column.read(object)),
        to: cellText(column.read(after)),
      })),
    };
  }

  async #finderFor({
    relations: [relation],
    fields,
    options: { choices },
  }: ImportColumn): Promise<RowFinder | undefined> {
    if (!relation) return undefined;
    const all = rowAccessOf(this.job.view).related(relation);
    const rows = typeof choices === 'function' ? await choices(all as QuerySet<never>, this.job.view) : all;
    return new RowFinder(inScopes(this.job.view, rows), fields, relation.target.name ?? 'row');
  }
}

async function* batchesOf(rows: AsyncIterable<FileRow>): AsyncGenerator<FileRow[]> {
  let batch: FileRow[] = [];
  for await (const row of rows) {
    if (batch.push(row) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
    await nextTurn();
  }
  if (batch.length > 0) yield batch;
}
