// Configuration errors that are found while an app is built. They are thrown, unless `check` is collecting them.
import type { ImproperlyConfigured } from '../../../query';

export interface StartupError {
  readonly error: ImproperlyConfigured;
  readonly viewName: string | undefined;
}

let collected: StartupError[] | undefined;

/** Throws `error`. While `collectStartupErrors` runs, records it and returns instead. */
export function failAtStartup(error: ImproperlyConfigured, viewName?: string): void {
  if (!collected) throw error;
  collected.push({ error, viewName });
}

/** Builds an app, and returns it with every error that would have been thrown meanwhile. */
export async function collectStartupErrors<App>(build: () => App): Promise<[Awaited<App>, StartupError[]]> {
  const [outer, errors] = [collected, [] as StartupError[]];
  collected = errors;
  try {
    return [await build(), errors];
  } finally {
    collected = outer;
  }
}
