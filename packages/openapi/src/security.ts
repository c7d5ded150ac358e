import { authorize, SessionAuthentication, type Authenticator, type View } from '../../core';
import { callHook, sampleView, tryOrUndefined } from '../../introspection';
import type { Components } from './components';
import type { Endpoint } from './endpoint';
import type { Schema } from './json-schema';

/** The app chooses its session cookie. This is the default name in express-session. */
const SESSION: [string, Schema] = ['session', { type: 'apiKey', in: 'cookie', name: 'connect.sid' }];

export interface Security {
  /** The ways to authenticate. An empty object means that anonymous access is allowed. */
  readonly requirements: Record<string, never[]>[];
  /** The statuses that a denied request can get. */
  readonly statuses: number[];
}

/** Finds out whether anonymous access is allowed by running the permissions on a mock anonymous request. */
export async function securityOf(endpoint: Endpoint, components: Components): Promise<Security> {
  const visit = sampleView(endpoint.route, endpoint.method);
  const isOpen = (await tryOrUndefined(() => isAllowed(visit))) ?? false;
  const authenticators = endpoint.policy('authenticators');
  const schemes = authenticators?.flatMap(schemeOf) ?? (isOpen ? [] : [SESSION]);
  const requirements = schemes.map(([name, scheme]) => ({ [components.secure(name, scheme)]: [] }));
  const mayRefuse = !isOpen || schemes.length > 0 || endpoint.isWrite || endpoint.policy('permissions')?.length;
  return {
    requirements: isOpen && schemes.length > 0 ? [...requirements, {}] : requirements,
    statuses: [...(authenticators?.[0]?.challenge ? [401] : []), ...(mayRefuse ? [403] : [])],
  };
}

async function isAllowed(visit: View): Promise<boolean> {
  const refusal = await callHook(visit, 'checkPermissions');
  await authorize(visit);
  return !refusal;
}

function schemeOf(authenticator: Authenticator): [string, Schema][] {
  const { securityScheme, challenge, constructor } = authenticator;
  if (securityScheme) return [[constructor === Object ? 'custom' : constructor.name, { ...securityScheme }]];
  if (authenticator instanceof SessionAuthentication) return [SESSION];
  const [keyword = ''] = challenge?.split(' ') ?? [];
  const name = keyword.toLowerCase();
  if (name === 'basic' || name === 'bearer') return [[name, { type: 'http', scheme: name }]];
  const description = `"${keyword}", a space, and the token.`;
  return keyword ? [[name, { type: 'apiKey', in: 'header', name: 'Authorization', description }]] : [];
}
