// These need Jupyter with the Deno and tslab kernels. .ci/run installs them.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { located, shellIn } from '../integration/support.js';
import { isFull } from './support.js';

const scratch = mkdtempSync(join(tmpdir(), 'wildfire-notebooks-'));
const shell = shellIn(scratch);

// The sample tries the kernels. The integration test of the report runs every notebook, in Node.
const notebooks = isFull
  ? readdirSync('examples/notebooks').filter((name) => name.endsWith('.ipynb'))
  : ['2-dissipation.ipynb', '8-sun-and-shade.ipynb'];
const env = {
  ...process.env,
  JUPYTER_PATH: scratch,
  DENO_DIR: join(scratch, 'deno'),
  DENO_NO_UPDATE_CHECK: '1',
};

beforeAll(() => {
  const kernels = {
    deno: [located('deno'), 'jupyter', '--kernel', '--conn', '{connection_file}'],
    tslab: [located('tslab'), 'kernel', '--js', '--config-path', '{connection_file}'],
  };
  for (const [name, argv] of Object.entries(kernels)) {
    mkdirSync(join(scratch, 'kernels', name), { recursive: true });
    writeFileSync(
      join(scratch, 'kernels', name, 'kernel.json'),
      JSON.stringify({ argv, display_name: name, language: 'typescript' }),
    );
  }
  mkdirSync(join(scratch, 'node_modules'));
  symlinkSync(resolve('.'), join(scratch, 'node_modules/wildfire-pde'));
  symlinkSync(resolve('node_modules/@types'), join(scratch, 'node_modules/@types'));
  cpSync('examples/notebooks', scratch, { recursive: true });
});
afterAll(() => rmSync(scratch, { recursive: true }));

/** tslab watches the folders above a notebook, and logs a fault of its own when other programs write there. */
function isFromWatcher({ text = '' }) {
  const lines = [text].flat().join('').trim().split('\n');
  return lines.every((line) => /Unexpected pending rebuildTimer|^\s*at /.test(line));
}

function expectShown(outputs) {
  const shown = (type) =>
    outputs.filter(({ data }) => data?.[type]).map(({ data }) => [data[type]].flat().join(''));
  const complaints = outputs.filter((output) => output.name === 'stderr' || output.output_type === 'error');
  expect(complaints.filter((output) => !isFromWatcher(output))).toEqual([]);
  expect(shown('text/latex')[0]).toContain('\\partial T');
  expect(shown('image/svg+xml')[0]).toMatch(/^<svg/);
}

test.each(notebooks)('Deno runs %s where it lies, with equations and pictures', (name) => {
  const args = [resolve('test/validation/run-in-deno.py'), resolve('examples/notebooks', name)];
  // Debian's own Python is the one that has Jupyter.
  expectShown(JSON.parse(shell('/usr/bin/python3', args, { env })));
});

test.each(notebooks)('tslab runs %s under nbconvert, in a project that has installed the package', (name) => {
  const args = ['--to', 'notebook', '--execute', '--stdout', '--ExecutePreprocessor.kernel_name=tslab', name];
  const { cells } = JSON.parse(shell('jupyter-nbconvert', args, { env }));
  expectShown(cells.flatMap((cell) => cell.outputs ?? []));
});
