import { ImproperlyConfigured } from '../../../query';

/** Each kind of mistake, with the cure for those whose message has none. */
const CURES = {
  'missing-database': 'Call `configure(app, { database })`.',
  'missing-model': 'Set `model` to one that the database has.',
  'missing-template': 'Add the template, or set `templateName`.',
  'missing-serializer': 'Set `serializerClass`.',
  'missing-form': 'Set `fields` or `formClass`.',
  'missing-field': 'Add it to the fields.',
  'missing-success-url': 'Set `successUrl`.',
  'missing-parameter': 'Add it to the path of the route.',
  'unknown-field': 'Name a field that fits, or remove the name.',
  'unknown-route': 'Name a route that exists.',
  'ignored-name': 'Rename it.',
  'invalid-setting': 'Correct the setting.',
  'no-permissions': 'Set `permissions`.',
  'unscoped-list': 'Give the permission a scope.',
  'unlimited-list': 'Paginate it.',
  'duplicate-route-name': 'Rename one.',
};

export type MistakeCode = keyof typeof CURES;

export const MISTAKE_CODES = Object.keys(CURES) as readonly MistakeCode[];

/** One finding of `check`. */
export interface Mistake {
  readonly code: MistakeCode;
  /** With an error, some request fails or a setting is ignored. With a warning, that may be meant. */
  readonly level: 'error' | 'warning';
  /** The name of the class, where one is at fault. */
  readonly view: string | undefined;
  /** The path of the first route that it was found on. */
  readonly route: string | undefined;
  readonly message: string;
  readonly cure: string;
}

/** `text` is written as that of an `ImproperlyConfigured`: one sentence of what is wrong, and then the cure. */
export function mistakeOf(code: MistakeCode, text: string, place: Partial<Mistake>): Mistake {
  const [, message = text, cure = CURES[code]] = /^(.*?\.) (?=[A-Z])(.+)$/s.exec(text) ?? [];
  return { code, level: 'error', view: undefined, route: undefined, ...place, message, cure };
}

let collected: Mistake[] | undefined;

/** The mistakes that would have been thrown while `build` made an app. */
export async function collectMistakes<App>(build: () => App): Promise<[Awaited<App>, Mistake[]]> {
  const [outer, mistakes] = [collected, [] as Mistake[]];
  collected = mistakes;
  try {
    return [await build(), mistakes];
  } finally {
    collected = outer;
  }
}

/** Refuses what is wrong as an app is built. It throws, unless `check` is building the app to hear of all at once. */
export function refuse(code: MistakeCode, text: string, view?: string): ImproperlyConfigured {
  const error = new ImproperlyConfigured(text);
  if (!collected) throw error;
  collected.push(mistakeOf(code, text, { view }));
  return error;
}

/** The message of the `ImproperlyConfigured` that `work` throws, if it throws one. */
export function complaintOf(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof ImproperlyConfigured) return error.message;
    throw error;
  }
}
