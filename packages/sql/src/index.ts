export { integerRange, MYSQL_TEXT_BYTES, typeOfColumn } from './column-types';
export type { ConstraintNames, DriverError } from './constraint-errors';
export type { Dialect, Expression } from './dialects/dialect';
export { MysqlDialect } from './dialects/mysql';
export { PostgresDialect } from './dialects/postgres';
export { registerFunctions, SqliteDialect, type FunctionHost } from './dialects/sqlite';
export { GlobSqliteDialect } from './dialects/sqlite-glob';
export { afterSql, orderClauses, tieBreakersOf, type SortKey } from './order';
export type { RunSql } from './queries';
export { memoizePlans, ReadPlan } from './reading/read-plan';
export type { Raw, Row, RowColumn, RowType } from './reading/row-type';
export { NO_LIMIT, sortKeysOf, type ExtraCondition } from './select';
export { SqlWriter } from './sql-writer';
export { StatementNames, type AdapterOptions } from './statement-names';
export type { TimeFormat, Hop, SqlField } from './storage';
export { serializeFields, matchingKeys, pick, queryWhere, valuesIn, type Values } from './tables/rows';
export { SqlTransactions } from './tables/sql-transactions';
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
export { TableSource } from './tables/table-source';
export { withoutJit } from './jit';
export { Mutex } from './mutex';
export { toPostgresParameter, toScalarParameter } from './unknown-types';
export { scopeSql, whereSql } from './where';
export { rejectAfterDeadlock, transactionEnded } from './deadlocks';
export { WriteLog } from './write-log';
export type { WriteAction, Orm, RowUpdate, RowWrite, WriteResult, InsertResultKind, Matching } from './writing/orm';
export { Returning } from './writing/returning';
export {
  assignmentsOf,
  deleteSql,
  insertSql,
  matchingSql,
  sameAssignments,
  rowsSql,
  updateSql,
} from './writing/statements';
export type { Join, StoredModel, StoredRelation } from './writing/stored-model';
export { foreignKeyOf, sharedFieldsOf } from './writing/shared-columns';
