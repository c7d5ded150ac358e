import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { admin } from './admin.mjs';
import { compare, PEERS } from './compare.mjs';
import { limits } from './limits.mjs';
import { loadTool } from './load.mjs';
import { memory } from './memory.mjs';
import { WORK } from './requests.mjs';
import { scale } from './scale.mjs';
import { scopes } from './scopes.mjs';

const BENCHMARKS = { compare, scale, scopes, admin, memory, limits };
const CHOICES = { db: ['sqlite', 'postgres'], orm: Object.keys(PEERS), work: WORK, peers: Object.values(PEERS).flat() };
const NUMBERS = { rounds: 9, seconds: 1, requests: 1_000_000 };

const options = Object.entries({ ...CHOICES, ...NUMBERS });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(options.map(([name, usual]) => [name, { type: 'string', default: String(usual) }])),
});
const given = Object.fromEntries(
  options.map(([name]) => [name, name in NUMBERS ? Number(values[name]) : values[name].split(',')]),
);
const benchmark = BENCHMARKS[positionals[0] ?? 'compare'];
const isKnown = (name) =>
  name in NUMBERS ? given[name] >= 1 : given[name].every((one) => CHOICES[name].includes(one));

if (!benchmark || !Object.keys(given).every(isKnown)) {
  const usage = options.map(([name, usual]) => `  --${name} ${usual}`);
  console.error([`npm run bench -- [${Object.keys(BENCHMARKS).join('|')}], by default with`, ...usage].join('\n'));
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node.js ${process.versions.node}, ${loadTool}`);
for (const orm of given.orm) for (const engine of given.db) await benchmark(engine, orm, given);
