import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pages, problemsOf, writeElevation } from '../../tools/samples/manual.js';
import { freePort } from '../workflows/studies/support.js';
import { copyInstalled, install } from './support.js';

const port = await freePort();
const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'wildfire-package-'));
const shell = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const subpaths = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `wildfire-pde${path.slice(1)}`);

function execute(folder, file, code) {
  writeFileSync(join(folder, file), code);
  return shell(folder, process.execPath, file);
}

afterAll(() => rmSync(scratch, { recursive: true }));

describe('the packed tarball', () => {
  let folder;
  beforeAll(() => {
    const project = copyInstalled(join(scratch, 'project'));
    // The copy is built already. `npm run validate` tests building on the way, by installing from a git URL.
    shell(project, 'npm', 'pkg', 'delete', 'scripts.prepare');
    shell(project, 'npm', 'pack', '--pack-destination', scratch);
    const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
    folder = install(join(scratch, 'packed'), join(scratch, tarball));
    writeElevation(folder);
  });

  test.each([
    ['import', 'mjs', (name) => `await import('${name}')`],
    ['require', 'cjs', (name) => `require('${name}')`],
  ])('works through %s', (_, extension, load) => {
    const output = execute(
      folder,
      `smoke.${extension}`,
      `(async () => {
      ${subpaths.map((name) => `${load(name)};`).join('\n')}
      const { createGrid, reisch2024, simulate, WildfireError } = ${load('wildfire-pde')};
      const { readRaster } = ${load('wildfire-pde/io')};
      const { values } = await readRaster((${load('node:fs')}).readFileSync('elevation.tif'));
      const run = await simulate(reisch2024(), { grid: createGrid({ size: [1], cells: [1] }), initial: { temperature: 470 }, until: 100 });
      const error = await readRaster('no bytes').catch((error) => error);
      console.log(values.get(2, 0), run.stats.backend, run.biomass.get(0).toFixed(2), error instanceof WildfireError);
    })()`,
    );
    expect(output.replace(/\p{Cc}\[\d+m/gu, '').trim()).toBe('1505 wasm 0.09 true');
  });

  test.each([
    ['import', 'mjs', (name) => `await import('${name}')`],
    ['require', 'cjs', (name) => `require('${name}')`],
  ])('runs studies through %s, without the optional packages', (_, extension, load) => {
    const output = execute(
      folder,
      `study.${extension}`,
      `(async () => {
      const { calibrate, createGrid, localPool, reisch2024, sweep } = ${load('wildfire-pde')};
      const { cluster } = ${load('wildfire-pde/cluster')};
      const study = { grid: createGrid({ size: [1], cells: [1] }), until: 100, members: [{ temperature: 470 }, {}] };
      const { table } = await sweep(reisch2024(), { ...study, executor: localPool({ workers: 2 }) });
      const fit = await calibrate(reisch2024(), { bounds: { cooling: [1000, 9000] }, observations: [{ speed: 0.16759464 }] });
      const error = await sweep(reisch2024(), { ...study, executor: cluster({ redis: 'redis://127.0.0.1:${port}' }) }).catch((error) => error);
      console.log([...table.map((row) => row.burntFraction.toFixed(2)), fit.parameters.cooling.toFixed(0), error.message].join(' '));
    })()`,
    );
    expect(output).toMatch(/^0.91 0.00 4000 .*npm install bullmq ioredis\n$/);
  });

  // OLD_NODE names a real Node from before 20.16. Without it, this one is made to lack what that lacks.
  test.each([
    ['import', 'mjs', (name) => `await import('${name}')`],
    ['require', 'cjs', (name) => `require('${name}')`],
  ])('works through %s on the first releases of Node 20', (_, extension, load) => {
    writeFileSync(
      join(folder, `old.${extension}`),
      `delete process.getBuiltinModule;
      (async () => {
      ${subpaths.map((name) => `${load(name)};`).join('\n')}
      const { calibrate, createGrid, localPool, reisch2024, sweep } = ${load('wildfire-pde')};
      const { readRaster, saveFile } = ${load('wildfire-pde/io')};
      const { plotTable } = ${load('wildfire-pde/plot')};
      const fs = ${load('node:fs')};
      const study = { grid: createGrid({ size: [1], cells: [1] }), until: 100, members: [{ temperature: 470 }, { temperature: 300 }] };
      const { table } = await sweep(reisch2024(), { ...study, executor: localPool(), stateFolder: 'old-${extension}' });
      const fit = await calibrate(reisch2024(), { bounds: { cooling: [1000, 9000] }, observations: [{ speed: 0.16759464 }] });
      const { values } = await readRaster(fs.readFileSync('elevation.tif'));
      await plotTable(table, { x: 'temperature', y: 'burntFraction' }).save('old-${extension}/table.png');
      await saveFile('old-${extension}/note.txt', 'Saved.');
      const files = fs.readdirSync('old-${extension}').length;
      console.log([table[0].burntFraction.toFixed(2), fit.parameters.cooling.toFixed(0), values.get(2, 0), files].join(' '));
    })()`,
    );
    const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
    const node = process.env.OLD_NODE ? [process.env.OLD_NODE] : [process.execPath, ...flags];
    expect(shell(folder, ...node, `old.${extension}`)).toBe('0.91 4000 1505 4\n');
  });

  test('credits every library that is built into it', () => {
    const read = (path) => readFileSync(join(folder, 'node_modules/wildfire-pde', path), 'utf8');
    const bundled = readdirSync(join(folder, 'node_modules/wildfire-pde/dist'))
      .filter((name) => name.endsWith('.js'))
      .flatMap((name) => [...read(`dist/${name}`).matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)]);
    expect(bundled.length).toBeGreaterThan(0);
    for (const [, name] of bundled) expect(read('NOTICE')).toContain(`== ${name}\n`);
  });

  test('keeps the main entry in a few files, since each takes a millisecond to find', () => {
    const index = readFileSync(join(folder, 'node_modules/wildfire-pde/dist/index.js'), 'utf8');
    expect(index.match(/"\.\/chunk-/g).length).toBeLessThan(10);
  });

  test('has the command for workers', () => {
    expect(shell(folder, join(folder, 'node_modules/.bin/wildfire-pde'), '--help')).toMatch(/worker --redis/);
  });

  test('its declarations compile', () => {
    const imports = subpaths.map((name, index) => `export * as part${index} from '${name}';`).join('\n');
    for (const file of ['types.mts', 'types.cts']) writeFileSync(join(folder, file), imports);
    const options = ['--noEmit', '--strict', '--module', 'nodenext', 'types.mts', 'types.cts'];
    expect(shell(folder, join(root, 'node_modules/.bin/tsc'), ...options)).toBe('');
  });

  test.each(pages)('the samples of %s print what it shows', (page) => {
    expect(problemsOf(page, folder).join('\n\n')).toBe('');
  });
});
