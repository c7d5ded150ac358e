import type { Application } from 'express';
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isApp } from '../../core';
import { routesIn } from '../../introspection';
import { loadModelsOf } from '../../query';
import { oneLine, UsageError } from './usage-error';

const ENDINGS = ['', '.js', '.mjs', '.cjs', '.ts', '/index.js', '/index.ts'];
const FACTORY_NAME = /^(default|((create|make|build|get|init)(App|Application|Server))|app)$/;

/** Loads the app from the file `module`, which exports either the app or a factory function. */
export async function loadApp(module: string): Promise<Application> {
  const file = ENDINGS.map((ending) => resolve(module + ending)).find((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
  if (!file) throw new UsageError(`There is no file ${module}.`);
  const app = await importFile(file)
    .then(appIn)
    .catch((error: unknown) => {
      throw error instanceof UsageError ? error : new UsageError(`${module} threw ${oneLine(error)}`);
    });
  if (!app) throw new UsageError(`${module} exports no Express app, and no function that makes one.`);
  for (const { settings } of routesIn(app)) await loadModelsOf(settings.database);
  return app;
}

/** Loads TypeScript with the app's tsx or ts-node, or else with Node.js itself. */
async function importFile(file: string): Promise<unknown> {
  const require = createRequire(file);
  const isInstalled = (name: string): boolean => {
    try {
      return Boolean(require.resolve(name));
    } catch {
      return false;
    }
  };
  const loader = /\.[cm]?ts$/.test(file) ? ['tsx/cjs', 'ts-node/register/transpile-only'].find(isInstalled) : undefined;
  // Makes ts-node use the tsconfig.json nearest to the file.
  process.env.TS_NODE_CWD ??= dirname(file);
  if (loader) return [loader, file].map((name): unknown => require(name)).at(-1);
  return import(pathToFileURL(file).href).catch((error: unknown) => {
    if ((error as { code?: string }).code !== 'ERR_UNKNOWN_FILE_EXTENSION' || !file.endsWith('ts')) throw error;
    throw new UsageError('A TypeScript file needs tsx or ts-node. Install one, or name the compiled file.');
  });
}

/** Calls a function only if it is named like an app factory, or is the only exported function. */
async function appIn(loaded: unknown): Promise<Application | undefined> {
  const exported = exportsOf(await loaded);
  const functions = exported.filter(([, value]) => typeof value === 'function' && !/^class\b/.test(String(value)));
  const isOnly = new Set(functions.map(([, value]) => value)).size === 1;
  const [, factory] = functions.find(([name]) => isOnly || FACTORY_NAME.test(name)) ?? [];
  const ready = await Promise.all(exported.filter(([name]) => FACTORY_NAME.test(name)).map(([, value]) => value));
  const app = [...ready, ...exported.map(([, value]) => value)].find(isApp);
  if (app ?? !factory) return app;
  const made: unknown = await (factory as () => unknown)();
  return [made, (Object(made) as { app?: unknown }).app].find(isApp);
}

/** The default export of CommonJS holds its other exports. */
function exportsOf(module: unknown): [string, unknown][] {
  if (typeof module !== 'object' || module === null || module instanceof Promise) return [['default', module]];
  const { default: inner, ...named } = module as Record<string, unknown>;
  return [...(inner ? exportsOf(inner) : []), ...Object.entries(named)];
}
