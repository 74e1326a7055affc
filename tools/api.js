// Guards the public API. API Extractor describes each subpath of the build, and this compares the descriptions with
// api/current, which must be up to date, and with each release in api/released, of which nothing may be lost.
//
//   node tools/api.js            check
//   node tools/api.js --update   rewrite api/current first
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { breaches } from './api-lines.js';

const read = (path) => readFileSync(path, 'utf8');

function reportsIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.api.md'));
  return new Map(names.map((name) => [name, read(join(folder, name))]));
}

function describeBuild() {
  const folder = mkdtempSync(join(tmpdir(), 'api-'));
  const entries = Object.entries(JSON.parse(read('package.json')).exports).filter(([, to]) => to.import);
  const files = entries.map(([, to]) => resolve(to.import.types));
  const silent = { default: { logLevel: 'none' } };
  entries.forEach(([subpath], index) => {
    const configObject = {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: files[index],
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2022',
            module: 'nodenext',
            strict: true,
            skipLibCheck: true,
            types: [],
          },
          files: [files[index]],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: subpath.slice(2) || 'index',
        reportFolder: folder,
        reportTempFolder: folder,
        // A type that is not exported by name is still part of the signatures that use it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    };
    const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: resolve('package.json') });
    const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
    if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
      throw new Error(`API Extractor could not describe ${subpath}.`);
  });
  const reports = reportsIn(folder);
  rmSync(folder, { recursive: true });
  return reports;
}

function breachesOf(release, built) {
  const folder = join('api/released', release);
  const widenings = JSON.parse(read(join(folder, 'widenings.json')));
  return [...reportsIn(folder)].flatMap(([name, released]) =>
    breaches(released, built.get(name) ?? '', widenings).map((breach) => `${release}, ${name}: ${breach}`),
  );
}

const built = describeBuild();
if (process.argv.includes('--update'))
  for (const [name, report] of built) writeFileSync(join('api/current', name), report);

const current = reportsIn('api/current');
const problems = [
  ...[...built]
    .filter(([name, report]) => current.get(name) !== report)
    .map(([name]) => `api/current/${name} is out of date. Run: npm run api -- --update`),
  ...readdirSync('api/released').flatMap((release) => breachesOf(release, built)),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
