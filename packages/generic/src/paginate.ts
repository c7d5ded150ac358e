import { contextOf, inScopes, markHandled, type View } from '../../core';
import { QuerySet } from '../../query';
import { Paginator, type Rows } from '../../rows';
import { requestedPage, withLinks, type LinkedPage } from './page-links';

/** The options of `paginate`. Each is the `ListView` setting of that name. */
export interface PaginateOptions {
  readonly paginateBy: number;
  readonly paginateOrphans?: number;
  readonly pageKwarg?: string;
  readonly nearestPage?: boolean;
}

/**
 * Reads the requested page of `rows`, with links to the others. Use it for a list in any view.
 *
 * @example return { ...super.getContextData(), comments: paginate(this, comments, { paginateBy: 20 }) };
 */
export function paginate<T>(view: View, rows: Rows<T>, options: PaginateOptions): Promise<LinkedPage<T>> {
  const { paginateBy, paginateOrphans: orphans = 0, pageKwarg = 'page', nearestPage = false } = options;
  const queryset = inScopes(view, rows instanceof QuerySet ? rows : QuerySet.from(rows));
  const paginator = new Paginator(queryset, paginateBy, { orphans });
  const wanted = requestedPage(view, pageKwarg);
  const reading = nearestPage ? paginator.getPage(wanted) : paginator.page(wanted);
  // The promise may wait in a context until that is rendered.
  return markHandled(reading.then((page) => withLinks(page, contextOf(view), pageKwarg)));
}
