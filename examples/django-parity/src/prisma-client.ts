import { createRequire } from 'node:module';
import { engine } from './settings';

const PROVIDERS = { postgres: 'postgresql', mysql: 'mysql', sqlite: 'sqlite' };

/** A module that the build has generated for the database in use. An app with one database imports its own. */
export function generated(name: 'client' | 'models.cjs'): unknown {
  return createRequire(__filename)(`./prisma/${PROVIDERS[engine]}/${name}`);
}
