import express, { type ErrorRequestHandler, type Express } from 'express';
import request from 'supertest';
import { configure, type Settings } from 'express-cbv';

/** An app in which `X-User: {json}` signs a user in, and whose error middleware tells what it was given. */
export function serve(mount: (app: Express) => unknown, settings?: Settings) {
  const app = express();
  const errors: any[] = [];
  if (settings) configure(app, settings);
  app.use((incoming, _response, next) => {
    const user = incoming.get('X-User');
    if (user) Object.assign(incoming, { user: JSON.parse(user) });
    next();
  });
  mount(app);
  const tell: ErrorRequestHandler = (error, _request, response, _next) => {
    errors.push(error);
    if (!response.headersSent) response.status(error.status ?? 500).json({ name: error.name, message: error.message });
  };
  app.use(tell);
  return Object.assign(request(app), { express: app, errors });
}

export function as(user: unknown): Record<string, string> {
  return user === undefined ? {} : { 'X-User': JSON.stringify(user) };
}

export const isExpress4 = 'lazyrouter' in express.application;
