export type { ArrayDescription } from './arrays/array-model';
export { memory, type MemoryTable } from './arrays/memory';
export { overflowOf, spellDecimal, type Capacity } from './capacity';
export { caseVariants, foldCase } from './case-folding';
export { noSuchRow, notUnique, type Changes } from './changes';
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
export type { Class, Database, ModelReference } from './database';
export { DoesNotExist, ImproperlyConfigured, MultipleObjectsReturned, ProtectedError, ValidationError } from './errors';
export { resolveIncludes, type Includes } from './includes';
export { keyIn, keysAre, spellKey, type Key } from './keys';
export type { CheckedConditions, ConditionHints } from './lookup-types';
export { classNameOf, isRecord, readMember, type Field, type FieldType, type Model, type Relation } from './model';
export { allRowsOf, conditionOf, contains, modelOf, narrow } from './narrowing';
export { resolveOrdering, totalOrdering, type OrderTerm } from './ordering';
export { resolvePath, SEPARATOR } from './path';
export { Q } from './q';
export { internals, QuerySet } from './query-set';
export { isSliced, NEW_RECIPE } from './recipe';
export type { Query, Source } from './source';
export { suggestion } from './suggestion';
export { Transactions, type Awaitable, type TransactionDriver } from './transactions';
