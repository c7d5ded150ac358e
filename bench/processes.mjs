import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

// V8 shrinks and compacts the heap of a server that waits for its turn, which slows it long after.
const NODE_FLAGS = ['--expose-gc', '--min-semi-space-size=16', '--no-memory-reducer'];

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill()));

export async function runScript(file, env) {
  const [code] = await once(start(file, env), 'exit');
  if (code !== 0) throw new Error(`${file} has failed.`);
}

/** A process of `servers/<name>.mjs`, once it listens. */
export async function startServer(name, env, flags) {
  const child = start(`servers/${name}.mjs`, env, flags);
  const ended = once(child, 'exit');
  const answer = async () => {
    const [message] = await Promise.race([once(child, 'message'), ended]);
    if (child.connected) return message;
    throw new Error(`The server ${name} has ended.`);
  };
  return {
    name,
    origin: await answer(),
    ask: (question) => child.send(question) && answer(),
    stop: () => child.kill() && ended,
  };
}

function start(file, env, flags = []) {
  const options = { env: { ...process.env, NODE_ENV: 'production', ...env }, execArgv: [...NODE_FLAGS, ...flags] };
  const child = fork(join(import.meta.dirname, file), options);
  running.add(child.once('exit', () => running.delete(child)));
  return child;
}
