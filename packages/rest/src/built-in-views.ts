// What the tools know of the API views: the hooks that each hook calls, and the mistakes to look for.
import { declareBuiltIn } from '../../core';
import { checkGenericView } from './checks';
import { actionsOf } from './views/action';
import { APIView } from './views/api-view';
import * as concrete from './views/concrete-views';
import { GenericAPIView } from './views/generic-api-view';
import { GenericViewSet, ModelViewSet, ReadOnlyModelViewSet, ViewSet } from './views/viewsets';

const CHOOSE_SERIALIZER = 'getSerializerClass? getSerializerContext?';
const FIND = 'getQueryset? getObject';
const FIND_TO_WRITE = `${FIND} checkPreconditions?`;
const ANSWER = `${CHOOSE_SERIALIZER} getETag?`;

const HANDLERS = {
  list: { get: 'list' },
  create: { post: 'create' },
  retrieve: { get: 'retrieve' },
  update: { put: 'update', patch: 'partialUpdate' },
  destroy: { delete: 'destroy' },
};

declareBuiltIn(APIView, {
  calls: { handleException: '' },
  isRouted: (view, name) => actionsOf(Object.getPrototypeOf(view) as object).has(name) || isMapped(view, name),
});

declareBuiltIn(GenericAPIView, {
  calls: {
    list: `getQueryset? filterQueryset ${CHOOSE_SERIALIZER} paginateQueryset getSerializer getPaginatedResponse?`,
    retrieve: `${FIND} getSerializer ${CHOOSE_SERIALIZER} getETag`,
    create: `getQueryset? getSerializer performCreate ${ANSWER}`,
    update: `${FIND_TO_WRITE} getSerializer performUpdate ${ANSWER}`,
    partialUpdate: 'update',
    destroy: `${FIND_TO_WRITE} performDestroy`,
    checkPreconditions: ANSWER,
    getObject: `filterQueryset ${CHOOSE_SERIALIZER}`,
    getSerializer: 'getSerializerClass? getSerializerContext',
  },
  beforeHandler: (view, handler) =>
    actionsOf(Object.getPrototypeOf(view) as object).get(handler)?.detail ? FIND_TO_WRITE : '',
  check: checkGenericView,
});

declareBuiltIn(concrete.ListAPIView, { calls: HANDLERS.list });
declareBuiltIn(concrete.CreateAPIView, { calls: HANDLERS.create });
declareBuiltIn(concrete.ListCreateAPIView, { calls: HANDLERS.list });
declareBuiltIn(concrete.RetrieveAPIView, { calls: HANDLERS.retrieve });
declareBuiltIn(concrete.UpdateAPIView, { calls: HANDLERS.update });
declareBuiltIn(concrete.DestroyAPIView, { calls: HANDLERS.destroy });
declareBuiltIn(concrete.RetrieveUpdateAPIView, { calls: HANDLERS.retrieve });
declareBuiltIn(concrete.RetrieveDestroyAPIView, { calls: HANDLERS.retrieve });
declareBuiltIn(concrete.RetrieveUpdateDestroyAPIView, { calls: { ...HANDLERS.retrieve, ...HANDLERS.destroy } });
for (const Class of [ViewSet, GenericViewSet, ReadOnlyModelViewSet, ModelViewSet]) declareBuiltIn<APIView>(Class);

function isMapped({ actions = {} }: APIView, name: string): boolean {
  return Object.values(actions).includes(name);
}
