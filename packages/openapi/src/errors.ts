import { STATUS_CODES } from 'node:http';
import type { Components } from './components';
import type { Endpoint } from './endpoint';
import { arrayOf, objectOf, type Schema } from './json-schema';

const TEXT = { type: 'string' };

const PROBLEM = objectOf(
  {
    type: TEXT,
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    errors: arrayOf(objectOf({ detail: TEXT, pointer: TEXT })),
  },
  ['type', 'title', 'status', 'detail'],
);

const FIELD_ERRORS = {
  type: 'object',
  description: 'The messages of each field, or the errors of its parts. Those of no field are under non_field_errors.',
  additionalProperties: { anyOf: [arrayOf(TEXT), { $ref: '#/components/schemas/FieldErrors' }] },
};

/** Returns the client errors that the operation is known to produce, and `4XX` for any other. */
export function errorResponses(
  endpoint: Endpoint,
  refusals: readonly number[],
  components: Components,
): Record<string, Schema> {
  const { isList, isWrite, action, route } = endpoint;
  const findsRow = endpoint.calls('getObject');
  const known = {
    400: isList || (isWrite && action !== 'destroy'),
    404: findsRow || Boolean(route.params?.length) || (isList && endpoint.policy('pagination')),
    409: action === 'destroy',
    412: isWrite && findsRow,
    429: endpoint.policy('throttles')?.length,
  };
  const statuses = [...refusals, ...Object.entries(known).flatMap(([status, applies]) => (applies ? [status] : []))];
  const responses = [...statuses, '4XX'].map((status): [string, Schema] => [
    String(status),
    {
      description: STATUS_CODES[status] ?? 'Another fault of the request',
      content: contentOf(endpoint, String(status), components),
    },
  ]);
  return Object.fromEntries(responses);
}

function contentOf(endpoint: Endpoint, status: string, components: Components): Schema {
  if (endpoint.policy('problemDetails'))
    return { 'application/problem+json': { schema: components.refer('Problem', PROBLEM) } };
  const detail = components.refer('ErrorDetail', objectOf({ detail: TEXT }));
  const mayNameFields = status === '400' || status === '4XX';
  const schema = mayNameFields ? { anyOf: [components.refer('FieldErrors', FIELD_ERRORS), detail] } : detail;
  return { 'application/json': { schema } };
}
