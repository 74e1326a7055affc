// A twin experiment: the wind and every cell's fuel, from noisy arrival times of a fire on cells of half the size.
import { expect, test } from 'vitest';
import { createField, createGrid, disc, reisch2024, simulate } from 'wildfire-pde';
import { invert } from 'wildfire-pde/inverse';
import { total } from '../support.js';
import { arrivalsOf, errorWhereBurnt, latticeOver } from '../workflows/inversion/support.js';
import { trialCount } from './support.js';

const fuel = (x, y) => 0.8 + 0.12 * Math.sin(x / 2.5) * Math.cos(y / 3) + 0.06 * Math.sin((x + y) / 4);
const wind = [0.04, 0.015];
const temperature = disc({ center: [9, 11], radius: 2.5, inside: 700, outside: 300 });
const gridOf = (cells) => createGrid({ size: [24, 24], cells: [cells, cells] });

test('the error of the fuel map falls from 0.058 to under 0.025, in the mean over draws of the noise', async () => {
  const grid = gridOf(80);
  const map = createField(grid, fuel);
  const burn = (on) =>
    simulate(reisch2024({ wind }), { grid: on, initial: { temperature, biomass: fuel }, until: 70 });
  const truth = await burn(gridOf(160));
  const burnt = await burn(grid);
  expect(errorWhereBurnt(createField(grid, 0.8), map, burnt)).toBeCloseTo(0.058, 3);

  const errors = [];
  for (let seed = 1; seed <= trialCount({ sample: 3, full: 15 }); seed++) {
    const fit = await invert(reisch2024(), {
      grid,
      initial: { temperature, biomass: 0.8 },
      until: 70,
      unknowns: ['wind', 'biomass'],
      observations: { arrivals: arrivalsOf(truth, latticeOver(grid, 1), 0.5, seed) },
    });
    const error = errorWhereBurnt(fit.values.biomass, map, burnt);
    errors.push(error);
    expect(fit.warnings).toEqual([]);
    expect(fit.trials).toBeLessThan(400);
    expect(error).toBeLessThan(1.6 * errorWhereBurnt(fit.uncertainties.biomass, createField(grid, 0), burnt));
    wind.forEach((part, axis) =>
      expect(Math.abs(fit.values.wind[axis] - part)).toBeLessThan(3 * fit.uncertainties.wind[axis]),
    );
  }
  // Single draws range from 0.018 to 0.035, since the noise tilts the map against the wind.
  expect(total(errors) / errors.length).toBeLessThan(0.025);
});
