import './checks/built-in-checks';

export { Audit } from './checking/audit';
export { check } from './checking/check';
export type { Mistake } from './checking/mistakes';
export { declareCheck } from './checking/view-checks';
export { checkList, checkRows, checkWriter } from './checks/row-checks';
export { checkNamedTemplate } from './checks/template-check';
export { inColumns, treeRows } from './text-layout';
export { inspector } from './tracing/inspector';
export type { Trace, TraceStep } from './tracing/trace';
export { trace } from './tracing/tracer';
