import type { Express } from 'express';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import nunjucks from 'nunjucks';

/** Prints what `app` answers at each of `paths`. */
export async function show(app: Express, paths: string[]): Promise<void> {
  nunjucks.configure('views', { express: app.set('view engine', 'njk') });
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  for (const path of paths) {
    const reply = await fetch(`http://127.0.0.1:${String((server.address() as AddressInfo).port)}${path}`, {
      redirect: 'manual',
    });
    console.log(String(reply.status), reply.headers.get('Location') ?? (await reply.text()).trim());
  }
  server.close();
}
