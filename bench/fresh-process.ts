// What only a new process can measure. It prints one number.
import { existsSync, readFileSync } from 'node:fs';
import type { SimulateOptions, SolverOptions } from 'wildfire-pde';

const began = performance.now();
const { createSimulation, runGradient, simulate } = await import('wildfire-pde');
const imported = performance.now() - began;
const { breezy, fire, hot, spot, windy } = await import('./cases.js');

const { cells, ...changes } = JSON.parse(process.argv[3]) as SolverOptions & { cells?: number };

const timed = (options: SimulateOptions) => async (): Promise<number> => {
  const start = performance.now();
  await simulate(windy(), { ...options, ...changes });
  return performance.now() - start;
};

/** In bytes. On Linux, `maxRSS` is at least what the parent process had. */
function peakMemory(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** What some work adds to the process at most, in bytes, once its code has been loaded by a short one. */
const grown = (work: (options: SimulateOptions) => Promise<unknown>) => async (): Promise<number> => {
  await work({ ...spot(), until: 1 });
  const before = process.memoryUsage.rss();
  await work({ ...spot(4), ...changes });
  return peakMemory() - before;
};

const tasks: Record<string, () => Promise<number>> = {
  fire: timed(fire()),
  hot: timed(hot()),
  brief: timed(hot(200, 50)),
  runMemory: grown((options) => simulate(breezy(), options)),
  gradientMemory: grown((options) => runGradient(breezy(), { ...options, objective: 'burntFraction' })),
  firstStep() {
    const start = performance.now();
    createSimulation(windy(), fire(cells)).step();
    return Promise.resolve(imported + performance.now() - start);
  },
  async memory() {
    await simulate(windy(), hot(50, 1));
    const before = process.memoryUsage.rss();
    await simulate(windy(), hot(2000, 1));
    return (peakMemory() - before) / 2000 ** 2;
  },
};
console.log(String(await tasks[process.argv[2]]()));
