// The hooks that each built-in hook calls. `inspect`, `check`, OpenAPI and the reference read this.
import * as concrete from './views/concrete-views';
import { declareFlow, optional } from '../../introspection';
import { declaredAction } from './views/action';
import { APIRootView } from './views/api-root-view';
import { APIView } from './views/api-view';
import { GenericAPIView } from './views/generic-api-view';
import { GenericViewSet, ModelViewSet, ReadOnlyModelViewSet, ViewSet } from './views/viewsets';

const CHOOSE_SERIALIZER = [optional('getSerializerClass'), optional('getSerializerContext')];
const FIND = [optional('getQueryset'), 'getObject'];
const FIND_TO_WRITE = [...FIND, optional('checkPreconditions')];
const ANSWER = [...CHOOSE_SERIALIZER, optional('getETag')];

const HANDLERS = {
  list: { get: ['list'] },
  create: { post: ['create'] },
  retrieve: { get: ['retrieve'] },
  update: { put: ['update'], patch: ['partialUpdate'] },
  destroy: { delete: ['destroy'] },
};

declareFlow(APIView, {
  calls: { handleException: [] },
});

declareFlow(APIRootView, { calls: { get: [] } });

declareFlow(GenericAPIView, {
  calls: {
    list: [
      optional('getQueryset'),
      'filterQueryset',
      ...CHOOSE_SERIALIZER,
      'paginateQueryset',
      'getSerializer',
      optional('getPaginatedResponse'),
    ],
    retrieve: [...FIND, 'getSerializer', ...CHOOSE_SERIALIZER, 'getETag'],
    create: [optional('getQueryset'), 'getSerializer', 'performCreate', ...ANSWER],
    update: [...FIND_TO_WRITE, 'getSerializer', 'performUpdate', ...ANSWER],
    partialUpdate: ['update'],
    destroy: [...FIND_TO_WRITE, 'performDestroy'],
    checkPreconditions: ANSWER,
    getObject: ['filterQueryset', ...CHOOSE_SERIALIZER],
    getSerializer: [optional('getSerializerClass'), 'getSerializerContext'],
  },
  beforeHandler: (view, handler) => (declaredAction(view, handler)?.detail ? FIND_TO_WRITE : []),
});

declareFlow(concrete.ListAPIView, { calls: HANDLERS.list });
declareFlow(concrete.CreateAPIView, { calls: HANDLERS.create });
declareFlow(concrete.ListCreateAPIView, { calls: HANDLERS.list });
declareFlow(concrete.RetrieveAPIView, { calls: HANDLERS.retrieve });
declareFlow(concrete.UpdateAPIView, { calls: HANDLERS.update });
declareFlow(concrete.DestroyAPIView, { calls: HANDLERS.destroy });
declareFlow(concrete.RetrieveUpdateAPIView, { calls: HANDLERS.retrieve });
declareFlow(concrete.RetrieveDestroyAPIView, { calls: HANDLERS.retrieve });
declareFlow(concrete.RetrieveUpdateDestroyAPIView, { calls: { ...HANDLERS.retrieve, ...HANDLERS.destroy } });
for (const Class of [ViewSet, GenericViewSet, ReadOnlyModelViewSet, ModelViewSet]) declareFlow<APIView>(Class);
