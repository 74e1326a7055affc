import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  createSimulation,
  type Model,
  moisture,
  type Run,
  simulate,
  type SimulateOptions,
  type SolverOptions,
} from 'wildfire-pde';
import { fire, hot, windy } from './cases.js';
import { buildFreshProcess, fresh, freshProcess } from './fresh.js';
import { duration, mean, median, type Row, timeInTurns, timeOnce } from './timing.js';

const output = (program: string, ...args: string[]): number[] =>
  execFileSync(program, args, { encoding: 'utf8' }).split(' ').map(Number);
const ratio = (value: number): string => `${value.toFixed(2)}×`;

/** The median of each measurement. They take turns, so that a noisy machine slows all alike. */
async function medians<Name extends string>(
  rounds: number,
  works: Record<Name, () => number | Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => number | Promise<number>>(works).map(([name, work]) => ({
    name,
    work,
    values: [] as number[],
  }));
  for (let round = 0; round < rounds; round++)
    for (const { work, values } of entries) values.push(await work());
  return Object.fromEntries(entries.map(({ name, values }) => [name, median(values)])) as Record<
    Name,
    number
  >;
}

export function buildBaseline(): void {
  execFileSync('cc', [
    '-O3',
    '-march=native',
    '-ffast-math',
    'bench/baseline.c',
    '-lm',
    '-o',
    'dist/baseline',
  ]);
}

/** Does the work with an empty cache of kernels, in place of the user's. */
async function withEmptyCache<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const before = process.env.WILDFIRE_PDE_CACHE;
  const folder = (process.env.WILDFIRE_PDE_CACHE = mkdtempSync(join(tmpdir(), 'bench-')));
  try {
    return await work();
  } finally {
    if (before === undefined) delete process.env.WILDFIRE_PDE_CACHE;
    else process.env.WILDFIRE_PDE_CACHE = before;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

type Line = [name: string, measured: string, target?: string];

async function againstC(): Promise<Line[]> {
  const runs: Record<string, Run> = {};
  const ours =
    (name: string, options: SimulateOptions, changes: SolverOptions = {}, model: Model = windy()) =>
    () =>
      timeOnce(async () => (runs[name] = await simulate(model, { ...options, ...changes })));
  let burntInC = NaN;
  const inC = (until: number, start: string) => (): number => {
    const [seconds, burnt] = output('dist/baseline', '500', String(until), start);
    if (start === 'fire') burntInC = burnt;
    return 1000 * seconds;
  };
  const wet = windy().with(moisture({ moisture: 0.01 }));
  // This fills the cache.
  await simulate(windy(), { ...fire(50, 1), backend: 'native' });
  await simulate(windy(), { ...fire(50, 1), backend: 'native', ignitionSwitch: 'subcell' });
  await simulate(wet, { ...fire(50, 1), backend: 'native' });

  const time = await medians(3, {
    fireInC: inC(500, 'fire'),
    // As long in all as C takes, since the machine's speed changes every few seconds.
    fresh: () => mean(Array.from({ length: 9 }, fresh('fire'))),
    freshWasm: fresh('fire', { backend: 'wasm' }),
    fire: ours('fire', fire()),
    large: ours('large', fire(1582)),
    wet: ours('wet', fire(), {}, wet),
    subcell: ours('subcell', fire(), { ignitionSwitch: 'subcell' }),
    hotInC: inC(70, 'hot'),
    hot: ours('hot', hot()),
    hotWasm: ours('hotWasm', hot(), { backend: 'wasm' }),
    hotSubcell: ours('hotSubcell', hot(), { ignitionSwitch: 'subcell' }),
  });
  const everyCell = await simulate(windy(), { ...fire(), quietTolerance: 0, threads: 2 });
  const moved = everyCell.temperature.data.reduce(
    (most, value, cell) => Math.max(most, Math.abs(value - runs.fire.temperature.data[cell])),
    0,
  );
  const perCell = (name: keyof typeof time): number => (1e6 * time[name]) / runs[name].stats.cellSteps;
  const computed = runs.fire.stats.cellSteps / everyCell.stats.cellSteps;
  const faster = (ours: number): string =>
    `${ratio(time.fireInC / ours)} (${duration(time.fireInC)}, ${duration(ours)})`;
  const slower = (name: keyof typeof time): string =>
    `${ratio(time[name] / time.hotInC)} (${perCell(name).toFixed(1)} ns per cell and step, ${runs[name].stats.backend})`;
  return [
    ['2D fire, in a new process with a warm cache: C over ours', faster(time.fresh), 'at least 10×'],
    ['The same, run again in one process', faster(time.fire)],
    ['The same, in a new process on WebAssembly', faster(time.freshWasm)],
    [
      'Its burnt fraction: C, ours',
      `${burntInC.toFixed(5)}, ${runs.fire.burntFraction.toFixed(5)}`,
      'the same',
    ],
    ['Its share of cells computed', `${(100 * computed).toFixed(1)}%`],
    [
      'What skipping changes',
      `burnt ${Math.abs(everyCell.burntFraction - runs.fire.burntFraction).toPrecision(1)}, ${moved.toPrecision(1)} K`,
      '1e-6, 1e-3 K',
    ],
    ['Ten times the area', ratio(time.large / time.fire), 'at most 1.5×'],
    ['Every cell burning: ours over C', slower('hot'), 'at most 1.5×'],
    ['The same on WebAssembly', slower('hotWasm')],
    [
      'Sub-cell over pointwise switch, per cell and step: fire, all burning',
      `${ratio(perCell('subcell') / perCell('fire'))}, ${ratio(time.hotSubcell / time.hot)}`,
      'at most 1.25×',
    ],
    ['Moisture over dry, per cell and step', ratio(perCell('wet') / perCell('fire')), 'at most 2×'],
  ];
}

/** Two cores of a virtual machine are often halves of one, so two separate runs show what there is to gain. */
async function withTwoThreads(): Promise<Line[]> {
  const runsPerTime = async (count: number): Promise<number> => {
    const start = (): Promise<{ stdout: string }> =>
      promisify(execFile)(process.execPath, [freshProcess, 'hot', '{}']);
    const results = await Promise.all(Array.from({ length: count }, start));
    return results.reduce((rate, { stdout }) => rate + 1 / Number(stdout), 0);
  };
  const together = (threads: number): Promise<number> =>
    timeOnce(() => simulate(windy(), { ...hot(), threads }));
  const gain = await medians(21, {
    threads: async () => (await together(1)) / (await together(2)),
    steps() {
      const [one, two] = timeInTurns(
        [1, 2].map((threads) => createSimulation(windy(), { ...hot(), threads })),
        10,
      );
      return one / two;
    },
    processes: async () => (await runsPerTime(2)) / (await runsPerTime(1)),
  });
  return [
    ['Every cell burning: one thread over two', ratio(gain.threads), 'at least 1.7×'],
    ['The same without setting the run up', ratio(gain.steps)],
    ['What two separate processes gain on this machine', ratio(gain.processes)],
  ];
}

/** The last has every core busy, so that the compiler must compete. */
async function withColdCache(): Promise<Line[]> {
  const cases = [
    ['a run of 0.5 s', 'brief', 1],
    ['the 2D fire', 'fire', 1],
    ['every cell burning, on all cores', 'hot', availableParallelism()],
  ] as const;
  const lines: Line[] = [];
  for (const [name, task, threads] of cases) {
    const { cost } = await medians(15, {
      cost: async () =>
        (await withEmptyCache(fresh(task, { threads }))) / fresh(task, { threads, backend: 'wasm' })(),
    });
    lines.push([`With a cold cache, 'auto' over 'wasm': ${name}`, ratio(cost), 'at most 1.05×']);
  }
  return lines;
}

export async function solver(): Promise<Row[]> {
  buildBaseline();
  buildFreshProcess();
  const lines = await withEmptyCache(async (): Promise<Line[]> => {
    const start = await medians(9, {
      small: fresh('firstStep', { cells: 100 }),
      large: fresh('firstStep', { cells: 500 }),
    });
    return [
      ...(await againstC()),
      ...(await withTwoThreads()),
      ...(await withColdCache()),
      [
        'Import to first step: 100² and 500² cells',
        `${duration(start.small)}, ${duration(start.large)}`,
        'under 200 ms',
      ],
      ['Peak memory on 2000² burning cells', `${fresh('memory')().toFixed(0)} bytes per cell`, 'under 120'],
    ];
  });
  return lines.map(([name, measured, target]) => ({ name, measured, target }));
}
