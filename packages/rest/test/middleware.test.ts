import { inspect } from 'node:util';
import { ImproperlyConfigured, ValidationError } from 'express-cbv';
import { APIView } from 'express-cbv/rest';
import { serve } from '../../core/test/support/app';

describe('middleware that wraps `send`', () => {
  it.each([null, 60])('is given JSON as text, with a cacheTimeout of %s', async (cacheTimeout) => {
    class Greeting extends APIView {
      get() {
        return { text: 'é' };
      }
    }
    const bodies: unknown[] = [];
    const app = serve((app) => {
      app.use((_request, response, next) => {
        const send = response.send.bind(response);
        response.send = (body) => send(bodies[bodies.push(body) - 1]);
        next();
      });
      app.all('/', Greeting.asView({ cacheTimeout }));
    });
    for (let times = 0; times < 2; times++)
      await app.get('/').expect('Content-Type', 'application/json; charset=utf-8');
    expect(bodies).toEqual(['{"text":"é"}', '{"text":"é"}']);
  });
});

describe("a client's text in an error that is logged", () => {
  const FORGED = 'x\nFORGED\u001b[2J\u2028';

  async function logOf(handle: (view: any) => unknown, type: string, body: string, headers = {}) {
    let log = '';
    class Failing extends APIView {
      post() {
        return handle(this);
      }
      override handleException(error: Error) {
        log = inspect(error);
        return super.handleException(error);
      }
    }
    await serve((app) => app.all('/', Failing.asView()))
      .post('/')
      .set({ 'Content-Type': type, ...headers })
      .send(body);
    return log;
  }
  const thrower = (make: (text: string) => unknown) => (view: any) => {
    throw make(view.data.text);
  };
  const read = (view: any) => view.data;
  const sent = JSON.stringify({ text: FORGED });

  it.each<[string, Parameters<typeof logOf>]>([
    ['JSON that is broken', [read, 'application/json', FORGED]],
    ['a type that is unknown', [read, 'text/x\u009bFORGED', 'a']],
    ['a charset that is unknown', [read, 'application/json; charset=x\u009bFORGED', '1']],
    ['an encoding that is unknown', [read, 'application/json', '1', { 'Content-Encoding': 'x\u009bforged' }]],
    ['a ValidationError', [thrower((text) => new ValidationError({ [text]: text })), 'application/json', sent]],
    ['an ImproperlyConfigured', [thrower((text) => new ImproperlyConfigured(text)), 'application/json', sent]],
    ['a string that is thrown', [thrower(String), 'application/json', sent]],
  ])('starts no line and moves no cursor: %s', async (_name, request) => {
    const log = await logOf(...request);
    expect(log).toMatch(/forged/i);
    expect(log).not.toMatch(/^forged/im);
    expect(log.split('\n', 1)[0]).not.toMatch(/[\p{Cc}\u2028]/u);
  });
});
