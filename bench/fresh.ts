/** Runs the tasks of fresh-process.ts. */
import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import type { SolverOptions } from 'wildfire-pde';

export const freshProcess = 'dist/bench/fresh-process.js';

export function buildFreshProcess(): void {
  buildSync({
    entryPoints: ['bench/fresh-process.ts'],
    bundle: true,
    splitting: true,
    format: 'esm',
    packages: 'external',
    tsconfig: 'bench/runtime.json',
    outdir: 'dist/bench',
  });
}

/** The number that a task prints. */
export function fresh(task: string, changes: SolverOptions & { cells?: number } = {}): () => number {
  return () =>
    Number(
      execFileSync(process.execPath, [freshProcess, task, JSON.stringify(changes)], { encoding: 'utf8' }),
    );
}
