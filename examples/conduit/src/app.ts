import express, { type Express } from 'express';
import {
  AllowAny,
  configure,
  IsAuthenticatedOrReadOnly,
  json,
  ownedBy,
  scope,
  TokenAuthentication,
  viewRouter,
  type Database,
} from 'express-cbv';
import { OpenAPIView } from 'express-cbv/openapi';
import type { APIError } from 'express-cbv/rest';
import { Articles, Tags } from './articles';
import { Comments } from './comments';
import { userIdIn } from './credentials';
import { Article, Comment, Tag, User } from './generated/models';
import { Profiles } from './profiles';
import { CurrentUser, SignIn, SignUp } from './users';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is where Express declares the user.
  namespace Express {
    interface User {
      id: number;
    }
  }
}

export function createApp(database: Database): Express {
  const app = express();
  const findUser = (token: string) =>
    database
      .objects(User)
      .filter({ pk: userIdIn(token) })
      .first();
  configure(app, {
    database,
    authenticators: [new TokenAuthentication(findUser)],
    permissions: [IsAuthenticatedOrReadOnly],
    scopes: [
      scope(Article, AllowAny, { write: ownedBy('author') }),
      scope(Comment, AllowAny, { write: ownedBy('author') }),
      scope(User, AllowAny),
      scope(Tag, AllowAny),
    ],
    exceptionHandler: formatError,
  });

  const api = viewRouter()
    .view('/users', SignUp.asView())
    .view('/users/login', SignIn.asView())
    .view('/user', CurrentUser.asView())
    .register('profiles', Profiles)
    .register('articles', Articles)
    .register('articles/:slug/comments', Comments)
    .view('/tags', Tags.asView())
    .view('/openapi.json', OpenAPIView.asView({ title: 'Conduit' }));
  return app.use('/api', api);
}

/** RealWorld lists the messages by field, and answers invalid input with 422. */
function formatError({ status, errors }: APIError) {
  const byField = new Map<string, string[]>();
  for (const { field, message } of errors)
    byField.set(field ?? 'body', [...(byField.get(field ?? 'body') ?? []), message]);
  return json({ errors: Object.fromEntries(byField) }, { status: status === 400 ? 422 : status });
}
