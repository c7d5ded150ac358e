import type { PageDescription } from '../../../core';
import type { PageSizeOptions } from './page-size';

const LINK = { type: ['string', 'null'], format: 'uri' };

/** Describes the properties of a page other than `results`. */
export function pageProperties(isCounted: boolean): PageDescription['properties'] {
  return { ...(isCounted && { count: { type: 'integer', minimum: 0 } }), next: LINK, previous: LINK };
}

export function sizeParameter(options: PageSizeOptions): PageDescription['parameters'] {
  const { pageSize, pageSizeQueryParam = 'page_size', maxPageSize = pageSize } = options;
  const description = `The number of rows on a page, of at most ${String(maxPageSize)}.`;
  return pageSizeQueryParam === null
    ? {}
    : { [pageSizeQueryParam]: { type: 'integer', minimum: 1, default: pageSize, description } };
}
