import { AllowAny, viewRouter } from 'express-cbv';
import { ModelSerializer, ModelViewSet } from 'express-cbv/rest';
import { serve } from '../../../core/test/support/app';
import type { Connection } from '../../../typeorm/test/support/engines';

export { as, serve } from '../../../core/test/support/app';
export { engines, servers, useConnection } from '../../../typeorm/test/support/engines';
export { emptyShop, insertBooks, shop } from '../../../typeorm/test/support/shop';

export function serializerOf(fields: any[], hooks: object = {}) {
  class Listed extends ModelSerializer<any> {
    override fields = fields;
  }
  Object.assign(Listed.prototype, hooks);
  return Listed;
}

/** A viewset of `model` at `/rows`, open to all unless `overrides` say otherwise. */
export function serveRows(
  { database }: Pick<Connection, 'database'>,
  model: any,
  fields: any[],
  overrides: object = {},
) {
  const settings = { model, serializerClass: serializerOf(fields), permissions: [AllowAny], ...overrides };
  return serve((app) => app.use(viewRouter().register('rows', ModelViewSet, { overrides: settings })), { database });
}

/** The shape of an error, without its wording. */
export function shapeOf(errors: any): unknown {
  return Array.isArray(errors)
    ? '*'
    : Object.fromEntries(Object.entries(errors).map(([name, inner]) => [name, shapeOf(inner)]));
}
