// The public names of `express-cbv/testing`.
export { actAs } from './act-as';
export { adapterSuite } from './adapter-suite';
export { callView, type TestReply } from './call-view';
export { assertIsolated } from './isolation/assert-isolated';
export { hookOf, makeView } from './make-view';
export { assertNumQueries, recordQueries } from './queries';
export type { TestRequest } from './test-request';
