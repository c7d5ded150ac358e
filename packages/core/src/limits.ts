import { ImproperlyConfigured, isRecord, suggestion } from '../../query';

/** Request size limits. A request that exceeds one is rejected before it is processed. */
export interface Limits {
  /** The maximum size of a body, after decompression. */
  readonly bodyBytes: number;
  readonly jsonDepth: number;
  /** The maximum number of parameters in a query or a form. */
  readonly parameters: number;
  /** The maximum length of any list in the input. */
  readonly listItems: number;
  /** The number of items in all the lists that one serializer reads, at every depth. */
  readonly bodyItems?: number;
  /** The maximum size of each uploaded file. `files` limits their number. Files do not count towards `bodyBytes`. */
  readonly fileBytes: number;
  readonly files: number;
}

export const DEFAULT_LIMITS: Required<Limits> = {
  bodyBytes: 1024 * 1024,
  jsonDepth: 64,
  parameters: 1000,
  listItems: 1000,
  bodyItems: 25_000,
  fileBytes: 10 * 1024 * 1024,
  files: 10,
};

export function checkLimits(limits: unknown, where: string): void {
  const names = Object.keys(DEFAULT_LIMITS);
  for (const [name, value] of Object.entries(isRecord(limits) ? limits : { limits })) {
    if (names.includes(name) && typeof value === 'number' && value >= 0) continue;
    throw new ImproperlyConfigured(`${where} takes numbers for: ${names.join(', ')}.`, {
      cure: names.includes(name) ? undefined : suggestion(name, names),
    });
  }
}
