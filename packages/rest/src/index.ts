// The public names of `express-cbv/rest`.
export {
  FormParser,
  JSONParser,
  MultiPartParser,
  type FilterBackend,
  type Pagination,
  type Parser,
  type RawBody,
  type Renderer,
  type ResultPage,
} from '../../core';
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
export { ModelSerializer } from './serializers/model-serializer';
export { Serializer, type SerializerClass, type SerializerOptions } from './serializers/serializer';
export { action, type ActionSettings } from './views/action';
export { APIView } from './views/api-view';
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
export { GenericAPIView } from './views/generic-api-view';
export { GenericViewSet, ModelViewSet, ReadOnlyModelViewSet, ViewSet } from './views/viewsets';
