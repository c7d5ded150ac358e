// A bulk update or delete calls the handler for one row once for each item, so every hook and permission applies.
import { BadRequest, contextOf, DataReply, hasPreconditions, isOn, json, NotFound, Reply } from '../../../core';
import { asRecord, identifyingFields, InputBudget, isReference, listIn, readItems, RecordError } from '../../../fields';
import { atomically, formatKey, isRecord, modelOf, NO_SUCH_ROW, ValidationError, type QuerySet } from '../../../query';
import { rowAccessOf } from '../../../rows';
import { declaredAction } from './action';
import { apiRequestOf } from './api-request';
import type { GenericAPIView } from './generic-api-view';
import { publicNameOf } from './view-serializers';

/** Carries a reply by which the handler has refused an item, past the rollback. */
class Refusal extends Error {
  constructor(readonly reply: Reply) {
    super('The handler has refused an item.');
  }
}

/** Whether the request is a PATCH or a DELETE whose URL names no row, in a view that allows that. */
export function isBulk(view: GenericAPIView): boolean {
  const { method } = view.request;
  const isAllowed =
    method === 'PATCH' ? isOn(view.allowBulkUpdate) : method === 'DELETE' && isOn(view.allowBulkDestroy);
  return isAllowed && view.params[parameterOf(view)] === undefined && !declaredAction(view, view.action);
}

/** The names under which an item has the values that its row is looked up by. */
export function bulkKeyNames(view: GenericAPIView, rows: QuerySet<unknown>): string[] {
  const fields = identifyingFields(modelOf(rows), view.lookupField, `${view.constructor.name}.lookupField`);
  return fields.map(({ name }) => publicNameOf(view, name));
}

/** Calls `handler` for each item of the body, in one transaction. If any item fails, nothing is stored. */
export async function handleEach(view: GenericAPIView, handler: () => Promise<unknown>): Promise<Reply> {
  if (hasPreconditions(view.request)) throw new BadRequest('A precondition applies to one row, not to a list.');
  const access = rowAccessOf(view);
  const { limits } = contextOf(view);
  const items = listIn(view.data, limits);
  const handleAll = async (): Promise<unknown[]> => {
    const names = bulkKeyNames(view, await access.rows());
    // The savepoint lets later items be checked after the database has refused one.
    const handle = (item: unknown): Promise<unknown> =>
      asRecord(atomically(access.table, () => handleOne(view, keyIn(item, names, view), item, handler)));
    return readItems(items, handle, new InputBudget(limits.listItems));
  };
  try {
    const results = await access.write(handleAll, { atomic: true });
    return view.request.method === 'DELETE' ? new Reply(undefined, { status: 204 }) : json(results);
  } catch (error) {
    if (error instanceof Refusal) return error.reply;
    throw error;
  }
}

async function handleOne(
  view: GenericAPIView,
  key: string,
  item: unknown,
  handler: () => Promise<unknown>,
): Promise<unknown> {
  const { params } = contextOf(view);
  params[parameterOf(view)] = key;
  try {
    const result = await apiRequestOf(view).withData(item, handler);
    if (!(result instanceof Reply)) return result;
    if (result.status >= 300) throw new Refusal(result);
    return result instanceof DataReply ? await result.data : null;
  } catch (error) {
    throw error instanceof NotFound ? new ValidationError(NO_SUCH_ROW, { code: 'not_found', cause: error }) : error;
  } finally {
    Reflect.deleteProperty(params, parameterOf(view));
  }
}

/** The key of an item, as it would be in a URL. An item of a DELETE may be just its key. */
function keyIn(item: unknown, names: readonly string[], { request }: GenericAPIView): string {
  if (!isRecord(item) && request.method !== 'DELETE') throw new RecordError('Give an object of fields.');
  const values = isRecord(item) ? names.map((name) => item[name]) : [item].flat();
  if (values.length === names.length && values.every((value) => isReference(value, 1))) return formatKey(values);
  throw new RecordError({ [names.join()]: 'Give the key of a row.' }, { code: 'required' });
}

function parameterOf({ lookupField, lookupUrlKwarg = lookupField }: GenericAPIView): string {
  return lookupUrlKwarg;
}
