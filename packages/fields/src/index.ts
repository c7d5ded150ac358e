export { boundsOf, ruleValue } from './bounds';
export { rulesOf, type RowClass } from './class-rules';
export { initialValue, sampleOf, shapeOfClass } from './class-spec';
export { hookNameOf, withOptions, type FieldOptions, type FieldSpec, type Input, type Shape } from './field-spec';
export { asJson, isForm, markAsForm } from './form-data';
export { fieldOfModel, specOfColumn, type ModelField } from './model-spec';
export {
  asRecord,
  errorOf,
  listIn,
  readItems,
  readRecord,
  RecordError,
  recordIn,
  type Reading,
  type ReadOptions,
} from './read-record';
export { readScalar } from './read-scalar';
export { findReferenced, identifyingFields, isReference, referenceTo } from './relation';
export { findUniqueViolations } from './unique';
export { writeValue } from './write-value';
export { UploadedFile } from './uploaded-file';
export { addDays, checkTimeZone, dayIn, startOfDay, wallClock } from './zones';
