import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { json, redirect, Reply, stream, View } from 'express-cbv';
import { serve } from './support/app';

function answering(handler: (view: View) => unknown) {
  class Answer extends View {
    get() {
      return handler(this);
    }
    override async finalizeResponse(reply: Reply) {
      await delay(10);
      return reply;
    }
  }
  return serve((app) => app.all('/', Answer.asView()));
}

const text = { headers: { 'Content-Type': 'text/plain', 'Content-Disposition': 'attachment' } };

describe('a reply', () => {
  it('has its status, headers and body', async () => {
    await answering(() => json([1], { status: 201, headers: { 'X-A': 'b' } }))
      .get('/')
      .expect(201, [1])
      .expect('X-A', 'b');
    await answering(() => new Reply('<p>'))
      .get('/')
      .expect(200, '<p>')
      .expect('Content-Type', /html/);
    await answering(() => new Reply(new TextEncoder().encode('abc').subarray(1), text))
      .get('/')
      .expect(200, 'bc');
  });

  it('keeps what the handler set on the response', async () => {
    await answering(({ response }) => (response.status(202).cookie('a', 'b'), json(1)))
      .get('/')
      .expect(202)
      .expect('Set-Cookie', /^a=b/);
  });

  it("keeps a user's text from breaking out of a Location", async () => {
    await answering(() => redirect('/\\é\r\nX: 100%?a=%20'))
      .get('/')
      .expect(302)
      .expect('Location', '/%5C%C3%A9%0D%0AX:%20100%25?a=%20');
    await answering(() => redirect('JavaScript:alert(1)'))
      .get('/')
      .expect(400);
  });

  it('that cannot be written goes to the error middleware', async () => {
    await answering(() => json(1n))
      .get('/')
      .expect(500);
    await answering(() => json(1, { headers: { 'X-A': 'a\nb' } }))
      .get('/')
      .expect(500);
  });
});

describe('a handler that answers through the response', () => {
  it.each<[string, (view: View) => unknown]>([
    ['at once', ({ response }) => response.send('own')],
    ['a moment later', ({ response }) => void setTimeout(() => response.send('own'), 50)],
    ['by a pipe', ({ response }) => void Readable.from(['o', 'wn']).pipe(response)],
  ])('%s is left alone', async (_name, handler) => {
    const app = answering(handler);
    await app.get('/').expect(200, 'own');
    expect(app.errors).toEqual([]);
  });

  it.each<[string, (view: View) => unknown]>([
    ['nothing', () => undefined],
    ['plain data', () => ({ a: 1 })],
    ['nothing after setting a header', ({ response }) => void response.set('X-A', 'b')],
  ])('and one that returns %s is told so, instead of hanging', async (_name, handler) => {
    await answering(handler)
      .get('/')
      .expect(500, /Answer\.get\(\) returned no reply/);
  });
});

describe('a stream', () => {
  async function* letters(fail = false) {
    yield 'a';
    await delay(20);
    if (fail) throw new Error('half-way');
    yield 'b';
  }

  it('is sent, wrapped or bare', async () => {
    await answering(() => stream(letters(), text))
      .get('/')
      .expect(200, 'ab');
    await answering(() => stream(new Blob(['web']).stream(), text))
      .get('/')
      .expect(200, 'web');
    await answering(() => Readable.from(['ab']))
      .get('/')
      .expect(200, Buffer.from('ab'))
      .expect('Content-Type', 'application/octet-stream');
  });

  it('that fails before its first byte gets an error page, without the headers of the download', async () => {
    const { headers } = await answering(() => stream(createReadStream('no such file'), text))
      .get('/')
      .expect(500, /ENOENT/);
    expect([headers['content-type'], headers['content-disposition']]).toEqual([
      expect.stringContaining('json'),
      undefined,
    ]);
    await answering(() => Readable.from([{ not: 'bytes' }]))
      .get('/')
      .expect(500);
  });

  it('that fails half-way aborts the connection', async () => {
    const app = answering(() => stream(letters(true), text));
    await expect(app.get('/')).rejects.toThrow('aborted');
    expect(app.errors).toEqual([new Error('half-way')]);
  });

  it('is closed when the client leaves, and is not read for HEAD', async () => {
    const [stalled, unread] = [new Readable({ read: () => undefined }), new Readable({ read: () => undefined })];
    const closed = Promise.all(
      [stalled, unread].map((source) => new Promise((resolve) => source.on('close', resolve))),
    );
    stalled.push('a');
    const app = answering(() => stream(stalled, text));
    await expect(app.get('/').timeout(100)).rejects.toThrow('Timeout');
    await answering(() => unread)
      .head('/')
      .expect(200);
    await closed;
    expect(app.errors).toEqual([]);
  });

  it('stops a generator when the client leaves', async () => {
    const stopped = new AbortController();
    async function* endless() {
      try {
        for (;;) yield await delay(5, 'a');
      } finally {
        stopped.abort();
      }
    }
    const ended = once(stopped.signal, 'abort');
    await expect(
      answering(() => stream(endless(), text))
        .get('/')
        .timeout(100),
    ).rejects.toThrow('Timeout');
    await ended;
  });
});
