import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = fileURLToPath(new URL('src', import.meta.url));
/** Tests leave the user's own cache of compiled kernels alone. */
const cache = fileURLToPath(new URL('node_modules/.cache/wildfire-pde', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^wildfire-pde$/, replacement: `${source}/entries/index.ts` },
      { find: /^wildfire-pde\/(\w+)$/, replacement: `${source}/entries/$1.ts` },
    ],
  },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/integration'],
          testTimeout: 120_000,
          // With no compiler, `stats.backend` does not depend on what ran before. The native tests bring their own.
          env: { WILDFIRE_PDE_CACHE: cache, CC: 'no-compiler' },
          isolate: false,
          maxWorkers: 2,
        },
      },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['test/integration/*.test.ts'],
          testTimeout: 900_000,
          env: { WILDFIRE_PDE_CACHE: cache },
          hookTimeout: 900_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
