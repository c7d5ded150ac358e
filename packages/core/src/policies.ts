// The policies that only API views use. They are declared here because `configure` holds their defaults.
import type { Awaitable, QuerySet } from '../../query';
import type { ViewRequest } from './user';
import type { View } from './view';

/** Turns data into the body of a reply. */
export interface Renderer {
  readonly mediaType: string;
  /** What `?format=` calls it. */
  readonly format: string;
  /** When false, errors and OPTIONS are answered as JSON. */
  readonly rendersErrors?: boolean;
  render(data: unknown, view: View): Awaitable<string | Uint8Array>;
}

/** Narrows or orders the rows of a view by the request. */
export interface FilterBackend<T = unknown> {
  filterQueryset(queryset: QuerySet<T>, request: ViewRequest, view: View): Awaitable<QuerySet<T>>;
}

/** One page of rows, and the way to put their data into a reply. */
export interface ResultPage<T> {
  readonly rows: T[];
  wrap(results: unknown): object;
}

/** JSON Schemas by name: of the parameters of the query, and of what a reply has beside `results`. */
export type PageDescription = Readonly<Record<'parameters' | 'properties', Record<string, Record<string, unknown>>>>;

/** Reads the page that a request asks for. It keeps no state. */
export interface Pagination {
  paginate<T>(queryset: QuerySet<T>, view: View): Promise<ResultPage<T>>;
  /** For the OpenAPI document. */
  describe?(): PageDescription;
}
