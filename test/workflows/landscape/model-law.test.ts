import process from 'node:process';
import { describe, expect, test } from 'vitest';
import * as w from 'wildfire-pde';
import { fuelBed, reisch2024, travellingWave, weber1997 } from 'wildfire-pde';
import { fireBehaviour, lawFromJSON, levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { coreCount } from '../../../src/core/host.js';
import { circle, plain } from '../../numerics/fronts/support.js';
import { expectRefusal, expectRejection, expectWithin, hurryClock, warningCodes } from '../../support.js';

const grid = plain(-8, 8, 8);
const land = w.createGrid({ size: [100, 100], cells: [100, 100] });
const needles = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };
const bed = (conditions) => fuelBed({ ...needles, moisture: 0.07, ...conditions });
const slow = { tags: 'slow' };

/** Cells and normals, scattered by irrational steps. */
function places(count) {
  return Array.from({ length: count }, (_, index) => {
    const cell = Math.floor(1e4 * ((index * 0.618034 + 0.3) % 1));
    const direction = [Math.cos(2.4 * index), Math.sin(2.4 * index)];
    return { cell, x: (cell % 100) + 0.5, y: Math.floor(cell / 100) + 0.5, direction };
  });
}

/** Holds the law of a model with maps against waves of the uniform model of each place. */
function expectWaves(create, maps, count = 12, time = 0) {
  const spread = modelLaw(create(maps)).on(land);
  for (const { cell, x, y, direction } of places(count)) {
    const values = Object.entries(maps).map(([name, map]) => [name, map(x, y, time)]);
    const wave = travellingWave(create(Object.fromEntries(values)), { direction });
    const speed = spread(cell, time)(...direction);
    if (wave) expectWithin(speed, wave.speed, 0.005);
    else expect(speed).toBe(0);
  }
}

function countFronts(model, work) {
  let count = 0;
  work(modelLaw(model, { onProgress: ({ fronts }) => (count = fronts) }));
  return count;
}

test("a model's law follows a parameter and a biomass that change in time", () => {
  const cooling = { times: [0, 100, 200], values: [4000, 5000, 90_000] };
  const law = modelLaw(reisch2024({ cooling }), { biomass: { atTime: (time) => (time < 50 ? 1 : 0.9) } });
  const speedAt = (time) => law.on(grid)(0, time)(1, 0);
  expectWithin(speedAt(33), travellingWave(reisch2024({ cooling: 4330 })).speed, 1e-3);
  expectWithin(speedAt(70), travellingWave(reisch2024({ cooling: 4700 }), { biomass: 0.9 }).speed, 1e-3);
  expect([speedAt(200), law.steady, law.knots]).toEqual([0, false, [0, 100, 200]]);
});

test('it warns if its wave is unstable', () => {
  expect(warningCodes(modelLaw(reisch2024({ wind: [0.1, 0] })))).toEqual([]);
  expect(warningCodes(modelLaw(weber1997({ consumption: 7.5 })))).toContain('unstable-wave');
});

test.each(['law', 'run'])('the signal of the %s stops it while its waves are solved', async (owner) => {
  const controller = new globalThis.AbortController();
  const signals = { [owner]: controller.signal };
  let solved = 0;
  // A model of its own, whose table no other test has made.
  const law = modelLaw(reisch2024({ wind: [3, 0], cooling: 4001 + owner.charCodeAt(0) }), {
    signal: signals.law,
    onProgress: ({ fronts }) => (solved = fronts),
  });
  let started = false;
  hurryClock();
  globalThis.setImmediate(() => controller.abort());
  const run = levelSetFront(law, {
    grid,
    ignition: circle(3),
    until: 1,
    signal: signals.run,
    onProgress: () => (started = true),
  });
  await expectRejection(run, 'aborted', /cancelled/);
  expect(started).toBe(false);
  // The whole table has over thirty fronts.
  expect(solved).toBeLessThan(5);
});

describe('it is within 0.5% of the wave', () => {
  test('on a map of moisture, in a wind', slow, () => {
    expectWaves((maps) => bed({ wind: [2, 1], ...maps }), { moisture: (x) => 0.03 + x / 700 }, 30);
  });

  test('where three properties and the wind vary smoothly', slow, () => {
    expectWaves(bed, {
      moisture: (x) => 0.07 + x / 2000,
      depth: (x, y) => 0.04 + y / 5000,
      ambientTemperature: (x, y) => 280 + (x + y) / 5,
      wind: (x, y) => [x / 50, 1 - y / 100],
    });
  });

  test('for a parameter that varies in space and time, up to where the fire goes out', slow, () => {
    const cooling = (x, y, time) => 2000 + 50 * x + time;
    expectWaves((maps) => reisch2024({ wind: [0.3, 0], ...maps }), { cooling }, 30, 500);
  });

  test('with two fields that move different ways', slow, () => {
    const gas = w.gasHeatExchange({ heatExchange: 4000, gasVelocity: [0, 2] });
    expectWaves(() => reisch2024({ wind: [0.05, 0] }).with(gas), {});
  });

  test('with a velocity that depends on a field', slow, () => {
    const velocity = [w.symbols.biomass.times(0.03), w.symbols.biomass.times(0.02).plus(0.01)];
    expectWaves(() => reisch2024().with(w.createOperator({ name: 'drift', kind: 'drift', velocity })), {});
  });

  test('for a formula in the place, and a source that is a function', slow, () => {
    const loss = w.createOperator({
      name: 'loss',
      kind: 'loss',
      heating: ({ temperature, ambientTemperature, y }) => 10 * y * (ambientTemperature - temperature),
    });
    const spread = modelLaw(reisch2024({ cooling: w.symbols.x.times(10).plus(2000) }).with(loss)).on(land);
    for (const { cell, x, y } of places(4))
      expectWithin(
        spread(cell, 0)(1, 0),
        travellingWave(reisch2024({ cooling: 2000 + 10 * (x + y) })).speed,
        0.005,
      );
  });

  test('for a smooth map of biomass', () => {
    const spread = modelLaw(reisch2024(), { biomass: (x) => 0.6 + x / 250 }).on(land);
    for (const { cell, x } of places(3))
      expectWithin(
        spread(cell, 0)(1, 0),
        travellingWave(reisch2024(), { biomass: 0.6 + x / 250 }).speed,
        0.005,
      );
  });
});

test('it finds the moisture at which the fire goes out', slow, () => {
  const { value } = w.spreadThreshold(bed({ wind: 1 }), 'moisture', [0.2, 0.4]);
  const moisture = (x) => value * (0.9 + x / 500);
  const spread = modelLaw(bed({ wind: [1, 0], moisture })).on(land);
  // These cells lie 0.3% to each side.
  expect(spread(48, 0)(1, 0)).toBeGreaterThan(0);
  expect(spread(51, 0)(1, 0)).toBe(0);
});

test('classes of fuel take one wave each in calm air, however many properties differ', () => {
  const either = (first, second) => (x) => (x < 50 ? first : second);
  const fuels = { depth: either(0.051, 0.1), packingRatio: either(0.03, 0.01), moisture: either(0.07, 0.1) };
  const count = countFronts(bed(fuels), (law) => {
    const spread = law.on(land);
    for (const { cell, direction } of places(50)) spread(cell, 0)(...direction);
    const { speed } = travellingWave(bed({ depth: 0.1, packingRatio: 0.01, moisture: 0.1 }));
    expectWithin(spread(99, 0)(0, 1), speed, 1e-9);
  });
  expect(count).toBe(2);
});

test('a smooth map on a small grid is not taken for classes', () => {
  const small = w.createGrid({ size: [30, 2], cells: [30, 2] });
  const count = countFronts(reisch2024({ cooling: (x) => 3000 + 10 * x }), (law) => {
    for (let cell = 0; cell < 30; cell++) law.on(small)(cell, 0)(1, 0);
  });
  expect(count).toBeLessThan(10);
});

test('laws that differ only in their wind share their waves', () => {
  const headAndFlank = (law) => [law.on(grid)(0, 0)(1, 0), law.on(grid)(0, 0)(0, 1)];
  expect(countFronts(reisch2024({ cooling: 3950, wind: [0.1, 0] }), headAndFlank)).toBeGreaterThan(2);
  expect(countFronts(reisch2024({ cooling: 3950, wind: [0, 0.1] }), headAndFlank)).toBe(0);
});

test('its speeds do not depend on the order in which they are asked for', slow, () => {
  // Each function makes a model of its own, which shares no table with the other.
  const speeds = (order) => {
    const nothing = w.createOperator({ name: 'nothing', kind: 'nothing', heating: () => 0 });
    const spread = modelLaw(bed({ wind: [2, 1], moisture: (x) => 0.03 + x / 700 }).with(nothing)).on(land);
    return order.map(({ cell, direction }) => spread(cell, 0)(...direction));
  };
  expect(speeds(places(10).reverse()).reverse()).toEqual(speeds(places(10)));
});

test('a large table is filled on threads, with the right waves', slow, async () => {
  const maps = {
    moisture: (x) => 0.04 + x / 1250,
    packingRatio: (x, y) => 0.02 + (x - y) / 25_000,
    depth: (x, y) => 0.04 + y / 5000,
    ambientTemperature: (x, y) => 290 + (x + y) / 12,
  };
  const create = (values) => bed({ wind: [1, 0], particleDensity: 500, ...values });
  let threads = 0;
  const count = () => threads++;
  process.on('worker', count);
  await levelSetFront(modelLaw(create(maps)), {
    grid: land,
    ignition: { center: [50, 50], radius: 9 },
    until: 200,
  });
  process.off('worker', count);
  expect(threads).toBe(coreCount() > 1 ? coreCount() : 0);
  // The law of this check finds the same table.
  expectWaves(create, maps, 8);
});

describe('gustiness', () => {
  test('gives the mean of the waves over a normal wind', slow, () => {
    const spread = modelLaw(bed({ wind: [2, 0] }), { gustiness: 0.3 }).on(grid)(0, 0);
    // Hermite's rule along the wind, and the midpoint rule across it.
    const means = [0, 0];
    for (const [along, share] of [
      [-Math.sqrt(3), 1 / 6],
      [0, 2 / 3],
      [Math.sqrt(3), 1 / 6],
    ]) {
      const waves = [];
      for (let across = -3.5 + 1 / 8; across < 3.5; across += 1 / 4) {
        const model = bed({ wind: [2 + 0.6 * along, 0.6 * across] });
        const weight = (share * Math.exp(-(across ** 2) / 2)) / Math.sqrt(2 * Math.PI) / 4;
        [
          [1, 0],
          [0, 1],
        ].forEach((direction, index) => {
          waves[index] = travellingWave(model, { direction, guess: waves[index] });
          means[index] += weight * waves[index].speed;
        });
      }
    }
    expectWithin(spread(1, 0), means[0], 0.005);
    expectWithin(spread(0, 1), means[1], 0.01);
  });

  test('leaves a slope alone, and is a parameter that is saved', () => {
    const hill = reisch2024({ terrain: (x) => 0.05 * x });
    expect(modelLaw(hill, { gustiness: 0.3 }).on(grid)(0, 0)(0, 1)).toBe(modelLaw(hill).on(grid)(0, 0)(0, 1));
    const law = modelLaw(reisch2024({ wind: [0.1, 0] }));
    expect(Object.keys(law.toJSON().parameters)).toEqual(['model', 'biomass']);
    expect(lawFromJSON(JSON.stringify(law.set({ gustiness: 0.2 }))).parameters.gustiness).toBe(0.2);
  });

  test('is refused where it would do nothing, and in per cent', () => {
    const windless = reisch2024().without('advection');
    expectRefusal(() => modelLaw(windless, { gustiness: 0.3 }), 'not-applicable', /has no wind/);
    expectRefusal(() => modelLaw(reisch2024(), { gustiness: 30 }), 'invalid-value', /0.3 is 30%/);
  });
});

test("a fire's maps hold the results of its waves", slow, async () => {
  const moisture = (x) => 0.04 + x / 1000;
  const law = modelLaw(bed({ wind: [2, 0], moisture }));
  const run = await levelSetFront(law, {
    grid: land,
    ignition: { center: [20, 50], radius: 10 },
    until: 900,
  });
  const maps = fireBehaviour(law, run, { direction: 'head' });
  const wave = travellingWave(bed({ wind: 2, moisture: moisture(55.5) }));
  expectWithin(maps.peakTemperature.get(55, 50), wave.peakTemperature, 0.005);
  expectWithin(maps.terminalBiomass.get(55, 50), wave.terminalBiomass, 0.005);
  expectWithin(maps.burningTime.get(55, 50), wave.burningLength / wave.speed, 0.005);
  // Byram's product of the heat of combustion, the fuel that burns, and the speed.
  const burnt = 0.03 * 510 * 0.05 * (1 - wave.terminalBiomass);
  expectWithin(maps.intensity.get(55, 50), 15e6 * burnt * wave.speed, 0.005);
  expect(maps.peakTemperature.get(99, 99)).toBeNaN();
});

test('a run warns of an unstable wave that it met on a map', slow, async () => {
  const law = modelLaw(weber1997({ consumption: (x) => 7.5 + x / 1000 }));
  const run = await levelSetFront(law, { grid, ignition: circle(3), until: 100 });
  expect([warningCodes(law), warningCodes(run).includes('unstable-wave')]).toEqual([[], true]);
});

test('conditions in which no front runs are refused, with their cause', () => {
  const speedIn = (model) => () => modelLaw(model).on(land)(99, 0)(1, 0);
  expectRefusal(
    speedIn(reisch2024({ ambientTemperature: (x) => 300 + 2 * x })),
    'not-applicable',
    /does not rest/,
  );
  expectRefusal(
    speedIn(bed({ ambientTemperature: (x) => 300 + x })),
    'invalid-value',
    /boiling is .* in .*99/,
  );
  expectRefusal(() => modelLaw(reisch2024().without('reaction')), 'not-applicable', /no reaction/);
});

describe('a model without a wave', () => {
  const brush = w.phyFire({ fuel: 'brush', radiation: 'thin' });

  test('runs at the speed of its simulated plane front, and not on bare ground', slow, () => {
    const fuel = w.createField(land, (x) => (x < 50 ? 3 : 0));
    const spread = modelLaw(w.phyFire({ fuel, radiation: 'thin' })).on(land);
    // The reference value of the manual's page on PhyFire.
    expectWithin(spread(0, 0)(0.6, 0.8), 0.153, 0.01);
    expect(spread(99, 0)).toBe(null);
  });

  test('says that its firebrands are left out', () => {
    expect(warningCodes(modelLaw(brush.with(w.spotting({ seed: 1 }))))).toEqual(['ignored-operator']);
  });
});
