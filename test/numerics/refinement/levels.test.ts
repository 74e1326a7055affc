import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  advection,
  box,
  createGrid,
  disc,
  gasHeatExchange,
  randomFuel,
  reisch2024,
  rk4,
  sspRk3,
  strang,
} from 'wildfire-pde';
import { GroundQuantity } from '../../../src/numerics/space/regrid.js';
import { Method } from '../../../src/numerics/time/method.js';
import { distance, expectWithin, total } from '../../support.js';
import { advanced, refined } from './support.js';

const gridOf = (cells, boundary = 'open') =>
  createGrid({ size: cells.map((count) => 2 * count), cells, boundary, origin: cells.map(() => 5) });
const spot = (center, radius = 3) => disc({ center, radius, inside: 900, outside: 300 });
const patchCounts = (solver) => solver.resumeState().patches.levels.map(({ keys }) => keys.length);

test('heat and fuel are conserved across levels and regridding', () => {
  const setups = fc.record({
    cells: fc.array(fc.integer({ min: 9, max: 35 }), { minLength: 1, maxLength: 2 }),
    boundary: fc.constantFrom('periodic', 'insulated'),
    wind: fc.array(fc.integer({ min: -6, max: 6 }), { minLength: 2, maxLength: 2 }),
    place: fc.integer({ min: 0, max: 100 }),
    integrator: fc.constantFrom(sspRk3(), strang(), rk4()),
    scheme: fc.constantFrom('upwind', 'weno5', 'weno7'),
    depth: fc.integer({ min: 1, max: 3 }),
    varies: fc.boolean(),
  });
  let regridded = 0;
  const property = fc.property(setups, ({ cells, boundary, wind, place, varies, ...options }) => {
    const grid = gridOf(cells, boundary);
    const center = grid.size.map((length) => 5 + (length * place) / 100);
    const density = varies ? disc({ center, radius: 5.3, inside: 55, outside: 40 }) : 40;
    const velocity = cells.map((_, axis) =>
      varies ? (x) => (wind[axis] / 10) * Math.cos(x / 9) : wind[axis] / 10,
    );
    const model = reisch2024({ cooling: 0, density })
      .without('advection')
      .with(advection({ wind: velocity, form: 'conservative' }));
    const biomass = varies ? (x, y) => 0.7 + 0.3 * Math.sin(x * y + x) : randomFuel(grid, { seed: place });
    const solver = refined(model, {
      ...options,
      grid,
      initial: { temperature: spot(center), biomass },
      until: 8,
      quietTolerance: 0,
    });
    const densities = new GroundQuantity('density', density, grid).meansOn(grid, 1);
    // Burning a whole load raises the temperature by 4000 K.
    const energy = ({ temperature, biomass }) =>
      total(densities.map((mass, cell) => mass * (temperature.data[cell] - 300 + 4000 * biomass.data[cell])));
    const before = energy(solver.state());
    const patches = patchCounts(solver);
    expectWithin(energy(advanced(solver, 8)), before, 1e-13);
    regridded += +(String(patchCounts(solver)) !== String(patches));
  });
  fc.assert(property, { seed: 19, numRuns: 14 });
  expect(regridded).toBeGreaterThanOrEqual(4);
});

describe('heat is conserved along a border of many patches', () => {
  const model = reisch2024({ cooling: 0, wind: [0.3, -0.2] }).without('reaction');
  const ring = {
    grid: gridOf([40, 40], 'periodic'),
    initial: { temperature: spot([44, 47], 25) },
    depth: 2,
    until: 3,
    quietTolerance: 0,
  };
  const heatOf = ({ temperature }) => total(temperature.data);

  test('when a gas takes some of it elsewhere', () => {
    const gas = gasHeatExchange({ heatExchange: 2000, gasHeatCapacity: 5000, gasVelocity: [-0.5, 0.4] });
    const solver = refined(model.with(gas), ring);
    // The bed holds 40,000 J/(m³ K).
    const energy = (state) => 8 * heatOf(state) + total(state.fields.gasTemperature.data);
    const energyBefore = energy(solver.state());
    const heatBefore = heatOf(solver.state());
    const after = advanced(solver, ring.until);
    expect(patchCounts(solver).at(-1)).toBeGreaterThan(30);
    expect(heatOf(after)).toBeLessThan(0.99 * heatBefore);
    expectWithin(energy(after), energyBefore, 1e-13);
  });

  test('when steps fail and are taken again', () => {
    const { compile } = Method.prototype;
    let attempts = 0;
    const spy = vi.spyOn(Method.prototype, 'compile').mockImplementation(function (...given) {
      const takeStep = compile.apply(this, given);
      return (time, step) => {
        const outcome = takeStep(time, step);
        return ++attempts % 3 === 0 ? 'unconverged' : outcome;
      };
    });
    onTestFinished(() => spy.mockRestore());
    const solver = refined(model, ring);
    const before = heatOf(solver.state());
    expectWithin(heatOf(advanced(solver, ring.until)), before, 1e-13);
    expect(solver.stats(0).rejectedSteps).toBeGreaterThan(5);
  });
});

test('regridding alone burns nothing, and leaves a firebreak bare', () => {
  const biomass = box({
    from: [20.3, 0],
    to: [21.1, 99],
    inside: 0,
    outside: (x, y) => 0.6 + 0.4 * Math.sin(3 * x + y),
  });
  const initial = { temperature: disc({ center: [12, 18], radius: 2, inside: 390, outside: 300 }), biomass };
  const solver = refined(reisch2024({ wind: [1, 0], cooling: 0 }), {
    grid: gridOf([40, 13]),
    initial,
    depth: 3,
    until: 20,
  });
  const before = solver.state().biomass.data;
  const after = advanced(solver, 20);
  expect(distance(after.biomass.data, before)).toBeLessThan(1e-14);
  expect(Math.abs(after.burntFraction)).toBeLessThan(1e-14);
});

test('patches follow the front, and cold ground has none', () => {
  const costs = [200, 2000].map((cells) => {
    const options = { grid: gridOf([cells]), initial: { temperature: spot([8]) }, depth: 3, until: 300 };
    const solver = refined(reisch2024({ wind: 0.3 }), options);
    expect(advanced(solver, 300).arrivalTime.get(60)).toBeLessThan(300);
    expect(patchCounts(solver).at(-1)).toBeLessThanOrEqual(3);
    return solver.stats(0).cellSteps;
  });
  expect(costs[1]).toBe(costs[0]);
});

test.each([
  ['calm air', [0, 0]],
  ['a gale', [4, 4]],
])('leaving out the ground at rest changes nothing, in %s', (_, wind) => {
  // The ignition ends with a tile, so its heat has the least room that there can be.
  const initial = { temperature: box({ from: [43, 43], to: [53, 53], inside: 1200, outside: 300 }) };
  const [skipping, whole] = [undefined, 0].map((quietTolerance) => {
    const solver = refined(reisch2024({ wind }), {
      grid: gridOf([64, 64]),
      initial,
      depth: 1,
      until: 12,
      quietTolerance,
    });
    return { data: advanced(solver, 12).temperature.data, cost: solver.stats(0).cellSteps };
  });
  expect(skipping.cost).toBeLessThan(0.8 * whole.cost);
  expect(distance(skipping.data, whole.data)).toBeLessThan(1e-4);
});
