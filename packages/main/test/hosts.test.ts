// One app, served over HTTP/2, from a minified bundle, and under OpenTelemetry.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { build, stop } from 'esbuild';

const HOSTS = join(__dirname, 'support/hosts');
const folder = mkdtempSync(join(tmpdir(), 'express-cbv-bundle-'));
afterAll(() => stop().then(() => rmSync(folder, { recursive: true })));

/** The bundle is in a folder that has no node_modules. */
async function bundle(name: string, options: object) {
  const outfile = join(folder, name);
  await build({
    entryPoints: [join(HOSTS, 'http1.mjs')],
    bundle: true,
    platform: 'node',
    minify: true,
    outfile,
    ...options,
  });
  return outfile;
}

const overHttp2 = (hasLength: boolean) => async (url: string, options?: RequestInit) => {
  const request = new Request(url, options);
  const [{ origin, pathname, search }, body] = [new URL(url), Buffer.from(await request.arrayBuffer())];
  const length = hasLength && { 'content-length': body.length };
  const session = connect(origin);
  const stream = session.request(
    { ':method': request.method, ':path': pathname + search, ...Object.fromEntries(request.headers), ...length },
    { endStream: request.method === 'GET' },
  );
  if (request.method !== 'GET') stream.end(body);
  const [{ ':status': status, ...headers }] = await once(stream, 'response');
  const bytes = await buffer(stream).finally(() => session.close());
  return new Response(bytes.length > 0 ? bytes : null, { status, headers: Object.entries<string>(headers) });
};

const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

describe.each([
  ['over HTTP/2', () => join(HOSTS, 'http2.mjs'), overHttp2(true)],
  ['over HTTP/2, without Content-Length', () => join(HOSTS, 'http2.mjs'), overHttp2(false)],
  ['from a CommonJS bundle', () => bundle('app.cjs', {}), fetch],
  ['from an ES module bundle', () => bundle('app.mjs', { format: 'esm', banner: { js: REQUIRE } }), fetch],
  ['under OpenTelemetry', () => join(HOSTS, 'telemetry.mjs'), fetch],
])('an app %s', (_name, fileOf, send) => {
  let [child, origin] = [] as unknown as [ChildProcess, string];
  beforeAll(async () => {
    child = spawn(process.execPath, [await fileOf()], { env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
    const [port] = await Promise.race([once(child.stdout!, 'data'), once(child, 'exit')]);
    if (child.exitCode !== null) throw new Error('The app has not started.');
    origin = `http://127.0.0.1:${String(port).trim()}`;
  });
  afterAll(() => void child.kill());

  const get = (path: string, headers = {}) => send(origin + path, { headers });
  const post = (path: string, body?: any, headers = {}) =>
    send(origin + path, { method: 'POST', body, headers, redirect: 'manual' });
  const JSON_TYPE = { 'Content-Type': 'application/json' };

  it('lists rows with links to its own host, also from the cache', async () => {
    const pages: any[] = [await (await get('/api/v1/books')).json(), await (await get('/api/v1/books')).json()];
    expect(pages.map(({ next }) => next)).toEqual(Array(2).fill(`${origin}/api/v1/books?page=2`));
  });

  it('reads JSON and an empty body, with the decorators of class-transformer', async () => {
    const reply = await post('/shop/orders', JSON.stringify({ line: { text: 'a', secret: 'b' } }), JSON_TYPE);
    expect(await reply.json()).toEqual({ line: { text: 'a' } });
    expect(await (await post('/shop/orders')).json()).toEqual({ line: ['This field is required.'] });
    expect((await post('/shop/orders', JSON.stringify({ line: 'x'.repeat(2e6) }), JSON_TYPE)).status).toBe(413);
  });

  it('takes a form from its own origin only, and shows its message', async () => {
    const form = new URLSearchParams({ title: 'Shirley' });
    expect((await post('/new', form, { Origin: 'http://elsewhere.example' })).status).toBe(403);
    const [Cookie] = (await post('/new', form, { Origin: origin })).headers.get('Set-Cookie')!.split(';');
    const page: any = await (await get('/new', { Cookie })).json();
    expect(page.messages).toEqual([{ level: 'success', text: 'Added.' }]);
  });

  it.each(['csv', 'xlsx'])('imports the %s that it has exported', async (format) => {
    const titles = async () => (await (await get('/export?format=csv')).text()).trim().split('\r\n').slice(1);
    const before = await titles();
    const upload = new FormData();
    upload.set('file', await (await get(`/export?format=${format}`)).blob(), `books.${format}`);
    expect((await post('/import', upload)).status).toBe(200);
    expect(await titles()).toEqual([...before, ...before]);
  });

  it('finds all its routes, and no mistake', async () => {
    const { paths }: any = await (await get('/openapi.json')).json();
    expect(Object.keys(paths)).toEqual(
      expect.arrayContaining(['/api/{version}/books/{pk}/', '/shop/orders', '/export']),
    );
    expect(await (await get('/check')).json()).toEqual([]);
  });
});
