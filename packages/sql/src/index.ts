export { integerRange, MYSQL_TEXT_BYTES, typeOfColumn } from './column-types';
export { translateConstraintError, type ConstraintNames, type DriverError } from './constraint-errors';
export type { Bind, Dialect, Expression } from './dialects/dialect';
export { MysqlDialect } from './dialects/mysql';
export { PostgresDialect } from './dialects/postgres';
export { FOLD_CASE, SqliteDialect } from './dialects/sqlite';
export { afterSql, orderClauses, type SortKey } from './order';
export { batchesOf, Queries, type Run } from './queries';
export { memoizePlans, ReadPlan } from './reading/read-plan';
export type { Raw, Row, RowColumn, RowType } from './reading/row-type';
export { sortKeysOf, type Scope } from './select';
export { SqlWriter } from './sql-writer';
export { usesPreparedStatements, StatementNames, type AdapterOptions } from './statement-names';
export type { TimeFormat, Hop, SqlField, SqlModel, SqlRelation } from './storage';
export { matchingKeys, identityOf, chunk, valuesIn } from './tables/rows';
export { SqlTransactions, type Connection } from './tables/sql-transactions';
export {
  getOrThrow,
  requireKnown,
  TableModel,
  type ColumnDescription,
  type ModelOptions,
  type RelationDescription,
  type TableDescription,
  type TableRelation,
} from './tables/table-model';
export { TableSource, type Orm, type Values } from './tables/table-source';
export { Mutex } from './mutex';
export { whereSql } from './where';
export { rejectAfterDeadlock, transactionEnded } from './deadlocks';
export { WriteLog } from './write-log';
