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
import { User } from './models';
import { isPassword } from './passwords';

declare module 'express-session' {
  interface SessionData {
    userId: number;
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

class Credentials {
  @IsString() username!: string;
  @IsString() password!: string;
}

export class SignIn extends FormView<Credentials> {
  override formClass = Credentials;
  override templateName = 'sign_in';
  override successUrl = '/mine';
  override followNext = true;
  override successMessage = 'You are signed in as {username}.';
  override throttles = [new AddressRateThrottle('30/minute')];
  override atomic = false;

  override async formValid(form: Form<Credentials>) {
    const { username, password } = form.cleanedData;
    const user = await this.objects(User).filter({ username }).first();
    if (!(await isPassword(password, user?.passwordHash)))
      throw new ValidationError('The name or the password is wrong.');
    await renewSession(this);
    this.request.session.userId = user?.id;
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
