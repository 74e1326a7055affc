import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsup';
import { oneCore } from './tools/one-core.js';
import { modulesOnly, vendor } from './tools/vendor.js';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = Object.keys(exports)
  .map((path) => path.slice(2))
  .filter((name) => name !== '' && name !== 'package.json');

const entry = {
  index: 'src/entries/index.ts',
  ...Object.fromEntries(subpaths.map((name) => [name, `src/entries/${name}.ts`])),
};

const library = {
  // The last two are run, not imported: by a pool's threads, and as the package's command.
  entry: { ...entry, 'study-worker': 'src/entries/study-worker.ts', command: 'src/entries/command.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // Also for CommonJS: the subpaths must share one copy of each class.
  splitting: true,
  dts: { entry },
  removeNodeProtocol: false,
  // Node takes 50 ms longer to import these CommonJS packages than to run them as part of ours.
  noExternal: ['ml-matrix', 'ndarray', /^pure-rand/, ...modulesOnly],
  esbuildPlugins: [vendor, oneCore],
  esbuildOptions(options, { format }) {
    // Its modules, unlike its main file, let the unused parts be left out.
    options.alias = { 'ml-matrix': './node_modules/ml-matrix/src/index.js' };
    if (format === 'cjs') options.define = { 'import.meta.url': '__filename' };
  },
};

/** The main entry as one classic script, which a page can load from disk. It defines the global `wildfire`. */
const script = {
  entry: { wildfire: 'src/entries/index.ts' },
  format: 'iife',
  globalName: 'wildfire',
  platform: 'browser',
  target: 'es2022',
  minify: true,
  // Only the pool of threads reads it, and a page has none.
  define: { 'import.meta.url': '""' },
  outDir: 'dist/browser',
};

export default defineConfig([{ ...library, clean: ['!browser/**'] }, script]);
