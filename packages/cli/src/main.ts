// The `express-cbv` command as a process: what it prints where, and how it ends.
import { Server } from 'node:net';
import { run } from './run';
import { oneLine } from './usage-error';

const write = process.stdout.write.bind(process.stdout);

// What the app prints must not end up in a file of JSON.
process.stdout.write = process.stderr.write.bind(process.stderr);

// An app that listens as it loads must not clash with its own running copy, or be open to others.
const listen = Reflect.get(Server.prototype, 'listen') as (this: Server, ...args: unknown[]) => Server;
Server.prototype.listen = function (this: Server, ...args: unknown[]) {
  return listen.call(this, 0, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'));
};

/** The app may hold connections open, so the process is ended, once all has been written. */
function end(status: number, text: string, print = write): void {
  print(text, () => process.exit(status));
}

function fail(error: unknown): void {
  end(2, `express-cbv: ${oneLine(error)}\n`, process.stderr.write.bind(process.stderr));
}

process.on('uncaughtException', fail);
process.stdout.on('error', () => process.exit());

run(process.argv.slice(2)).then(({ text, status = 0 }) => {
  end(status, `${text}\n`);
}, fail);
