import type { ConfigErrorCode } from '../../../query';

/** The default fix for each kind of mistake. */
const CURES: Record<ConfigErrorCode, string> = {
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
  'unscoped-model': 'Give the model a scope.',
  'unlimited-list': 'Paginate it.',
  'duplicate-route-name': 'Rename one.',
};

export const MISTAKE_CODES = Object.keys(CURES) as readonly ConfigErrorCode[];

/** One finding of `check`. */
export interface Mistake {
  readonly code: ConfigErrorCode;
  /** An error means that a request fails or a setting is ignored. A warning may be intentional. */
  readonly level: 'error' | 'warning';
  /** The name of the view class, if the mistake is in one. */
  readonly view: string | undefined;
  /** The path of the first route that it was found on. */
  readonly route: string | undefined;
  readonly message: string;
  readonly cure: string;
}

type Finding = Partial<Mistake> & Pick<Mistake, 'message'>;

/** Fills in the defaults of a finding: the level `error`, and the default fix for its code. */
export function mistakeOf(code: ConfigErrorCode, { level = 'error', view, route, message, cure }: Finding): Mistake {
  return { code, level, view, route, message, cure: cure ?? CURES[code] };
}

export function isMistakeCode(code: string | undefined): code is ConfigErrorCode {
  return code !== undefined && Object.hasOwn(CURES, code);
}
