import { IsString } from 'class-validator';
import type { RequestHandler } from 'express';
import {
  AddressRateThrottle,
  FormView,
  redirect,
  ValidationError,
  View,
  type Database,
  type Form,
  type ViewRequest,
} from 'express-cbv';
import session from 'express-session';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import type { Draft } from './drafts';
import { User } from './models';
import { isPassword } from './passwords';

declare module 'express-session' {
  interface SessionData {
    userId: number;
    draft: Draft;
  }
}

/** Sessions are in memory here. An app with several processes gives `session` a store and a secret that lasts. */
export function sessions(database: Database): RequestHandler[] {
  return [
    session({
      secret: randomBytes(32).toString('hex'),
      resave: false,
      saveUninitialized: false,
      cookie: { sameSite: 'lax' },
    }),
    async (request: ViewRequest, response, next) => {
      const { userId } = request.session;
      const user = userId === undefined ? null : await database.objects(User).filter({ pk: userId }).first();
      response.locals.user = request.user = user ?? undefined;
      next();
    },
  ];
}

/** A new session, so that one which somebody else has planted is not signed in. */
function renewSession({ request: { session } }: View): Promise<unknown> {
  return promisify(session.regenerate.bind(session))();
}

export class Credentials {
  @IsString() username!: string;
  @IsString() password!: string;
}

export const WRONG_CREDENTIALS = 'The name or the password is wrong.';

export async function userWith(database: Database, { username, password }: Credentials): Promise<User> {
  const user = await database.objects(User).filter({ username }).first();
  const isRight = await isPassword(password, user?.passwordHash);
  if (!user || !isRight) throw new ValidationError(WRONG_CREDENTIALS);
  return user;
}

export class SignIn extends FormView<Credentials> {
  override formClass = Credentials;
  override templateName = 'sign_in';
  override successUrl = '/mine';
  override followNext = true;
  override successMessage = 'You are signed in as {username}.';
  override throttles = [new AddressRateThrottle('30/minute')];
  override atomic = false;

  /** Only an attempt counts, and not a look at the page. */
  override checkThrottles() {
    return this.request.method === 'GET' ? undefined : super.checkThrottles();
  }

  override async formValid(form: Form<Credentials>) {
    const user = await userWith(this.database, form.cleanedData);
    const { draft } = this.request.session;
    await renewSession(this);
    Object.assign(this.request.session, { userId: user.id, draft });
    return super.formValid(form);
  }
}

export class SignOut extends View {
  async post() {
    await renewSession(this);
    this.messages.info('You are signed out.');
    return redirect('/');
  }
}
