// What only a new process can measure. It prints one number.
export {};
const began = performance.now();
const { createSimulation, simulate } = await import('wildfire-pde');
const imported = performance.now() - began;
const { fire, hot, windy } = await import('./cases.js');

const tasks: Record<string, () => Promise<number>> = {
  async fire() {
    const start = performance.now();
    await simulate(windy(), fire());
    return performance.now() - start;
  },
  firstStep() {
    const start = performance.now();
    createSimulation(windy(), fire(Number(process.argv[3]))).step();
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
