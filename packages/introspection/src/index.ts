export { declareFlow, optional, type HookCall } from './declared-flows';
export { allSteps, flowOf, type FlowStep } from './flow';
export { hookNamesOf, settingNamesOf, supplierOfField, suppliersOfHook } from './members';
export { callHook, isSample, sampleView, tryOrUndefined, viewWith } from './mock-request';
export { mainMethods, routesIn, viewRoutesIn, type Route, type ViewRoute } from './routes';
export { sampleRows, SOMEONE } from './sample-rows';
export { assigns, callsOf, setsField } from './source-scan';
