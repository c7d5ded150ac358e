// Records the public names and types of each entry in packages/main/api. With --check, it fails where the record is stale, where a
// public symbol has no doc comment, and where a public type has `any`.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = join(import.meta.dirname, '..');
const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports).flatMap(([path, { types }]) =>
  types ? { name: path.slice(2) || 'index', file: join(root, types) } : [],
);
const reportFolder = join(root, 'packages/main/api');
const ignored = { logLevel: 'none', addToApiReportFile: false };

function configOf({ name, file }) {
  const compilerOptions = { target: 'ES2022', module: 'node16', types: ['node'], strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: file,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: entries.map((entry) => entry.file) } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder: join(root, 'node_modules/.cache/api'),
      },
      messages: { extractorMessageReporting: { default: ignored }, tsdocMessageReporting: { default: ignored } },
    },
  });
}

function faultsIn(name) {
  const report = readFileSync(join(reportFolder, `${name}.api.md`), 'utf8');
  const bare = report.matchAll(/^\/\/ @public \(undocumented\)\nexport (?:abstract )?\w+ (\w+)/gm);
  return [
    ...Array.from(bare, ([, symbol]) => `${name}: ${symbol} has no doc comment.`),
    ...(report.match(/^.*\bany\b.*$/gm) ?? []).map((line) => `${name}: \`any\` in ${line.trim()}`),
  ];
}

mkdirSync(reportFolder, { recursive: true });
const localBuild = !process.argv.includes('--check');
const configs = entries.map(configOf);
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: entries.map(({ file }) => file) });
const faults = entries.flatMap(({ name }, index) => {
  const messageCallback = (message) => (message.handled = true);
  const { apiReportChanged } = Extractor.invoke(configs[index], { localBuild, compilerState, messageCallback });
  const isStale = apiReportChanged && !localBuild;
  return isStale ? `${name}: the public surface has changed. If that is meant, run \`npm run api\`.` : faultsIn(name);
});
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
