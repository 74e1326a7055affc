import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import {
  createField,
  createGrid,
  createSimulation,
  disc,
  type Grid,
  reisch2024,
  type Run,
  type Scalar,
  simulate,
  type Simulation,
  type SimulationOptions,
} from 'wildfire-pde';
import { readRaster, resample } from 'wildfire-pde/io';
import { buildBaseline } from './solver.js';
import { duration, type Row, timeEach, timeInTurns } from './timing.js';

/** The base paper's 2D fire, which burns 0.207 of its fuel on infinitely fine cells. */
export async function refinement(): Promise<Row[]> {
  const model = reisch2024({ conductivity: 3000, wind: [0.5, 0.5] });
  const until = 500;
  const spacing = 0.25;
  const fire = (cells: number, tolerance?: number): SimulationOptions => ({
    grid: createGrid({ size: [500, 500], cells: [cells, cells] }),
    initial: { temperature: disc({ center: [50, 50], radius: 15, inside: 470, outside: 300 }) },
    until,
    tolerance,
    threads: 1,
    accuracy: false,
  });
  const cases = [fire(500, 0.01), fire(500 / spacing)];
  // This fills the cache.
  for (const options of cases) await simulate(model, { ...options, until: 5, backend: 'native' });
  buildBaseline();
  const baseline = (): number =>
    1000 * parseFloat(execFileSync('dist/baseline', ['500', '500', 'fire'], { encoding: 'utf8' }));
  const before = baseline();

  const simulations: Simulation[] = [];
  const starts = await timeEach(
    1,
    ...cases.map((options) => () => simulations.push(createSimulation(model, options))),
  );
  const steps = timeInTurns(simulations, 5);
  const runs: Run[] = [];
  const ends = await timeEach(1, ...simulations.map((simulation) => () => runs.push(simulation.result())));
  const [time, uniformTime] = steps.map((each, index) => starts[index] + each + ends[index]);
  const [refined, uniform] = runs;
  const inC = (before + baseline()) / 2;
  const burnt = ({ burntFraction }: Run): string =>
    `${burntFraction.toFixed(5)}, ${(100 * (burntFraction / 0.207 - 1)).toFixed(1)}% above 0.207`;
  return [
    {
      name: `Burnt on 500² cells with a tolerance of 0.01, down to ${refined.stats.finestSpacing} m`,
      measured: burnt(refined),
      target: 'within 3%',
    },
    { name: `Burnt on uniform cells of ${spacing} m`, measured: burnt(uniform) },
    {
      name: 'Its time over that of C on 500² cells',
      measured: `${(time / inC).toFixed(2)} (${duration(time)} against ${duration(inC)})`,
      target: 'at most 3; goal 1',
    },
    {
      name: 'Times faster than those uniform cells',
      measured: `${(uniformTime / time).toFixed(2)} (${duration(uniformTime)})`,
      target: 'at least 2.5',
    },
  ];
}

/** Ten minutes of fire on 3 km × 3 km, and on ten times that area. ELEVATION names a raster; without it, a cone serves. */
export async function landscape(): Promise<Row[]> {
  const raster = process.env.ELEVATION ? await readRaster(await readFile(process.env.ELEVATION)) : undefined;
  const center = raster?.grid.origin.map((low, axis) => low + raster.grid.size[axis] / 2) ?? [0, 0];
  const gridOf = (cells: number): Grid =>
    createGrid({
      size: [10 * cells, 10 * cells],
      cells: [cells, cells],
      origin: center.map((at) => at - 5 * cells),
    });
  const inner = gridOf(300);
  const heights = raster && resample(raster, inner, { method: 'cubic', fill: 'smooth' });
  // The larger area goes on from the edges of the smaller, so that both hold the same fire.
  const within = (place: number, axis: number): number =>
    Math.max(0, Math.min(299, Math.floor((place - inner.origin[axis]) / 10)));
  const terrainOn = (grid: Grid): Scalar =>
    createField(
      grid,
      (x, y) => heights?.get(within(x, 0), within(y, 1)) ?? -0.3 * Math.hypot(x - 150, y - 100, 40),
    );
  const rows: Row[] = [];
  for (const cells of [300, 940]) {
    const grid = gridOf(cells);
    let memory = 0;
    const start = performance.now();
    const run = await simulate(reisch2024({ conductivity: 3000, wind: [0, 0], terrain: terrainOn(grid) }), {
      grid,
      until: 600,
      tolerance: 0.02,
      threads: 1,
      initial: { temperature: disc({ center, radius: 15, inside: 470, outside: 300 }) },
      onProgress: () => (memory = Math.max(memory, process.memoryUsage.rss())),
    });
    const time = performance.now() - start;
    const { finestSpacing, cellSteps } = run.stats;
    rows.push({
      name: `Ten minutes on ${cells / 100} km × ${cells / 100} km with a tolerance of 0.02`,
      measured:
        `${duration(time)} and ${Math.round(memory / 2 ** 20)} MiB for the process; ` +
        `${Math.round(cellSteps / 1e6)} million cell steps, down to ${finestSpacing} m`,
      target: cells === 300 ? 'under 1 GiB' : 'only the coarse cells more',
    });
  }
  return rows;
}
