/** Tells the benchmark where `server` listens, and later how much memory it takes. */
export async function announce(server) {
  if (!server.listening) await new Promise((resolve) => server.once('listening', resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  if (!process.send) return console.log(origin);
  process.send(origin);
  process.on('disconnect', () => process.exit());
  process.on('message', () => {
    globalThis.gc();
    process.send(process.memoryUsage());
  });
}
