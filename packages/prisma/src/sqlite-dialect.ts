import { GlobSqliteDialect, type Expression } from '../../sql';

/** Prisma's SQLite driver adapters infer one type for a whole result column. */
export class PrismaSqliteDialect extends GlobSqliteDialect {
  /** Casts to a float. If the first value in a column were an integer, the others would be truncated. */
  override bookmark(column: Expression): string {
    const { type } = column.field;
    // The driver adapter reads binary data only from a plain column, whose declared type it knows.
    if (type === 'binary') return column.sql;
    return type === 'decimal' || type === 'float' ? this.float(this.comparable(column)) : super.bookmark(column);
  }
}
