export { describeView, type ViewDescription } from './describe-view';
export { mermaidOf } from './mermaid';
