import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { transpiled } from './tools/transpile.js';

/** Tests leave the user's own cache of compiled kernels alone. */
const cache = fileURLToPath(new URL('node_modules/.cache/wildfire-pde', import.meta.url));
const cluster = 'test/integration/cluster.test.ts';
const validation = 'test/validation/*.test.ts';

// The limits on time only end tests that hang. Processors differ by a factor of five, and may be busy.
const project = (name, timeout, options) => ({
  extends: true,
  test: { name, testTimeout: timeout, hookTimeout: timeout, maxWorkers: 2, ...options },
});

export default defineConfig({
  resolve: {
    alias: [
      { find: /^wildfire-pde$/, replacement: `${transpiled}/entries/index.js` },
      { find: /^wildfire-pde\/(\w+)$/, replacement: `${transpiled}/entries/$1.js` },
      { find: /^(?:\.\.\/)+src\//, replacement: `${transpiled}/` },
    ],
  },
  test: {
    globalSetup: 'tools/transpile.js',
    env: { WILDFIRE_PDE_CACHE: cache },
    tags: [{ name: 'slow', description: 'It takes seconds, so it runs with the integration tests.' }],
    projects: [
      project('unit', 300_000, {
        include: ['test/**/*.test.ts'],
        exclude: ['test/integration', 'test/validation'],
        // With no compiler, `stats.backend` does not depend on what ran before. The native tests bring their own.
        env: { CC: 'no-compiler' },
        isolate: false,
      }),
      // These share `dist`, so none may build there.
      project('integration', 1_800_000, {
        include: ['test/integration/*.test.ts', validation],
        exclude: [cluster],
        env: { TRIALS: 'sample' },
      }),
      project('validation', 3_600_000, { include: [validation], env: { TRIALS: 'full' } }),
      // Its leases run out within seconds, so nothing runs beside it.
      project('cluster', 900_000, { include: [cluster], maxWorkers: 1, sequence: { groupOrder: 1 } }),
    ],
  },
});
