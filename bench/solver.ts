import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import {
  type Model,
  moisture,
  type Run,
  simulate,
  type SimulateOptions,
  type SolverOptions,
} from 'wildfire-pde';
import { fire, hot, windy } from './cases.js';
import { duration, median, type Row, timeOnce } from './timing.js';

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

export async function solver(): Promise<Row[]> {
  execFileSync('cc', [
    '-O3',
    '-march=native',
    '-ffast-math',
    'bench/baseline.c',
    '-lm',
    '-o',
    'dist/baseline',
  ]);
  buildSync({
    entryPoints: ['bench/fresh-process.ts'],
    bundle: true,
    splitting: true,
    format: 'esm',
    packages: 'external',
    tsconfig: 'bench/runtime.json',
    outdir: 'dist/bench',
  });
  const fresh =
    (...task: string[]) =>
    (): number =>
      output(process.execPath, 'dist/bench/fresh-process.js', ...task)[0];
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

  const time = await medians(3, {
    fireInC: inC(500, 'fire'),
    fresh: fresh('fire'),
    fire: ours('fire', fire()),
    large: ours('large', fire(1582)),
    wet: ours('wet', fire(), {}, windy().with(moisture({ moisture: 0.01 }))),
    subcell: ours('subcell', fire(), { ignition: 'subcell' }),
    hotInC: inC(70, 'hot'),
    hot: ours('hot', hot()),
    paired: ours('paired', hot(), { threads: 2 }),
    hotSubcell: ours('hotSubcell', hot(), { ignition: 'subcell' }),
  });
  const start = await medians(9, { small: fresh('firstStep', '100'), large: fresh('firstStep', '500') });
  const everyCell = await simulate(windy(), { ...fire(), quietTolerance: 0, threads: 2 });
  const moved = everyCell.temperature.data.reduce(
    (most, value, cell) => Math.max(most, Math.abs(value - runs.fire.temperature.data[cell])),
    0,
  );
  const perCell = (name: keyof typeof time): number => (1e6 * time[name]) / runs[name].stats.cellSteps;
  const computed = runs.fire.stats.cellSteps / everyCell.stats.cellSteps;
  const rows: [string, string, string][] = [
    [
      '2D fire, in a new process: C over ours',
      `${ratio(time.fireInC / time.fresh)} (${duration(time.fireInC)}, ${duration(time.fresh)})`,
      'at least 3×',
    ],
    [
      'Its burnt fraction: C, ours',
      `${burntInC.toFixed(5)}, ${runs.fire.burntFraction.toFixed(5)}`,
      'within 1%',
    ],
    ['Its share of cells computed', `${(100 * computed).toFixed(1)}%`, ''],
    [
      'What skipping changes',
      `burnt ${Math.abs(everyCell.burntFraction - runs.fire.burntFraction).toPrecision(1)}, ${moved.toPrecision(1)} K`,
      '1e-6, 1e-3 K',
    ],
    ['Ten times the area', ratio(time.large / time.fire), 'at most 1.5×'],
    [
      'Every cell burning: ours over C',
      `${ratio(time.hot / time.hotInC)} (${perCell('hot').toFixed(0)} ns per cell and step)`,
      'at most 2.5×',
    ],
    ['Every cell burning: one thread over two', ratio(time.hot / time.paired), 'at least 1.6×'],
    [
      'Sub-cell over pointwise switch, per cell and step: fire, all burning',
      `${ratio(perCell('subcell') / perCell('fire'))}, ${ratio(time.hotSubcell / time.hot)}`,
      'at most 1.25×',
    ],
    ['Moisture over dry, per cell and step', ratio(perCell('wet') / perCell('fire')), 'at most 2×'],
    [
      'Import to first step: 100² and 500² cells',
      `${duration(start.small)}, ${duration(start.large)}`,
      'under 200 ms',
    ],
    ['Peak memory on 2000² burning cells', `${fresh('memory')().toFixed(0)} bytes per cell`, 'under 120'],
  ];
  return rows.map(([name, measured, target]) => ({ name, measured, target }));
}
