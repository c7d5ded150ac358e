import type { Application, RequestHandler } from 'express';
import type { RequestListener, ServerResponse } from 'node:http';
import { ViewDefinition, isApp } from '../../core';
import { ImproperlyConfigured } from '../../query';
import { signIn } from './act-as';
import { appOf, fetchOptions, paramsOf, type TestRequest } from './test-request';
import { withServer } from './with-server';

/** The response to a test request. */
export interface TestReply<Data = unknown, Context = Readonly<Record<string, unknown>>> {
  readonly status: number;
  readonly headers: Headers;
  /** The body, which is empty for a page. `data` is the parsed body if it is JSON. */
  readonly text: string;
  readonly data: Data;
  /** The template that would have been rendered. `context` is what it would have received. */
  readonly template: string | undefined;
  readonly context: Context;
}

type Rendered = { -readonly [Key in 'template' | 'context']: TestReply[Key] };

/**
 * Sends a request to an app, or to a handler from `asView()`. It renders no templates and follows no redirects. An
 * error that no middleware handles sets the status if that is below 500, and is thrown otherwise.
 *
 * @example const { template, context } = await callView(BookList.asView(), { app, url: '/?page=2' });
 */
export async function callView<Data = unknown, Context = TestReply['context']>(
  target: Application | RequestHandler,
  request: TestRequest = {},
): Promise<TestReply<Data, Context>> {
  const app = isApp(target) ? target : appAround(target, request);
  const rendered: Rendered = { template: undefined, context: {} };
  const failures: unknown[] = [];
  const listener: RequestListener = (incoming, outgoing) => {
    signIn(incoming, request.user);
    noteRendering(outgoing, rendered);
    Reflect.apply(app, undefined, [incoming, outgoing, answerError.bind(undefined, outgoing, failures)]);
  };
  return withServer(listener, async (origin) => {
    const reply = await fetch(origin + (request.url ?? '').replace(/^\/?/, '/'), {
      ...fetchOptions(request),
      redirect: 'manual',
    });
    const { status, headers } = reply;
    const text = await reply.text();
    if (failures.length > 0) throw failures[0];
    const isJson = text !== '' && /[/+]json\b/.test(headers.get('Content-Type') ?? '');
    return {
      status,
      headers,
      text,
      data: (isJson ? JSON.parse(text) : undefined) as Data,
      template: rendered.template,
      context: rendered.context as Context,
    };
  });
}

function appAround(handler: RequestHandler, request: TestRequest): Application {
  if (!ViewDefinition.of(handler)) throw new ImproperlyConfigured('callView() takes an app, or what `asView()` gives.');
  return appOf(request).use((incoming, outgoing, next) => {
    incoming.params = paramsOf(request);
    void handler(incoming, outgoing, next);
  });
}

function noteRendering(response: ServerResponse, rendered: Rendered): void {
  const render = (template: string, ...rest: unknown[]): void => {
    const [context, done] = typeof rest[0] === 'function' ? [{}, rest[0]] : rest;
    Object.assign(rendered, { template, context: context ?? {} });
    if (typeof done === 'function') Reflect.apply(done, undefined, [null, '']);
    else response.end();
  };
  Object.assign(response, { render });
}

function answerError(response: ServerResponse, failures: unknown[], error?: { status?: number }): void {
  const status = error ? (error.status ?? 500) : 404;
  if (status >= 500) failures.push(error);
  if (!response.headersSent) response.statusCode = status;
  response.end();
}
