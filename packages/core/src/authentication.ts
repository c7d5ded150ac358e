import { isUtf8 } from 'node:buffer';
import { gettext, isThenable, type Awaitable } from '../../query';
import { AuthenticationFailed, HttpError, NotAuthenticated } from './errors';
import { stepsOf } from './steps';
import { userOf, type User, type ViewRequest } from './user';
import type { View } from './view';

type Found = Awaitable<User | null | undefined | false>;

/** Identifies the user who sent a request. */
export interface Authenticator {
  /** The `WWW-Authenticate` header of a 401. If a view's first authenticator has none, an anonymous user gets 403. */
  readonly challenge?: string;
  /** The Security Scheme Object for the OpenAPI document, if it cannot be derived from `challenge`. */
  readonly securityScheme?: object;
  /**
   * Returns the user, or nothing if the request does not use this scheme. Throws `AuthenticationFailed` for invalid
   * credentials.
   */
  authenticate(request: ViewRequest, view: View): Found;
}

/** Uses the user of the app's session: `request.user`, or the one that `findUser` returns. */
export class SessionAuthentication implements Authenticator {
  constructor(private readonly findUser: (request: ViewRequest) => Found = userOf) {}

  authenticate(request: ViewRequest): Found {
    return this.findUser(request);
  }
}

/** Reads `Authorization: Token <key>`. */
export class TokenAuthentication implements Authenticator {
  readonly challenge: string;

  constructor(
    private readonly findUser: (token: string, request: ViewRequest) => Found,
    private readonly keyword = 'Token',
  ) {
    this.challenge = keyword;
  }

  authenticate(request: ViewRequest): Found {
    const token = credentialsFor(this.keyword, request);
    return token === undefined
      ? undefined
      : required(this.findUser(token, request), gettext('The token is not valid.'));
  }
}

/** Reads `Authorization: Bearer <token>`. */
export class BearerAuthentication extends TokenAuthentication {
  constructor(findUser: (token: string, request: ViewRequest) => Found) {
    super(findUser, 'Bearer');
  }
}

/** Reads `Authorization: Basic`. `findUser` must check the password. */
export class BasicAuthentication implements Authenticator {
  readonly challenge: string;

  constructor(
    private readonly findUser: (username: string, password: string, request: ViewRequest) => Found,
    { realm = 'api' } = {},
  ) {
    this.challenge = `Basic realm=${JSON.stringify(realm)}, charset="UTF-8"`;
  }

  authenticate(request: ViewRequest): Found {
    const encoded = credentialsFor('Basic', request);
    if (encoded === undefined) return undefined;
    const bytes = Buffer.from(/^[A-Za-z\d+/]+={0,2}$/.test(encoded) ? encoded : '', 'base64');
    // Older clients send Latin-1.
    const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
    const colon = text.indexOf(':');
    if (colon < 0 || text.includes('\0'))
      throw new AuthenticationFailed(gettext('The credentials are not name:password in Base64.'));
    return required(
      this.findUser(text.slice(0, colon), text.slice(colon + 1), request),
      gettext('The name or the password is wrong.'),
    );
  }
}

/** The authenticators of `view`, or the default ones of its family. */
export function authenticatorsOf(view: View): readonly Authenticator[] | undefined {
  return view.authenticators ?? stepsOf(view).defaults(view).authenticators;
}

/** Sets `view.user` from the first authenticator that finds one. If none is async, it is set before this returns. */
export async function authenticate(view: View, authenticators: readonly Authenticator[]): Promise<void> {
  let user: User | undefined;
  for (const authenticator of authenticators) {
    const found = authenticator.authenticate(view.request, view);
    user = userOf({ user: (isThenable(found) ? await found : found) as User });
    if (user !== undefined) break;
  }
  view.user = user;
}

/** Converts `NotAuthenticated` to a 401, if the first authenticator has a challenge. */
export function withChallenge(error: Error, view: View): Error {
  const challenge = authenticatorsOf(view)?.[0]?.challenge;
  if (!(error instanceof NotAuthenticated) || !challenge) return error;
  const unauthorized = new HttpError(401, error.message, { cause: error });
  unauthorized.headers['WWW-Authenticate'] = challenge;
  return unauthorized;
}

/** Returns the credentials in the `Authorization` header, or `undefined` if it uses another scheme. */
function credentialsFor(scheme: string, request: ViewRequest): string | undefined {
  const [given = '', credentials, ...more] = (request.get('Authorization') ?? '').split(/[ \t]+/);
  if (given.toLowerCase() !== scheme.toLowerCase()) return undefined;
  if (credentials && more.length === 0) return credentials;
  throw new AuthenticationFailed(gettext('The Authorization header must be "{scheme}" and one word.', { scheme }));
}

async function required(found: Found, message: string): Promise<User> {
  const user = await found;
  if (user) return user;
  throw new AuthenticationFailed(message);
}
