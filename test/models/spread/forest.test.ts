import { describe, expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { fireBehaviour, lawFromJSON, levelSetFront, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { isConvex, normalCount, tabulateSpeeds } from '../../../src/numerics/fronts/speed-table.js';
import { expectWithin } from '../../support.js';

const mph = 0.44704;
const moisture = { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.6, woody: 0.9 };
const grid = createGrid({ size: [1500, 610], cells: [150, 61] });
const ignition = { center: [205, 305], radius: 10 };
const speedOf = (law, time = 0) => law.on(grid)(0, time);
const headOf = (options) => speedOf(rothermelLaw({ moisture, ...options }))(1, 0);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a canopy', () => {
  const timber = { fuelModel: 165, wind: [15 * mph, 0] };
  const dense = { cover: 0.45, height: 18, baseHeight: 0.5, bulkDensity: 0.25 };

  // The rates are those of FARSITE's C++ on the same stands, without acceleration.
  test('shelters the surface fire as it does in FARSITE', () => {
    const canopy = { cover: 0.6, height: 20, baseHeight: 10, bulkDensity: 0.05 };
    expectWithin(headOf({ ...timber, canopy }), 0.0173, 0.03);
  });

  test('carries a crown fire as fast as it does in FARSITE', () => {
    expectWithin(headOf({ ...timber, wind: [35 * mph, 0], canopy: dense }), 0.32, 0.1);
  });

  test.each([{ cover: 0.05 }, { height: 1.5 }, { cover: createField(grid, 0.5) }])(
    'is open with %o',
    (part) => {
      if (typeof part.cover === 'object') part.cover.data[0] = NaN;
      const open = headOf({ ...timber, windHeight: '20ft' });
      expect(headOf({ ...timber, canopy: { cover: 0.6, height: 20, ...part } })).toBe(open);
    },
  );

  test("in a gale, its crowns run at Rothermel's 3.34 times the rate of fuel model 10, in his shape", () => {
    const canopy = { ...dense, bulkDensity: 2 };
    const speed = speedOf(rothermelLaw({ ...timber, moisture, wind: [50 * mph, 0], canopy }));
    const { headRate } = surfaceSpread({ fuelModel: 10, moisture, wind: [20 * mph, 0] });
    expectWithin(speed(1, 0), 3.34 * headRate, 0.01);
    expectWithin((speed(1, 0) + speed(-1, 0)) / (2 * speed(0, 1)), 1 + 0.125 * 50, 0.01);
  });

  test('its law is convex on a slope across the wind', () => {
    const terrain = (x, y) => 0.6 * y;
    const speeds = new Float64Array(normalCount);
    tabulateSpeeds(
      speedOf(rothermelLaw({ ...timber, moisture, wind: [14, 0], terrain, canopy: dense })),
      speeds,
    );
    expect(isConvex(speeds)).toBe(true);
  });

  test('the fire goes from the surface through torching into the crowns as they get lower and denser', async () => {
    const burn = async (baseHeight, bulkDensity) => {
      const canopy = { ...dense, baseHeight, bulkDensity };
      const law = rothermelLaw({ ...timber, moisture, wind: [35 * mph, 0], canopy });
      const run = await levelSetFront(law, { grid, ignition, until: 1200 });
      const maps = Object.entries(fireBehaviour(law, run)).filter(([name]) => name !== 'grid');
      return {
        codes: codesOf(run),
        ...Object.fromEntries(maps.map(([name, map]) => [name, map.get(24, 30)])),
      };
    };
    const surface = await burn(12, 0.25);
    const torching = await burn(0.5, 0.05);
    const crowning = await burn(0.5, 0.25);
    expect([surface, torching, crowning].map(({ fireType, codes }) => [fireType, codes])).toEqual([
      [1, []],
      [2, []],
      [3, ['crown-fire']],
    ]);
    expectWithin(torching.spreadRate, surface.spreadRate, 1e-6);
    expect(torching.flameLength).toBeGreaterThan(surface.flameLength);
    const heatPerArea = surface.intensity / surface.spreadRate + 18e6 * 0.25 * 17.5;
    expectWithin(crowning.intensity, heatPerArea * crowning.spreadRate, 0.02);
    // Thomas's law, in feet and Btu/(ft s).
    expectWithin(crowning.flameLength, 0.3048 * 0.2 * (crowning.intensity / 3461.4) ** (2 / 3), 0.02);
  });

  test('wetter foliage keeps the fire on the ground', () => {
    const options = { ...timber, wind: [35 * mph, 0], canopy: { ...dense, baseHeight: 2.5 } };
    expect(headOf({ ...options, foliarMoisture: 2.5 })).toBeLessThan(headOf(options) / 3);
  });

  test('a wind at midflame height is not sheltered, and the law says so', () => {
    const law = rothermelLaw({
      ...timber,
      moisture,
      windHeight: 'midflame',
      canopy: { cover: 0.6, height: 20 },
    });
    expect([speedOf(law)(1, 0), codesOf(law)]).toEqual([headOf(timber), ['wind-height']]);
  });

  test.each([
    [{ cover: 60, height: 20 }, /canopy.cover \(a fraction/],
    [{ cover: 0.6, height: 200 }, /tenths of a metre/],
    [{ cover: 0.6 }, /canopy.height .* missing/],
    [{ cover: 0.6, height: 20, baseHeight: 1 }, /both a baseHeight and a bulkDensity/],
    [{ ...dense, bulkDensity: 12 }, /hundredths/],
  ])('%o is refused', (canopy, message) => {
    expect(() => rothermelLaw({ ...timber, moisture, canopy })).toThrow(message);
  });
});

describe('the wind', () => {
  const grass = { fuelModel: 101, moisture, windHeight: '20ft' };

  test("beyond Rothermel's limit it draws a warning, and with the limit the rate is FARSITE's", async () => {
    const law = rothermelLaw({ ...grass, wind: [30 * mph, 0] });
    const codesAt = async (values) =>
      codesOf(await levelSetFront(law.set(values), { grid, ignition, until: 600 }));
    expect(await codesAt({})).toEqual(['wind-limit']);
    expect(await codesAt({ windLimit: true })).toEqual([]);
    expect(await codesAt({ windScale: 0.2 })).toEqual([]);
    expectWithin(speedOf(law.set({ windLimit: true }))(1, 0), 0.0785, 0.02);
  });

  test('a series is scaled, turned clockwise, and then bent by the ground', () => {
    const values = [
      [1, 0],
      [3, 0],
    ];
    const law = rothermelLaw({
      ...grass,
      wind: { times: [0, 100], values },
      windScale: 2,
      windTurnDegrees: 90,
    });
    const like = (wind) => speedOf(rothermelLaw({ ...grass, wind }))(0.6, -0.8);
    expectWithin(speedOf(law, 50)(0.6, -0.8), like([0, -4]), 1e-12);
    const terrainWind = { towardsEast: [9, 9], towardsNorth: [-0.5, 1.25] };
    expectWithin(speedOf(law.set({ terrainWind }), 50)(0.6, -0.8), like([2, -5]), 1e-12);
  });
});

describe('limits', () => {
  const grass = { fuelModel: 102, moisture, wind: [1, 0] };

  test('the fire spreads only in its burn periods', async () => {
    const burnPeriods = [
      [0, 1000],
      [5000, 7000],
    ];
    const rate = headOf(grass);
    const run = await levelSetFront(rothermelLaw({ ...grass, burnPeriods }), { grid, ignition, until: 9000 });
    const whole = await levelSetFront(rothermelLaw(grass), { grid, ignition, until: 3000 });
    expectWithin(run.burntArea, whole.burntArea, 0.02);
    expectWithin(run.arrivalTime.get(35, 30), 4000 + 140 / rate, 0.01);
  });

  test.each([0, 17, 45, 60])('a barrier at %i° holds', async (degrees) => {
    const lean = Math.tan((degrees * Math.PI) / 180);
    const barriers = [[-100, 800].map((y) => [300 + lean * (y - 300), y])];
    const run = await levelSetFront(rothermelLaw({ ...grass, barriers }), { grid, ignition, until: 6000 });
    const beyond = createField(grid, (x, y) => x - 300 - lean * (y - 300)).data;
    const furthest = Math.max(...beyond.filter((_, cell) => run.arrivalTime.data[cell] < Infinity));
    expect(furthest).toBeLessThan(0);
    expect(furthest).toBeGreaterThan(-20);
  });

  test('barriers in degrees, and periods that run backwards, are refused', () => {
    const barriers = [[-113, -112].map((longitude) => [longitude, 43])];
    expect(() => rothermelLaw({ ...grass, barriers }).on(grid)).toThrow(/no barrier crosses the grid/);
    expect(() => rothermelLaw({ ...grass, burnPeriods: [[9, 3]] })).toThrow(/earlier time first/);
  });

  test('all of it is saved with the law', async () => {
    const law = rothermelLaw({
      ...grass,
      wind: [12, 0],
      windScale: 1.1,
      windTurnDegrees: 10,
      terrainWind: { towardsEast: [createField(grid, (x) => 1 + x / 5000), 0], towardsNorth: [0, 1] },
      canopy: { cover: createField(grid, (x) => x / 2000), height: 15, baseHeight: 0.4, bulkDensity: 0.3 },
      foliarMoisture: 0.9,
      burnPeriods: [[100, 500]],
      barriers: [[0, 600].map((y) => [330, y])],
    });
    const burn = async (each) => (await levelSetFront(each, { grid, ignition, until: 600 })).arrivalTime.data;
    expect(await burn(lawFromJSON(JSON.stringify(law)))).toEqual(await burn(law));
  });
});
