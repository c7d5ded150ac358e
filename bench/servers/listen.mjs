import { monitorEventLoopDelay } from 'node:perf_hooks';

/** Tells the benchmark where `server` listens, and later how much memory it takes or how long its event loop has stalled. */
export async function announce(server) {
  if (!server.listening) await new Promise((resolve) => server.once('listening', resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  if (!process.send) return console.log(origin);
  process.send(origin);
  process.on('disconnect', () => process.exit());
  process.on('message', (question) => process.send(question === 'stall' ? longestStall() : memoryInUse()));
}

function memoryInUse() {
  globalThis.gc();
  return process.memoryUsage();
}

const delays = monitorEventLoopDelay({ resolution: 1 });

/** In milliseconds, since the last call. The first call starts the measuring. */
function longestStall() {
  const { max } = delays;
  delays.reset();
  delays.enable();
  return max / 1e6;
}
