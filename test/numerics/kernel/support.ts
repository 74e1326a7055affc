import { spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { createGrid, disc, reisch2024 } from 'wildfire-pde';
import { Engine } from '../../../src/numerics/kernel/engine.js';
import { Load } from '../../../src/numerics/kernel/stencil.js';
import { Workspace } from '../../../src/numerics/kernel/workspace.js';

/** Whether the native back end is meant to work here, by another route than its own. */
export const hasCompiler =
  process.platform !== 'win32' &&
  'getBuiltinModule' in process &&
  spawnSync('cc', ['-shared', '-xc', '-', '-o', '/dev/null'], { input: 'int x;' }).status === 0;

/** A folder that lasts as long as the test. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kernels-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Sets variables of the environment until the test ends. */
export function setEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A shell script that stands in for the compiler. */
export function fakeCompiler(body) {
  const file = join(temporaryFolder(), 'cc');
  writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o700 });
  return file;
}

export const windy = reisch2024({ wind: [0.4, 0.2] });
export const smallFire = {
  grid: createGrid({ size: [100, 60], cells: [203, 121] }),
  initial: { temperature: disc({ center: [8, 8], radius: 3, inside: 700, outside: 300 }) },
  threads: 1,
};

export const bitsOf = (result) =>
  [...Object.values(result.fields), result.arrivalTime, result.peakTemperature].map(({ data }) =>
    Buffer.from(data.buffer).toString('base64'),
  );

/** An engine on a grid, periodic by default, with arrays that hold the given values, and some to store results in. */
export function createEngine(
  { boundary = 'periodic', ...options },
  cells,
  inputs,
  outputs = 1,
  uniform = () => NaN,
) {
  const workspace = new Workspace(createGrid({ size: cells, cells, boundary }), 100);
  const variables = (length) => Array.from({ length }, () => ({ buffer: workspace.reserve() }));
  const sources = variables(inputs.length);
  const targets = variables(outputs);
  const engine = new Engine(workspace, { threads: 1, ...options }, { changing: new Map(), uniform });
  sources.forEach(({ buffer }, index) => workspace.write(buffer, inputs[index]));
  const read = () => targets.map(({ buffer }) => workspace.read(buffer));
  return { engine, loads: sources.map((source) => new Load(source)), targets, read };
}
