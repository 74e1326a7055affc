import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import {
  createField,
  createGrid,
  disc,
  type Field,
  type Grid,
  reisch2024,
  type Run,
  simulate,
} from 'wildfire-pde';
import { invert, type ModelFit, type ObservedArrival } from 'wildfire-pde/inverse';
import { duration, mean, median, type Row } from './timing.js';

const fuel = (x: number, y: number): number =>
  0.8 + 0.12 * Math.sin(x / 2.5) * Math.cos(y / 3) + 0.06 * Math.sin((x + y) / 4);
const temperature = disc({ center: [9, 11], radius: 2.5, inside: 700, outside: 300 });
const gridOf = (cells: number): Grid => createGrid({ size: [24, 24], cells: [cells, cells] });

function trueFire(grid: Grid): Promise<Run> {
  const options = { grid, initial: { temperature, biomass: fuel }, until: 70, accuracy: false };
  return simulate(reisch2024({ wind: [0.04, 0.015] }), options);
}

/** About every metre, at the centres of cells, with 0.5 s of noise. */
function arrivalsOf({ grid, arrivalTime }: Run, seed: number): ObservedArrival[] {
  const generator = mersenne(seed);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - uniformFloat64(generator))) *
    Math.cos(2 * Math.PI * uniformFloat64(generator));
  const [spacing] = grid.spacing;
  const lines = Array.from({ length: 24 }, (_, metre) => Math.floor((metre + 0.5) / spacing));
  return lines
    .flatMap((i) =>
      lines.map((j) => ({
        position: [(i + 0.5) * spacing, (j + 0.5) * spacing],
        time: arrivalTime.get(i, j),
      })),
    )
    .filter(({ time }) => time < Infinity)
    .map(({ position, time }) => ({ position, time: time + 0.5 * normal(), uncertainty: 0.5 }));
}

/** Of all the process's threads, in ms. */
async function processorTime(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The wind and the fuel of every cell, from arrival times on a finer grid, for three draws of the noise. */
export async function inversion(): Promise<Row[]> {
  const grid = gridOf(80);
  const map = createField(grid, fuel).data;
  const truth = await trueFire(gridOf(160));
  const burnt = (await trueFire(grid)).arrivalTime.data;
  const runs: number[] = [];
  const fits: number[] = [];
  const errors: number[] = [];
  for (const seed of [1, 2, 3]) {
    const observations = { arrivals: arrivalsOf(truth, seed) };
    const options = { grid, initial: { temperature, biomass: 0.8 }, until: 70, observations };
    let fit!: ModelFit;
    fits.push(
      await processorTime(
        async () => (fit = await invert(reisch2024(), { ...options, unknowns: ['wind', 'biomass'] })),
      ),
    );
    for (let round = 0; round < 10; round++) runs.push(await processorTime(() => trueFire(grid)));
    const squares = Array.from((fit.values.biomass as Field).data, (value, cell) => (value - map[cell]) ** 2);
    errors.push(Math.sqrt(mean(squares.filter((_, cell) => burnt[cell] < Infinity))));
  }
  const slowest = Math.max(...fits);
  return [
    {
      name: 'The wind and 80² cells of fuel from arrival times, with uncertainties: the slowest of three',
      measured: `${duration(slowest)}, or ${Math.round(slowest / median(runs))} runs`,
      target: 'under 600 runs',
    },
    {
      name: "The map's error over the burnt ground, from 0.058",
      measured: errors.map((error) => error.toFixed(4)).join(', '),
      target: 'under 0.025 in the mean',
    },
  ];
}
