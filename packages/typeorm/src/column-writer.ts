import { randomUUID } from 'node:crypto';
import type { Driver, ObjectLiteral } from 'typeorm';
import { isDate, isNullish, memoPerOwner, writeMember } from '../../query';
import {
  assignmentsOf,
  deleteSql,
  insertSql,
  matchingSql,
  sameAssignments,
  Returning,
  rowsSql,
  SqlWriter,
  updateSql,
  type Matching,
  type Row,
  type RowUpdate,
  type RowWrite,
  type SqlField,
  type WriteResult,
  type Values,
  type InsertResultKind,
} from '../../sql';
import type { Backend } from './backend';
import type { Written } from './connections/connections';
import { columnOf, type EntityField, type EntityModel } from './entity-model';
import { rowTypeOf } from './entity-plans';

const returningOf = memoPerOwner<Returning>();

/** Stores what `save` and `remove` would, in one statement each, for entities that need nothing else from them. */
export class ColumnWriter {
  readonly #driver: Driver;

  constructor(
    private readonly model: EntityModel,
    private readonly backend: Backend,
  ) {
    this.#driver = backend.dataSource.driver;
  }

  async insert(rows: readonly RowWrite[], wanted: InsertResultKind): Promise<WriteResult> {
    const all = rows.map((row) => this.#valuesOfNew(row));
    if (wanted === 'nothing') return this.#insert(all).then(() => ({ count: rows.length }));
    if (this.#isSqlite || this.#driver.isReturningSqlSupported('insert')) {
      const returning = this.#returning(wanted);
      return returning.read((await this.#insert(all, returning)).records as object[]);
    }
    const keys: Row[] = [];
    for (const values of all) {
      const { insertId } = (await this.#insert([values])).raw as { insertId: unknown };
      const key: Row = {};
      for (const field of this.model.key) writeMember(key, field, values.get(field) ?? insertId);
      keys.push(key);
    }
    return { count: rows.length, rows: keys };
  }

  async update(rows: readonly RowUpdate[], wantsRows: boolean): Promise<WriteResult> {
    const { model } = this;
    const sql = new SqlWriter(this.backend.dialect);
    const changed = rows.map(withoutReadOnly).filter(({ values }) => values.size > 0);
    if (changed.length === 0) return { count: rows.length };
    const assignments = assignmentsOf(
      sql,
      model,
      changed,
      (field, value) => this.#valueSql(sql, field, value) ?? 'NULL',
    );
    for (const field of model.fields.filter((candidate) => candidate.tracksWrites && !assignments.has(candidate)))
      assignments.set(
        field,
        field.column.isVersion ? `${sql.dialect.escape(field.columnName)} + 1` : 'CURRENT_TIMESTAMP',
      );
    const returning = wantsRows ? this.#returning('rows') : undefined;
    const result = await this.#execute(
      sql,
      updateSql(sql, model, assignments, rowsSql(sql, model, changed)),
      returning,
    );
    return (
      returning?.read(result.records as object[]) ?? { count: rows.length - changed.length + (result.affected ?? 0) }
    );
  }

  /** Returns undefined if TypeORM would leave out one of `values`. */
  async updateWhere(rows: Matching, values: Values): Promise<number | undefined> {
    if (![...values.keys()].every(isWritten)) return undefined;
    const sql = new SqlWriter(this.backend.dialect);
    const assignments = sameAssignments(values, (field, value) => this.#valueSql(sql, field, value) ?? 'NULL');
    return (
      (await this.#execute(sql, updateSql(sql, this.model, assignments, matchingSql(sql, this.model, rows, 'update'))))
        .affected ?? 0
    );
  }

  async deleteWhere(rows: Matching): Promise<number> {
    const sql = new SqlWriter(this.backend.dialect);
    return (await this.#execute(sql, deleteSql(sql, this.model, rows))).affected ?? 0;
  }

  #insert(rows: readonly ReadonlyMap<SqlField, unknown>[], returning?: Returning): Promise<Written> {
    const sql = new SqlWriter(this.backend.dialect);
    const fields = this.model.insertedColumns;
    const lists = rows.map((values) =>
      fields.map((field) => this.#valueSql(sql, field, values.get(field)) ?? this.#defaultSql(field)),
    );
    return this.#execute(sql, insertSql(sql, this.model, fields, lists), returning);
  }

  /** Adds the values that the entity's constructor sets, and those that TypeORM generates and the database does not. */
  #valuesOfNew({ values }: RowWrite): Map<SqlField, unknown> {
    const entity = this.model.metadata.create(this.backend.transactions.current) as ObjectLiteral;
    const all = new Map(values);
    // An embedded object gets its initial values when one of its columns is set.
    for (const [field, value] of values)
      if (columnOf(field).embeddedMetadata && !field.isVirtual) columnOf(field).setEntityValue(entity, value);
    for (const field of this.model.insertedColumns) {
      if (values.has(field)) continue;
      const initial: unknown = field.read ? field.read(entity) : field.column.getEntityValue(entity);
      const isGenerated = !field.isVirtual && (initial === undefined || (initial === null && field.column.isGenerated));
      all.set(field, isGenerated ? this.#generated(field) : initial);
    }
    return all;
  }

  #generated({ column }: EntityField): unknown {
    if (column.generationStrategy === 'uuid' && !this.#driver.isUUIDGenerationSupported()) return randomUUID();
    return column.isVersion ? 1 : undefined;
  }

  /** Returns undefined if there is no value. As in TypeORM's own statements, a function gives SQL. */
  #valueSql(sql: SqlWriter, field: SqlField, value: unknown): string | undefined {
    const isEmptyReference = field.isVirtual === true && isNullish(value);
    const stored: unknown = isEmptyReference ? value : this.#driver.preparePersistentValue(value, columnOf(field));
    if (typeof stored === 'function') return (stored as () => string)();
    return stored === undefined ? undefined : sql.bind(this.#isSqlite ? forSqlite(stored) : stored);
  }

  /** SQLite has no DEFAULT in a list of values. */
  #defaultSql({ isVirtual, column }: EntityField): string {
    if (!this.#isSqlite) return 'DEFAULT';
    return (isVirtual ? undefined : this.#driver.normalizeDefault(column)) ?? 'NULL';
  }

  #returning(wanted: 'keys' | 'rows'): Returning {
    return returningOf(this.model).of(
      wanted,
      () => new Returning(this.model, rowTypeOf(this.model, this.backend.dataSource), this.backend.dialect, wanted),
    );
  }

  #execute(sql: SqlWriter, text: string, returning?: Returning): Promise<Written> {
    return this.backend.execute(sql.finish(returning ? `${text} ${String(returning)}` : text));
  }

  get #isSqlite(): boolean {
    return this.#driver.options.type === 'better-sqlite3';
  }
}

function isWritten(field: SqlField): boolean {
  return field.isVirtual === true || (columnOf(field).isUpdate && !columnOf(field).isVirtualProperty);
}

function withoutReadOnly(row: RowUpdate): RowUpdate {
  if ([...row.values.keys()].every(isWritten)) return row;
  return { ...row, values: new Map([...row.values].filter(([field]) => isWritten(field))) };
}

/** The driver takes no `Date` and no boolean, and binds a number as a float, which a text column would store as `5.0`. */
function forSqlite(value: unknown): unknown {
  if (typeof value === 'boolean') return Number(value);
  if (isDate(value)) return value.toISOString().replace('T', ' ').slice(0, -1);
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}
