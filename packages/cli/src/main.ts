// The `express-cbv` command as a process: what it prints where, and how it ends.
import { Server } from 'node:net';
import { run } from './run';
import { oneLine, UsageError } from './usage-error';

const PATIENCE_SECONDS = 30;

const write = process.stdout.write.bind(process.stdout);

// What the app prints must not end up in a file of JSON.
process.stdout.write = process.stderr.write.bind(process.stderr);

// An app that listens as it loads must not clash with its own running copy, or be open to others.
const listen = Reflect.get(Server.prototype, 'listen') as (this: Server, ...args: unknown[]) => Server;
Server.prototype.listen = function (this: Server, ...args: unknown[]) {
  return listen.call(this, 0, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'));
};

const exit = process.exit.bind(process);

// An app that gives up must not pass for one with no mistakes.
process.exit = (status) => {
  throw new UsageError(`The app called process.exit(${String(status ?? '')}).`);
};

/** The app may hold connections open, so the process is ended, once all has been written. */
function end(status: number, text: string, print = write): void {
  print(text, () => exit(status));
}

function fail(error: unknown): void {
  end(2, `express-cbv: ${oneLine(error)}\n`, process.stderr.write.bind(process.stderr));
}

process.on('uncaughtException', fail);
process.stdout.on('error', () => exit());
setTimeout(
  fail,
  PATIENCE_SECONDS * 1000,
  new UsageError(`The app gave no answer within ${String(PATIENCE_SECONDS)} seconds.`),
);

run(process.argv.slice(2)).then(({ text, status = 0 }) => {
  end(status, `${text}\n`);
}, fail);
