import { execFile } from 'node:child_process';
import { join } from 'node:path';

export function node(...args: string[]) {
  return new Promise<{ status: unknown; out: string; err: string }>((resolve) =>
    execFile(process.execPath, args, { timeout: 100_000 }, (error, out, err) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, out, err }),
    ),
  );
}

/** Runs the compiled command. */
export function cli(...args: string[]) {
  return node(join(__dirname, '../../bin.js'), ...args);
}
