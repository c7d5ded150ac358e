import { randomBytes } from 'node:crypto';
import type { RequestContext } from './request-context';
import { perApp } from './settings';

const ownSecret = perApp(() => randomBytes(32).toString('base64'));

/** The `secret` of `configure`, else that of cookie-parser, else one that lasts as long as the process. */
export function secretOf({ request, settings }: RequestContext): string {
  return settings.secret ?? (request as { secret?: string }).secret ?? ownSecret(request);
}
