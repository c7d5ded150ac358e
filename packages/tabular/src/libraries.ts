// The libraries that only some formats need. They are optional peer dependencies, loaded on first use.
import type * as CsvParse from 'csv-parse';
import type * as Sax from 'sax';
import type * as Yauzl from 'yauzl';
import type * as Yazl from 'yazl';
import { ImproperlyConfigured } from '../../query';

interface Libraries {
  'csv-parse': typeof CsvParse;
  sax: typeof Sax;
  yauzl: typeof Yauzl;
  yazl: typeof Yazl;
}

/* eslint-disable @typescript-eslint/no-require-imports -- A bundler follows these, and lets one in a `try` be missing. */
function load(name: keyof Libraries): unknown {
  try {
    if (name === 'csv-parse') return require('csv-parse');
    if (name === 'sax') return require('sax');
    return name === 'yauzl' ? require('yauzl') : require('yazl');
  } catch (error) {
    if ((error as { code?: unknown }).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}
/* eslint-enable @typescript-eslint/no-require-imports */

export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  requireLibraries('This format', [name]);
  return load(name) as Libraries[Name];
}

export function isInstalled(name: keyof Libraries): boolean {
  return load(name) !== undefined;
}

/** Reports missing libraries at startup, instead of failing on the first file. */
export function requireLibraries(user: string, names: readonly (keyof Libraries)[]): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length > 0)
    throw new ImproperlyConfigured(`${user} needs libraries that are not installed.`, {
      cure: `Run \`npm install ${missing.join(' ')}\`.`,
    });
}
