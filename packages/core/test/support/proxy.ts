import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A proxy before the server at `target`, whose connections can be cut, or left to hang. */
export async function startProxy(target: string) {
  const url = new URL(target);
  const [host, port] = [url.hostname, Number(url.port)];
  const sockets = new Set<Socket>();
  let state: 'up' | 'down' | 'silent' = 'up';
  const server = createServer({ noDelay: true }, (near) => {
    if (state === 'down') return void near.destroy();
    const far = connect({ host, port, noDelay: true });
    for (const [from, to] of [[near, far] as const, [far, near] as const]) {
      sockets.add(from);
      from.on('data', (bytes) => state === 'up' && to.write(bytes));
      from.on('error', () => undefined).on('close', () => sockets.delete(from) && to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: Object.assign(url, { host: `127.0.0.1:${(server.address() as AddressInfo).port}` }).href,
    cut,
    become(next: typeof state) {
      state = next;
      if (next !== 'silent') cut();
    },
    close: () => void (cut(), server.close()),
  };
}
