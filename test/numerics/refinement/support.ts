import { expect } from 'vitest';
import { box, createGrid, finestState } from 'wildfire-pde';
import { meanInitial } from '../../../src/numerics/outcome/trial.js';
import { checkSolverOptions } from '../../../src/numerics/pde/settings.js';
import { PdeSolver } from '../../../src/numerics/pde/solver.js';
import { RefinedSolver } from '../../../src/numerics/refinement/solver.js';
import { regridded } from '../../../src/numerics/space/regrid.js';

/** A solver with so many levels, which spares a test the search for them. */
export function refined(model, { grid, initial, depth, until, ...options }) {
  const settings = checkSolverOptions('test', { tolerance: 0.01, ...options });
  return new RefinedSolver({ label: 'test', model, grid, initial, depth, until, settings });
}

/** The same on the finest cells everywhere, of which shapes have their exact shares. */
export function uniform(model, { grid, initial, depth, until, ...options }) {
  const { size, origin, boundary } = grid;
  const fine = createGrid({ size, origin, boundary, cells: grid.cells.map((count) => count * 2 ** depth) });
  const settings = checkSolverOptions('test', options);
  const regridding = { grid, cells: fine, points: 1 };
  return new PdeSolver({
    label: 'test',
    model: { parts: model.parts, equations: regridded(model.equations, regridding) },
    grid: fine,
    initial: meanInitial(model, initial ?? {}, regridding),
    until,
    settings,
  });
}

export function advanced(solver, until) {
  while (solver.time < until) solver.step(until);
  return solver.state();
}

/** The means of a fine field over the cells of a grid. */
export function coarsened({ data, shape }, { cells: [columns, rows = 1] }) {
  const ratio = shape[0] / columns;
  const means = new Float64Array(columns * rows);
  data.forEach((value, cell) => {
    const [column, row] = [cell % shape[0], Math.floor(cell / shape[0])].map((at) => Math.floor(at / ratio));
    means[row * columns + column] += (value * means.length) / data.length;
  });
  return means;
}

/** A line of fuel that is lit at its west end. */
export const line = (size, cells, until) => ({
  grid: createGrid({ size: [size], cells: [cells] }),
  initial: { temperature: box({ from: [0], to: [10], inside: 1200, outside: 300 }) },
  until,
  tolerance: 0.01,
});

export function expectSameBits(first, second) {
  for (const name of ['temperature', 'biomass', 'arrivalTime', 'peakTemperature']) {
    expect(first[name].data, name).toEqual(second[name].data);
    expect(
      Buffer.from(finestState(first)[name].data.buffer).equals(
        Buffer.from(finestState(second)[name].data.buffer),
      ),
    ).toBe(true);
  }
  expect([first.burntFraction, first.stats.cellSteps]).toEqual([
    second.burntFraction,
    second.stats.cellSteps,
  ]);
}
