// esbuild makes a chunk for each set of entries that share some code. That splits the main entry into forty files,
// whose loading takes Node as long as reading all their code. If every entry reaches the main one, a few are left.
import { readFileSync } from 'node:fs';

/** An esbuild plugin. */
export const oneCore = {
  name: 'one-core',
  setup({ initialOptions, onLoad }) {
    // The import leaves no code behind, as esbuild warns, but it still decides the chunks.
    initialOptions.logOverride = { 'ignored-bare-import': 'silent' };
    onLoad({ filter: /src[\\/]entries[\\/][\w-]+\.ts$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}${path.endsWith('index.ts') ? '' : "\nimport './index.js';"}`,
      loader: 'ts',
    }));
  },
};
