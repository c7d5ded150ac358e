import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { scratchDatabase, type Engine } from './engines';

/** Runs the compiled example in `folder` on a free port, and on an empty database of its own. */
export async function startExample(folder: string, engine: Engine, env: Record<string, string | undefined> = {}) {
  const scratch = engine === 'sqlite' ? undefined : await scratchDatabase(engine);
  const child = spawn(process.execPath, ['dist/server.js'], {
    cwd: folder,
    env: { ...process.env, PORT: '0', ORM: undefined, DATABASE_URL: scratch?.url, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  let printed = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (printed += text));
  const [output] = await Promise.race([once(child.stdout, 'data'), exited]);
  const origin = /http:\/\/[\d.:]+/.exec(String(output))?.[0];
  if (!origin) throw new Error(`The example in ${folder} did not start.`);
  return {
    origin,
    output: () => printed,
    async stop() {
      child.kill();
      await exited;
      await scratch?.drop();
    },
  };
}
