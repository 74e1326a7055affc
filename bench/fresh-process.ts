// What only a new process can measure. It prints one number.
import type { SimulateOptions, SolverOptions } from 'wildfire-pde';

const began = performance.now();
const { createSimulation, simulate } = await import('wildfire-pde');
const imported = performance.now() - began;
const { fire, hot, windy } = await import('./cases.js');

const { cells, ...changes } = JSON.parse(process.argv[3]) as SolverOptions & { cells?: number };

const timed = (options: SimulateOptions) => async (): Promise<number> => {
  const start = performance.now();
  await simulate(windy(), { ...options, ...changes });
  return performance.now() - start;
};

const tasks: Record<string, () => Promise<number>> = {
  fire: timed(fire()),
  hot: timed(hot()),
  brief: timed(hot(200, 50)),
  firstStep() {
    const start = performance.now();
    createSimulation(windy(), fire(cells)).step();
    return Promise.resolve(imported + performance.now() - start);
  },
  async memory() {
    await simulate(windy(), hot(50, 1));
    const before = process.memoryUsage.rss();
    await simulate(windy(), hot(2000, 1));
    return (1024 * process.resourceUsage().maxRSS - before) / 2000 ** 2;
  },
};
console.log(String(await tasks[process.argv[2]]()));
