import {
  createGrid,
  disc,
  phyFire,
  type PhyFireOptions,
  semiLagrangian,
  simulate,
  type SolverOptions,
} from 'wildfire-pde';
import { duration, type Row, timeOnce } from './timing.js';

/** An hour of fire in brush, in a wind of 3 m/s, on 400² cells of 7.5 m. */
export async function phyfire(): Promise<Row[]> {
  const grid = createGrid({ size: [3000, 3000], cells: [400, 400] });
  const initial = { temperature: disc({ center: [1000, 1500], radius: 30, inside: 500, outside: 303.15 }) };
  const paper = { integrator: semiLagrangian(), timeStep: 30 };
  const terrain = (x: number, y: number): number => 40 * Math.sin(x / 300) * Math.cos(y / 400);
  const cases: [string, PhyFireOptions, SolverOptions, string?][] = [
    ['Thin, steps of 30 s', { radiation: 'thin' }, paper, 'under 20 s'],
    ['Thin, steps of 30 s, on hills', { radiation: 'thin', terrain }, paper],
    ['Thin, automatic steps', { radiation: 'thin' }, {}],
    ['Full, steps of 30 s', { radiation: 'full' }, paper],
  ];
  const rows: Row[] = [];
  for (const [name, options, solver, target] of cases) {
    let hectares = NaN;
    const time = await timeOnce(async () => {
      const run = await simulate(phyFire({ wind: [3, 0], ...options }), {
        accuracy: false,
        grid,
        initial,
        until: 3600,
        threads: 1,
        ...solver,
      });
      hectares = (run.arrivalTime.data.filter(Number.isFinite).length * 7.5 ** 2) / 1e4;
    });
    rows.push({ name, measured: `${duration(time)} for ${hectares.toFixed(0)} ha`, target });
  }
  return rows;
}
