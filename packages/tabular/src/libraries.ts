// The libraries that only some formats need. They are optional peer dependencies, loaded on first use.
import { createRequire } from 'node:module';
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

const load = createRequire(__filename);

export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return load(name) as Libraries[Name];
}

/** Reports missing libraries at startup, instead of failing on the first file. */
export function requireLibraries(user: string, names: readonly (keyof Libraries)[]): void {
  const missing = names.filter((name) => {
    try {
      return !load.resolve(name);
    } catch {
      return true;
    }
  });
  if (missing.length > 0)
    throw new ImproperlyConfigured(`${user} needs libraries that are not installed.`, {
      cure: `Run \`npm install ${missing.join(' ')}\`.`,
    });
}
