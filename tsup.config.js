import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsup';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = Object.keys(exports)
  .map((path) => path.slice(2))
  .filter((name) => name !== '' && name !== 'package.json');

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    ...Object.fromEntries(subpaths.map((name) => [name, `src/${name}/index.ts`])),
  },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // Also for CommonJS: the subpaths must share one copy of each class.
  splitting: true,
  dts: true,
  clean: true,
  removeNodeProtocol: false,
});
