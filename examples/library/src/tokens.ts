import { AddressRateThrottle, BearerAuthentication, json, ValidationError, type Database } from 'express-cbv';
import { APIView, Serializer } from 'express-cbv/rest';
import { createHash, randomBytes } from 'node:crypto';
import { Credentials, userWith, WRONG_CREDENTIALS } from './accounts';
import { Token } from './models';

const LIFETIME_SECONDS = 24 * 60 * 60;

/** Reads `Authorization: Bearer …`. Described as OAuth's password flow, it makes the explorer ask for a name and a password. */
export class ApiToken extends BearerAuthentication {
  readonly securityScheme = {
    type: 'oauth2',
    description: 'The demo account is `demo`, with the password `open sesame`. Leave the client fields empty.',
    flows: { password: { tokenUrl: '/api/token', scopes: {} } },
  };

  constructor(database: Database) {
    super(async (token) => {
      const valid = database.objects(Token).filter({ hash: hashOf(token), expiresAt__gt: new Date() });
      return (await valid.include('user').first())?.user;
    });
  }
}

class CredentialsSerializer extends Serializer<Credentials> {
  override dataClass = Credentials;
}

/** Gives a token for a name and a password. */
export class TokenCreate extends APIView {
  /** `securityScheme` describes this URL already. */
  override openapi = null;
  override authenticators = [];
  override throttles = [new AddressRateThrottle('30/minute')];

  async post() {
    const serializer = new CredentialsSerializer(undefined, { data: this.data, context: { view: this } });
    await serializer.isValid({ raiseException: true });
    const user = await userWith(this.database, serializer.validatedData as Credentials);

    const token = randomBytes(32).toString('base64url');
    const tokens = this.objects(Token);
    await tokens.filter({ expiresAt__lt: new Date() }).delete();
    await tokens.create({ hash: hashOf(token), user, expiresAt: new Date(Date.now() + LIFETIME_SECONDS * 1000) });
    return json(
      { access_token: token, token_type: 'Bearer', expires_in: LIFETIME_SECONDS },
      { headers: { 'Cache-Control': 'no-store' } },
    );
  }

  /** OAuth's clients, such as the explorer, look for an error under these two names. */
  override handleException(error: Error) {
    if (!(error instanceof ValidationError)) return super.handleException(error);
    return json({ error: 'invalid_grant', error_description: WRONG_CREDENTIALS }, { status: 400 });
  }
}

/** Only the hash is stored, so that a copy of the database signs nobody in. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}
