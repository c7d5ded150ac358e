import type { AddressInfo } from 'node:net';
import { createApp } from './app';

async function main(): Promise<void> {
  const { PORT = '8000' } = process.env;
  const app = await createApp();
  const server = app.listen(Number(PORT), '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`http://127.0.0.1:${String((server.address() as AddressInfo).port)}`);
  });
}

// A signal would skip the exit handler that removes the SQLite file.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
void main();
