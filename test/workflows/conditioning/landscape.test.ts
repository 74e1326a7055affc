import { describe, expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { lawFromJSON, levelSetFront, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { conditionFuel, conditionLandscape } from 'wildfire-pde/fuel';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { tableReader } from '../../../src/models/spread/moisture-table.js';
import { expectRejection, expectWithin } from '../../support.js';

const hour = 3600;
const place = { latitude: 40, longitude: 0 };
const start = '2024-08-03T12:00';
const wave = (row) => Math.sin(((row - 9) * Math.PI) / 12);
const weather = (change = () => ({})) =>
  Array.from({ length: 96 }, (_, row) => ({
    time: new Date(Date.UTC(2024, 7, 1, row)).toISOString().slice(0, 16),
    temperatureC: 20 + 9 * wave(row),
    humidityPercent: 42 - 24 * wave(row),
    windKmh: 10,
    ...change(row),
  }));
const grid = createGrid({ size: [600, 600], cells: [20, 20] });
const level = { elevation: 0, gradient: [0, 0], cover: 0 };
const forest = { cover: 1, height: 20 };

/** The moisture of a class so many hours after the start. */
async function course(hours, options = {}) {
  const dead = await conditionLandscape(hours, { ...place, start, until: 24 * hour, ...options });
  return (hours, where = {}, name = 'dead1h') =>
    tableReader(name, dead[name])({ ...level, ...where }, hours * hour);
}

/** Nelson's isotherm, solved for the moisture. */
const equilibrium = (celsius, percent) =>
  (5.2 - Math.log((-1.987 * (celsius + 273.15) * Math.log(percent / 100)) / 18.015)) / 19;

describe('conditionLandscape', () => {
  const steady = weather(() => ({ temperatureC: 20, humidityPercent: 50 }));

  test('under closed trees in steady air, every class comes to the isotherm', async () => {
    const at = await course(steady, { canopy: forest });
    for (const name of ['dead1h', 'dead10h', 'dead100h'])
      expectWithin(at(5, { cover: 1 }, name), 0.11002, 0.003);
  });

  test('higher up, the air is cooler and holds the same vapour', async () => {
    const at = await course(steady, { canopy: forest, grid, terrain: 1000, stationElevation: 200 });
    const saturated = (celsius) => Math.exp((17.502 * celsius) / (celsius + 240.97));
    const cooler = 20 - 0.0065 * 800;
    expectWithin(
      at(5, { cover: 1, elevation: 1000 }),
      equilibrium(cooler, (50 * saturated(20)) / saturated(cooler)),
      0.003,
    );
  });

  test('a slope in cloud is soaked even at noon, and one below the cloud is not', async () => {
    // The air is saturated about 680 m above the station.
    const humid = weather(() => ({ temperatureC: 12, humidityPercent: 75 }));
    const at = await course(humid, { grid, terrain: (x) => 2 * x, stationElevation: 0 });
    expect(at(0, { elevation: 1100 })).toBeGreaterThan(0.35);
    expect(at(0, { elevation: 300 })).toBeLessThan(0.15);
  });

  // Rothermel (1983), tables A and B: 2% for air of 70 to 89 °F and 15 to 19%, plus 0 in the sun and 3 or 4 in shade.
  test("on a summer afternoon it is within two points of Fosberg's tables", async () => {
    const at = await course(weather(), { canopy: forest });
    expect(Math.abs(at(2) - 0.02)).toBeLessThan(0.02);
    expect(Math.abs(at(2, { cover: 1 }) - 0.055)).toBeLessThan(0.02);
  });

  test('a clear night wets open fuel beyond the isotherm, and clouds or trees prevent that', async () => {
    const clear = await course(weather(), { canopy: forest });
    const overcast = await course(weather(() => ({ cloudPercent: 100 })));
    const ofAir = equilibrium(11, 66);
    expect(clear(16)).toBeGreaterThan(Math.max(ofAir, overcast(16) + 0.01));
    expect(Math.abs(overcast(16) - ofAir)).toBeLessThan(0.01);
    expect(Math.abs(clear(16, { cover: 1 }) - overcast(16))).toBeLessThan(0.005);
  });

  test('the slope that faces the sun is the drier: south at noon, and west in the evening', async () => {
    const terrain = (x, y) => 1e-3 * ((x - 300) ** 2 + (y - 300) ** 2);
    const at = await course(weather(), { grid, terrain });
    const facing = (hours, gradient) => at(hours, { gradient, elevation: 50 });
    expect(facing(0, [0, 0.4])).toBeLessThan(facing(0, [0, -0.4]) - 0.003);
    expect(facing(5, [0.4, 0])).toBeLessThan(facing(5, [-0.4, 0]) - 0.003);
    const south = await course(weather(), { grid, terrain, latitude: -40 });
    expect(south(0, { gradient: [0, 0.4], elevation: 50 })).toBeGreaterThan(
      south(0, { gradient: [0, -0.4], elevation: 50 }),
    );
  });

  test('the fine fuel has a time lag of about an hour at 27 °C', async () => {
    const hours = weather((row) => ({ temperatureC: 27, humidityPercent: row <= 60 ? 90 : 20 }));
    const at = await course(hours, { canopy: forest });
    const excess = (time) => at(time, { cover: 1 }) - at(20, { cover: 1 });
    expectWithin(1 / Math.log(excess(1) / excess(2)), 1, 0.1);
  });

  test('thick fuel lags, and swings less', async () => {
    const at = await course(weather());
    const swing = (name) => at(17, {}, name) - at(5, {}, name);
    expect(swing('dead10h')).toBeGreaterThan(0.15 * swing('dead1h'));
    expect(swing('dead10h')).toBeLessThan(0.5 * swing('dead1h'));
    expect(swing('dead100h')).toBeLessThan(0.1 * swing('dead1h'));
  });

  test('rain soaks the fine fuel, which dries in the next sun', async () => {
    const at = await course(weather((row) => ({ rainMm: row === 64 ? 5 : 0 })));
    expect(at(3)).toBeLessThan(0.06);
    expect(at(4)).toBeGreaterThan(0.35);
    expect(at(24)).toBeLessThan(0.06);
  });

  test('measured sunshine replaces that of the clouds', async () => {
    const dull = await course(weather(() => ({ global: 50 })));
    expect(dull(2)).toBeGreaterThan((await course(weather()))(2) + 0.015);
  });

  test('a clock in UTC draws a warning, until its offset is given', async () => {
    const inUtc = weather((row) => ({ temperatureC: 20 + 9 * wave(row - 8) }));
    const codesOf = async (options) =>
      (
        await conditionLandscape(inUtc, { latitude: 40, longitude: -120, until: hour, ...options })
      ).warnings.map(({ code }) => code);
    expect([await codesOf({}), await codesOf({ utcOffsetHours: 0 })]).toEqual([['time-zone'], []]);
  });

  test.each([
    [weather(), { until: 99 * hour }, /the weather only from/],
    [weather(), { latitude: undefined, longitude: undefined }, /Give the latitude and the longitude/],
    [weather(), { lapseRate: 0.005 }, /stationElevation/],
    [
      weather((row) => (row === 62 ? { humidityPercent: undefined } : {})),
      {},
      /2024-08-03T14:00 has no humidity/,
    ],
  ])('refuses what it cannot know (%#)', async (hours, options, message) => {
    await expectRejection(course(hours, options), 'invalid-value', message);
  });
});

describe('in a law', () => {
  const terrain = createField(grid, (x, y) => 500 + 0.3 * y);
  const canopy = { cover: createField(grid, (x) => (x > 300 ? 0.6 : 0)), height: 15 };
  const options = { ...place, grid, terrain, canopy, start, until: 6 * hour, stationElevation: 400 };
  const lawOf = async () =>
    rothermelLaw({ fuelModel: 9, terrain, canopy, moisture: await conditionLandscape(weather(), options) });
  const ignition = { center: [280, 200], radius: 30 };

  test('each cell takes the moisture of its own place', async () => {
    const law = await lawOf();
    const at = await course(weather(), options);
    const where = { elevation: 500 + 0.3 * 15, gradient: [0, 0.3], cover: 0.6 };
    const moisture = Object.fromEntries(
      ['dead1h', 'dead10h', 'dead100h'].map((name) => [name, at(1.2, where, name)]),
    );
    const { headRate } = surfaceSpread({ fuelModel: 9, moisture, gradient: [0, 0.3] });
    expectWithin(law.on(grid)(19, 1.2 * hour)(0, 1), headRate / Math.hypot(1, 0.3), 1e-9);
  });

  test('it is saved, and goes on from a checkpoint as if it had not stopped', { tags: 'slow' }, async () => {
    const law = await lawOf();
    const whole = await levelSetFront(law, { grid, ignition, until: 4 * hour });
    const half = await levelSetFront(lawFromJSON(JSON.stringify(law)), { grid, ignition, until: 2.1 * hour });
    const resume = await readCheckpoint(await encodeCheckpoint(half), { kind: 'front' });
    const rest = await levelSetFront(resume.law, { resume, until: 4 * hour });
    expect(rest.arrivalTime.data).toEqual(whole.arrivalTime.data);
  });

  test('tables for another run are refused', async () => {
    const law = await lawOf();
    await expectRejection(
      levelSetFront(law, { grid, ignition, until: 7 * hour }),
      'invalid-value',
      /covers the time from 0 to 21600/,
    );
    expect(() => law.set({ terrain: 2000 }).on(grid)).toThrow(/covers the (slopeY|elevation)/);
  });

  test('a map of conditionFuel after rain needs no capping', async () => {
    const hours = weather((row) => ({ global: 0, rainMm: row > 90 ? 3 : 0 }));
    const { moisture } = await conditionFuel({ weather: { ...place, utcOffsetHours: 0, hours } });
    const wet = createField(grid, moisture.data[0]);
    expect(moisture.data[0]).toBeGreaterThan(2);
    expect(rothermelLaw({ fuelModel: 1, moisture: { dead1h: wet } }).on(grid)(0, 0)).toBe(null);
    expect(rothermelLaw({ fuelModel: 1, moisture: { dead1h: 2 } }).warnings[0].message).toMatch(
      /If you meant 2%/,
    );
  });
});
