import './built-in-views';

export { CursorPagination } from './pagination/cursor';
export { LimitOffsetPagination } from './pagination/limit-offset';
export { PageNumberPagination } from './pagination/page-number';
export { JSONRenderer } from './rendering';
export {
  computed,
  field,
  link,
  nested,
  related,
  type Declared,
  type Fields,
  type SerializerContext,
} from './serializers/declared';
export type { FieldList } from './serializers/bind';
export type { BoundField, FieldSchema } from './serializers/bound-field';
export { bound, includesOf } from './serializers/serializer-internals';
export { ModelSerializer } from './serializers/model-serializer';
export {
  Serializer,
  type SerializerClass,
  type SerializerData,
  type SerializerOptions,
} from './serializers/serializer';
export { action, type ActionSettings } from './views/action';
export { APIView, chosenRenderer, ownRenderers, parsersOf, renderersOf } from './views/api-view';
export {
  CreateAPIView,
  DestroyAPIView,
  ListAPIView,
  ListCreateAPIView,
  RetrieveAPIView,
  RetrieveDestroyAPIView,
  RetrieveUpdateAPIView,
  RetrieveUpdateDestroyAPIView,
  UpdateAPIView,
} from './views/concrete-views';
export { GenericAPIView, listedRows } from './views/generic-api-view';
export { parentPath } from './views/parents';
export { GenericViewSet, ModelViewSet, ReadOnlyModelViewSet, ViewSet } from './views/viewsets';
