import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { box, createGrid, reisch2024, simulate, travellingWave } from 'wildfire-pde';
import { duration, type Row, timeEach } from './timing.js';

/** A front on a line of 30 m, lit over its first 5 m. Its speed is taken over the second half of 120 s. */
const problem = { length: 30, lit: 5, hot: 470, until: 120 };
/** Those of `reisch2024()`, over the heat capacity where they involve heat. */
const constants = {
  diffusivity: 0.05,
  cooling: 0.1,
  ambient: 300,
  heat: 4000,
  preExponential: 0.05,
  activation: 400,
  ignition: 400,
};
/** py-pde's explicit solvers, with steps of this many Δx²/D: a little inside their limits of 0.5 and 0.7. */
const solvers = { euler: 0.4, 'runge-kutta': 0.6 };
const tolerances = [0.01, 0.001];
/** Halving the cells takes eight times as long, so refinement stops after a run of this many ms. */
const patience = 4000;

interface Solution {
  /** The temperatures at half time and at the end. */
  readonly profiles: readonly (readonly number[])[];
  /** In ms. */
  readonly time: number;
  readonly note?: string;
}

interface Attempt extends Solution {
  readonly error: number;
  readonly cells: number;
}

/** Where the temperature falls through that of ignition, in m. */
function frontOf(profile: readonly number[]): number {
  const last = profile.findLastIndex((value) => value >= constants.ignition);
  const within = (profile[last] - constants.ignition) / (profile[last] - profile[last + 1]);
  return ((last + 0.5 + within) * problem.length) / profile.length;
}

/** Halves the cells until the error is within every tolerance. */
async function refine(cells: number, solve: (cells: number) => Promise<Solution>): Promise<Attempt[]> {
  const solution = await solve(cells);
  const [half, end] = solution.profiles.map(frontOf);
  const error = Math.abs(
    (end - half) / (problem.until / 2) / (travellingWave(reisch2024())?.speed ?? NaN) - 1,
  );
  const done = error <= Math.min(...tolerances) || solution.time > patience;
  return [{ ...solution, error, cells }, ...(done ? [] : await refine(2 * cells, solve))];
}

async function ours(cells: number): Promise<Solution> {
  const { length, lit, hot, until } = problem;
  const grid = createGrid({ size: [length], cells: [cells] });
  const initial = { temperature: box({ from: [0], to: [lit], inside: hot, outside: constants.ambient }) };
  let profiles: number[][] = [];
  const [time] = await timeEach(5, async () => {
    const run = await simulate(reisch2024(), { grid, initial, until, saveAt: [until / 2], accuracy: false });
    profiles = [run.snapshots[0], run].map(({ temperature }) => [...temperature.data]);
  });
  return { profiles, time };
}

/** Nothing, if the Python that PYTHON names has no py-pde. */
async function theirs(): Promise<{ version: string; attempts: Attempt[] } | undefined> {
  const python = spawn(process.env.PYTHON ?? 'python3', ['bench/py-pde.py'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  python.on('error', () => python.stdout.push(null));
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  const greeting = await answers.next();
  if (greeting.done) return undefined;
  const attempts: Attempt[] = [];
  for (const [solver, share] of Object.entries(solvers)) {
    const solve = async (cells: number): Promise<Solution> => {
      const longest = (share * (problem.length / cells) ** 2) / constants.diffusivity;
      const timeStep = problem.until / 2 / Math.ceil(problem.until / 2 / longest);
      python.stdin.write(`${JSON.stringify({ ...problem, constants, cells, solver, timeStep })}\n`);
      const answer = await answers.next();
      if (answer.done) throw new Error(`py-pde failed with its solver '${solver}'.`);
      const { profiles, stepping, compiling } = JSON.parse(answer.value) as {
        profiles: number[][];
        stepping: number;
        compiling: number;
      };
      return {
        profiles,
        time: 1000 * stepping,
        note: `, ${solver}, after ${duration(1000 * compiling)} of compiling`,
      };
    };
    // It is several per cent off on coarser grids, and each grid costs a compilation.
    attempts.push(...(await refine(480, solve)));
  }
  python.stdin.end();
  return { version: JSON.parse(greeting.value) as string, attempts };
}

function quickest(attempts: readonly Attempt[], tolerance: number): string {
  const [best] = attempts.filter(({ error }) => error <= tolerance).sort((a, b) => a.time - b.time);
  const { time, error, cells, note = '' } = best ?? attempts.toSorted((a, b) => a.error - b.error)[0];
  return `${best ? '' : 'not reached: '}${duration(time)} (${(100 * error).toPrecision(2)}% on ${cells} cells${note})`;
}

/** The time that each needs to bring the speed of the base model's 1D front within a tolerance. */
export async function peer(): Promise<Row[]> {
  const own = await refine(60, ours);
  const other = await theirs();
  return tolerances.flatMap((tolerance) => [
    {
      name: `Front speed within ${100 * tolerance}%: ours, set-up included`,
      measured: quickest(own, tolerance),
    },
    {
      name: `The same in py-pde ${other?.version ?? ''}`,
      measured: other
        ? quickest(other.attempts, tolerance)
        : 'not installed: set PYTHON to a Python that has it',
    },
  ]);
}
