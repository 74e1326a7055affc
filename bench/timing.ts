import type { Simulation } from 'wildfire-pde';

/** One line of the benchmark's table. */
export interface Row {
  readonly name: string;
  readonly measured: string;
  readonly target?: string;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

/** In ms. */
export async function timeOnce(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each piece of work, in ms. They take turns, so that a noisy machine slows all alike. */
export async function timeEach(rounds: number, ...works: (() => unknown)[]): Promise<number[]> {
  const times = works.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, work] of works.entries()) times[index].push(await timeOnce(work));
  }
  return times.map(median);
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${Number(milliseconds.toPrecision(3))} ms`
    : `${(milliseconds / 1000).toPrecision(3)} s`;
}

/**
 * The time that each of some simulations takes from now to its end, in ms. They take turns of so many seconds of the fire,
 * so that a noisy machine slows all alike even if they are too long to repeat.
 */
export function timeInTurns(simulations: readonly Simulation[], turn: number): number[] {
  const times = simulations.map(() => 0);
  for (let stop = turn; simulations.some(({ done }) => !done); stop += turn) {
    simulations.forEach((simulation, index) => {
      const start = performance.now();
      while (!simulation.done && simulation.time < stop) simulation.step();
      times[index] += performance.now() - start;
    });
  }
  return times;
}
