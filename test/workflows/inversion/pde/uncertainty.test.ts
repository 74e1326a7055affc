import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { cellCenters, createField, createGrid, reisch2024 } from 'wildfire-pde';
import { invert } from 'wildfire-pde/inverse';
import { SmoothPrior } from '../../../../src/workflows/inversion/pde/smooth-prior.js';
import { expectWithin, run, total } from '../../../support.js';
import { arrivalsOf, latticeOver, normalNumbers } from '../support.js';

test.each(['open', 'periodic'])(
  'maps of the prior have the stated correlations, with %s edges',
  (boundary) => {
    const grid = createGrid({ size: [30, 20], cells: [60, 25], boundary });
    const prior = new SmoothPrior(grid, [2]);
    const unit = createField(grid, 0);
    unit.set(1, 12, 1);
    const covariance = prior.mapOf(prior.slopesOf(unit.data));
    const expected = createField(grid, (x, y) => {
      const east = boundary === 'periodic' ? Math.min(x - 0.75, 30.75 - x) : x - 0.75;
      return Math.exp(-(east ** 2 + (y - 10) ** 2) / 8);
    });
    expect(Math.max(...covariance.map((value, cell) => Math.abs(value - expected.data[cell])))).toBeLessThan(
      0.002,
    );
  },
);

// A fire that spreads both ways along a line, where the wind and a step in the fuel look much alike.
const grid = createGrid({ size: [24], cells: [80] });
const line = { grid, ignition: { center: [11], radius: 2 }, until: 55, accuracy: false };
const prior = { spread: 0.05, correlationLength: 2 };
const burn = (wind, biomass) => run(reisch2024({ wind }), { ...line, initial: { biomass } });
const fitTo = (arrivals, unknowns) =>
  invert(reisch2024(), { ...line, initial: { biomass: 0.8 }, unknowns, observations: { arrivals } });
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);

test(
  "the uncertainties are those of a dense Gaussian process, and the map widens the wind's",
  { tags: 'slow' },
  async () => {
    const arrivals = arrivalsOf(burn(0.03, 0.8), latticeOver(grid, 1), 0.3, 1).filter(
      ({ time }) => time < 48,
    );
    const fit = await fitTo(arrivals, { wind: {}, biomass: prior });
    const positions = arrivals.map(({ position }) => position);
    const timesOf = (...inputs) => arrivalsOf(burn(...inputs), positions, 1).map(({ time }) => time / 0.3);
    const [wind] = fit.values.wind;
    const base = timesOf(wind, fit.values.biomass);
    const slopesTo = (times) => times.map((time, index) => (time - base[index]) / 1e-6);
    const centers = cellCenters(grid);
    const byWind = slopesTo(timesOf(wind + 1e-6, fit.values.biomass));
    const byCell = centers.map((_, cell) => {
      const biomass = createField(grid, fit.values.biomass);
      biomass.data[cell] += 1e-6;
      return slopesTo(timesOf(wind, biomass));
    });
    // The wind's prior of 1 m/s is as good as none.
    const covariance = Matrix.eye(81).setSubMatrix(
      centers.map((x) => centers.map((other) => 0.05 ** 2 * Math.exp(-((x - other) ** 2) / 8))),
      1,
      1,
    );
    const transposed = new Matrix([byWind, ...byCell]);
    const cross = covariance.mmul(transposed);
    const ofData = transposed.transpose().mmul(cross).add(Matrix.eye(arrivals.length));
    const [ofWind, ...ofCells] = Matrix.sub(covariance, cross.mmul(inverse(ofData)).mmul(cross.transpose()))
      .diag()
      .map(Math.sqrt);
    expectWithin(fit.uncertainties.wind[0], ofWind, 0.05);
    ofCells.forEach((deviation, cell) => expectWithin(fit.uncertainties.biomass.get(cell), deviation, 0.1));
    expect(ofWind).toBeGreaterThan(5 / Math.hypot(...byWind));
  },
);

test('over repeated noise, numbers scatter as much as is stated', { tags: 'slow' }, async () => {
  const truth = burn(0.03, 0.8);
  const scores = { wind: [], cooling: [] };
  for (let seed = 1; seed <= 60; seed++) {
    const { values, uncertainties } = await fitTo(arrivalsOf(truth, latticeOver(grid, 1), 0.5, seed), [
      'wind',
      'cooling',
    ]);
    scores.wind.push((values.wind[0] - 0.03) / uncertainties.wind[0]);
    scores.cooling.push((values.cooling - 4000) / uncertainties.cooling);
  }
  // Three standard errors, for 60 draws.
  for (const each of Object.values(scores)) expectWithin(rootMeanSquare(each), 1, 0.28);
});

test.each([
  ['given', prior],
  ['learnt', {}],
])(
  'over random maps and noise, the errors are as large as stated, with a prior that is %s',
  { tags: 'slow' },
  async (_, biomass) => {
    const scores = { wind: [], map: [] };
    for (let seed = 1; seed <= 40; seed++) {
      // Waves of normal wavenumbers and random phases have Gaussian correlations.
      const normal = normalNumbers(1000 + seed);
      const waves = Array.from({ length: 50 }, () => [normal() / 2, 100 * normal()]);
      const fuel = createField(
        grid,
        (x) => 0.8 + (0.05 / 5) * total(waves.map(([k, phase]) => Math.cos(k * x + phase))),
      );
      const arrivals = arrivalsOf(burn(0.03, fuel), latticeOver(grid, 1), 0.3, seed);
      const { values, uncertainties } = await fitTo(arrivals, { wind: {}, biomass });
      scores.wind.push((values.wind[0] - 0.03) / uncertainties.wind[0]);
      for (const cell of [20, 36, 55, 79])
        scores.map.push((values.biomass.get(cell) - fuel.get(cell)) / uncertainties.biomass.get(cell));
    }
    for (const each of Object.values(scores)) expectWithin(rootMeanSquare(each), 1, 0.35);
  },
);
