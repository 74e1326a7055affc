import {
  box,
  createGrid,
  createSimulation,
  disc,
  latinHypercube,
  type Model,
  montenegro1997,
  navasMontilla2024,
  phyFire,
  reisch2024,
  semiLagrangian,
  type SimulateOptions,
  sweep,
} from 'wildfire-pde';
import { fire, windy } from './cases.js';
import { duration, median, type Row, timeEach, timeOnce } from './timing.js';

function line(size: number, cells: number, until: number, inside = 1200, outside = 300): SimulateOptions {
  const temperature = box({ from: [0], to: [size / 10], inside, outside });
  return { grid: createGrid({ size: [size], cells: [cells] }), initial: { temperature }, until };
}

/** Each run has a new model, since a model remembers its last measurement. */
async function oneRun(name: string, create: () => Model, options: SimulateOptions): Promise<Row> {
  const running: number[] = [];
  const measuring: number[] = [];
  for (let round = 0; round < 3; round++) {
    const simulation = createSimulation(create(), { ...options, accuracy: true });
    running.push(await timeOnce(() => simulation.advanceTo(options.until)));
    const run = simulation.result();
    measuring.push(await timeOnce(() => run.accuracy));
  }
  return {
    name: `Measuring the error of ${name}`,
    measured: `${duration(median(measuring))}, after a run of ${duration(median(running))}`,
    target: 'at most 10% or 0.2 s',
  };
}

async function study(ranges: Record<string, [number, number]>): Promise<Row> {
  const options = {
    grid: createGrid({ size: [60, 60], cells: [120, 120] }),
    initial: { temperature: disc({ center: [20, 30], radius: 5, inside: 900, outside: 300 }) },
    until: 100,
    members: latinHypercube(ranges, { count: 200 }),
  };
  const [without, measured] = await timeEach(
    1,
    ...[false, true].map((accuracy) => () => sweep(reisch2024(), { ...options, accuracy })),
  );
  return {
    name: `A study of 200 fires on 120² cells over ${Object.keys(ranges).join(' and ')}: with errors over without`,
    measured: `${(measured / without).toFixed(2)}× (${duration(measured)}, ${duration(without)})`,
    target: 'at most 1.1×',
  };
}

/** What it costs to measure the error in the front's speed. */
export async function measuring(): Promise<Row[]> {
  const flames = { ...line(600, 80, 1500, 500, 303.15), integrator: semiLagrangian(), timeStep: 30 };
  return [
    await oneRun('the base model in 1D', reisch2024, line(100, 400, 400)),
    await oneRun('the 2D fire', windy, fire()),
    await oneRun('wet fuel', () => navasMontilla2024({ moisture: 0.1 }), line(40, 400, 500)),
    await oneRun('stiff chemistry', () => montenegro1997({ ignitionTemperature: 400 }), line(10, 400, 2)),
    await oneRun('PhyFire', () => phyFire({ wind: 3 }), flames),
    await study({ 'wind.x': [0, 0.05] }),
    await study({ 'wind.x': [0, 0.05], cooling: [2000, 4000] }),
  ];
}
