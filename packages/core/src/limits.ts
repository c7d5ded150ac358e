import { ImproperlyConfigured, isRecord, suggestion } from '../../query';

/** How much a request may hold. One that holds more is refused before any work is done on it. */
export interface Limits {
  /** Of a body, once it is unpacked. */
  readonly bodyBytes: number;
  readonly jsonDepth: number;
  /** Of a query, or of a form. */
  readonly parameters: number;
  /** Of any one list in the input. */
  readonly listItems: number;
  /** Of each uploaded file, and their number. Files do not count towards `bodyBytes`. */
  readonly fileBytes: number;
  readonly files: number;
}

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 1024 * 1024,
  jsonDepth: 64,
  parameters: 1000,
  listItems: 1000,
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
