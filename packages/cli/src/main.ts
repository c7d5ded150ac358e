// The entry point of the `express-cbv` command. It handles output and the exit status.
import { Server } from 'node:net';
import { run } from './run';
import { oneLine, UsageError } from './usage-error';

const TIMEOUT_SECONDS = 30;

const write = process.stdout.write.bind(process.stdout);

// Sends the app's output to stderr, so that it cannot corrupt JSON output.
process.stdout.write = process.stderr.write.bind(process.stderr);

// An app that listens on load must not take the port of its running copy, or be reachable from other hosts.
const listen = Reflect.get(Server.prototype, 'listen') as (this: Server, ...args: unknown[]) => Server;
Server.prototype.listen = function (this: Server, ...args: unknown[]) {
  return listen.call(this, 0, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'));
};

const exit = process.exit.bind(process);

// An app that exits early must not look like one with no mistakes.
process.exit = (status) => {
  throw new UsageError(`The app called process.exit(${String(status ?? '')}).`);
};

/** Exits explicitly once the output is written, because the app may hold connections open. */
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
  TIMEOUT_SECONDS * 1000,
  new UsageError(`The app gave no answer within ${String(TIMEOUT_SECONDS)} seconds.`),
);

run(process.argv.slice(2)).then(({ text, status = 0 }) => {
  end(status, `${text}\n`);
}, fail);
