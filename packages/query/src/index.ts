export { Aggregate, Avg, Count, isAnnotation, Max, Min, Sum, type Aggregation, type Annotation } from './aggregates';
export { increment, Increment, valueAfter } from './arithmetic';
export type { ArrayDescription } from './arrays/array-model';
export { ArraySource } from './arrays/array-source';
export { memory, type MemoryTable } from './arrays/memory';
export { isThenable, type Awaitable } from './awaitable';
export { occupied } from './buckets';
export { canRollBack, saveAll, steadyBatches } from './bulk';
export { capacityError, formatDecimal, type Capacity } from './capacity';
export { caseVariants, foldCase } from './case-folding';
export { NO_SUCH_ROW, noSuchRow, notUnique, type Changes } from './changes';
export { compileFunction, literal } from './compiling';
export {
  and,
  EVERYTHING,
  NOTHING,
  type Comparison,
  type Condition,
  type DatePart,
  type Operand,
  type TextTest,
  type Value,
} from './condition';
export { nameOfReference, type Database, type ModelReference } from './database';
export {
  catchConfigError,
  DoesNotExist,
  ImproperlyConfigured,
  listErrors,
  MultipleObjectsReturned,
  NON_FIELD_ERRORS,
  ProtectedError,
  ValidationError,
  type ConfigErrorCode,
  type ErrorDetail,
  type ErrorsByField,
} from './errors';
export { NO_INCLUDES, resolveIncludes, type Includes } from './includes';
export { fieldsAre, keyIn, keyOf, keyRequiredBy, keysAre, serializeKey, serializeKeyOf, type Key } from './keys';
export { Keyset } from './keyset';
export { loadRelations } from './load-relations';
export type { CheckedConditions, ConditionHints } from './lookup-types';
export { keyOfNames, Memo, memoizeWeak, memoPer } from './memo';
export {
  classNameOf,
  isDate,
  isNullish,
  isRecord,
  labelOf,
  readMember,
  writeMember,
  type Field,
  type FieldType,
  type Model,
  type Relation,
} from './model';
export {
  allRowsOf,
  atomically,
  conditionOf,
  contains,
  isNarrowed,
  isSameModel,
  isStoredLike,
  lockRows,
  modelOf,
  narrow,
  observeReads,
  orderFrom,
  querySetOf,
  rowsWhere,
  sourceOf,
  tableIdentityOf,
  tableOf,
  withAnnotationsOf,
} from './narrowing';
export { announceQuery, loadModels, loadModelsOf, onQuery } from './observing';
export { operatorNamed } from './operators';
export { resolveOrdering, totalOrdering, UNORDERED, type OrderTerm } from './ordering';
export { resolvePath, SEPARATOR, type Path } from './path';
export { printable } from './printable';
export { Q } from './q';
export { internals, QuerySet } from './query-set';
export { isSliced, resolveQuery } from './query-state';
export { interceptReads } from './read-interceptor';
export type { Bookmark, Marked, Query, Source, Write } from './source';
export { closestName, isMisspelling, suggestion } from './suggestion';
export { Transactions, type TransactionDriver } from './transactions';
export { FIELD_TYPES, toText, toValue } from './values';
export { currentInterceptor, interceptWrites, type WriteInterceptor, type Writer } from './write-interceptor';
