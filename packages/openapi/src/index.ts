// The public names of `express-cbv/openapi`.
export { openapi, type OpenAPIDocument } from './document';
export { explorer } from './explorer';
export { OpenAPIView } from './openapi-view';
