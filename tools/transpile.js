// Vitest's module runner turns each imported name into a call of a getter, which slows the library's loops. So the tests
// import a copy of the source that has only lost its types, and that Node loads by itself.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const source = fileURLToPath(new URL('../src', import.meta.url));
export const transpiled = fileURLToPath(new URL('../node_modules/.cache/transpiled', import.meta.url));

/** Vitest calls it once, before all tests. */
export async function setup() {
  const files = readdirSync(source, { recursive: true }).filter((name) => /(?<!\.d)\.ts$/.test(name));
  rmSync(transpiled, { recursive: true, force: true });
  await build({
    entryPoints: [
      ...files.map((name) => ({ in: `${source}/${name}`, out: name.slice(0, -'.ts'.length) })),
      // The pool looks for it beside itself, as it lies in the build.
      { in: `${source}/entries/study-worker.ts`, out: 'execution/study-worker' },
    ],
    outdir: transpiled,
    format: 'esm',
    target: 'es2022',
    sourcemap: 'inline',
    logLevel: 'error',
  });
  writeFileSync(`${transpiled}/package.json`, '{ "type": "module" }\n');
}
