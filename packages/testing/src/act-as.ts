import type { Application } from 'express';
import type { RequestListener } from 'node:http';
import type { User } from '../../core';

/**
 * Wraps `app` so that every request is signed in as `user`, regardless of its sessions and authenticators.
 *
 * @example await supertest(actAs(app, alice)).get('/mine');
 */
export function actAs(app: Application, user: User | null): RequestListener {
  return (request, response) => {
    signIn(request, user);
    app(request, response);
  };
}

export function signIn(request: object, user: User | null | undefined): void {
  if (user !== undefined)
    Object.defineProperty(request, 'user', { get: () => user, set: () => undefined, configurable: true });
}
