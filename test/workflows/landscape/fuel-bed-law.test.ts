import { expect, test } from 'vitest';
import { createField, createGrid, fuelBed, symbols, travellingWave } from 'wildfire-pde';
import { fireBehaviour, fuelBedLaw, levelSetFront } from 'wildfire-pde/fronts';
import { expectRefusal, expectWithin, warningCodes } from '../../support.js';

const grid = createGrid({ size: [600, 600], cells: [30, 30] });
const slow = { tags: 'slow' };
const moisture = { dead1h: 0.06, dead10h: 0.09, dead100h: 0.12, herbaceous: 0.6, woody: 0.9 };
const steady = { moisture, wind: [4, 0], windHeight: '20ft', gustiness: 0 };
const field = { particleDensity: 512.6, width: 100, wind: 4, windHeight: 6.096 };
const tonPerAcre = 0.22417;
const foot = 0.3048;
const headOf = (options, cell = 0) => fuelBedLaw(options).on(grid)(cell, 0)(1, 0);
const speedOf = (bed) => travellingWave(fuelBed({ ...field, ...bed })).speed;

/** Scott and Burgan's GR2: 0.1 t/ac of dead fuel at 2000/ft, and 1 t/ac of herbs at 1800/ft, 1 ft deep. */
function grass(herbaceous) {
  const cured = (1.2 - herbaceous) / 0.9;
  return {
    depth: foot,
    packingRatio: ((0.1 + cured) * tonPerAcre) / foot / 512.6,
    surfaceToVolume: (0.1 * 2000 ** 2 + cured * 1800 ** 2) / (0.1 * 2000 + cured * 1800) / foot,
    moisture: 0.06,
    liveLoad: (1 - cured) * tonPerAcre,
    liveSurfaceToVolume: 1800 / foot,
    liveMoisture: herbaceous,
  };
}

test('grass that has partly cured is a bed of dead and live fuel', () => {
  expectWithin(headOf({ ...steady, fuelModel: 'GR2' }), speedOf(grass(0.6)), 0.003);
});

test('it follows a map of curing', slow, () => {
  const herbaceous = (x) => 0.4 + x / 1000;
  const options = { ...steady, fuelModel: 'GR2', moisture: { ...moisture, herbaceous } };
  for (const cell of [3, 17])
    expectWithin(headOf(options, cell), speedOf(grass(herbaceous(20 * cell + 10))), 0.005);
});

test(
  'thick sticks pack the bed and count by their surface, but give no heat to the front',
  slow,
  async () => {
    // TL3: 0.5, 2.2 and 2.8 t/ac at 2000, 109 and 30/ft, 0.3 ft deep.
    const surfaces = [0.5 * 2000, 2.2 * 109, 2.8 * 30];
    const mean = (values) =>
      values.reduce((sum, value, index) => sum + value * surfaces[index], 0) /
      surfaces.reduce((a, b) => a + b);
    const wave = travellingWave(
      fuelBed({
        ...field,
        depth: 0.3 * foot,
        packingRatio: (5.5 * tonPerAcre) / (0.3 * foot) / 512.6,
        surfaceToVolume: mean([2000, 109, 30]) / foot,
        moisture: mean([0.06, 0.09, 0.12]),
      }),
    );
    const law = fuelBedLaw({ ...steady, fuelModel: 'TL3' });
    const run = await levelSetFront(law, { grid, ignition: { center: [200, 310], radius: 40 }, until: 1000 });
    const maps = fireBehaviour(law, run, { direction: 'head' });
    expectWithin(maps.spreadRate.get(14, 15), wave.speed, 0.003);
    expectWithin(maps.peakTemperature.get(14, 15), wave.peakTemperature, 0.003);
    const burnt = 0.5 * tonPerAcre * (1 - wave.terminalBiomass);
    expectWithin(maps.intensity.get(14, 15), 15e6 * burnt * wave.speed, 0.005);
  },
);

test('its speed lies along the ground', slow, () => {
  const terrain = symbols.x.times(0.4);
  const onMap = speedOf({ ...grass(0.6), terrain }) / Math.hypot(1, 0.4);
  expectWithin(headOf({ ...steady, fuelModel: 'GR2', terrain }), onMap, 0.003);
});

test('a canopy shelters it as it does a wind at midflame', slow, () => {
  // Albini and Baughman's factors: under trees of 20 m with 60% cover, and over an open bed 1 ft deep.
  const height = 20 / foot;
  const sheltered =
    0.555 / Math.sqrt(((0.6 * Math.PI) / 12) * height) / Math.log((20 + 0.36 * height) / (0.13 * height));
  const wind = (4 * sheltered) / 0.3621;
  const head = headOf({ ...steady, fuelModel: 'GR2', canopy: { cover: 0.6, height: 20 } });
  expectWithin(head, speedOf({ ...grass(0.6), wind }), 0.005);
});

test('it burns patchy hills from a point, and says only where its fit was not tested', slow, async () => {
  const fuelModel = createField(
    grid,
    (x, y) => [102, 122, 183, 98][Math.floor(x / 60 + 2 * Math.floor(y / 40)) % 4],
  );
  const law = fuelBedLaw({ fuelModel, moisture, wind: [0.3, 0], terrain: (x, y) => 0.4 * y });
  const run = await levelSetFront(law, { grid, ignition: { center: [265, 105], radius: 1 }, until: 1500 });
  expect(run.burntArea).toBeGreaterThan(5000);
  expect(warningCodes(run)).toEqual(['outside-range']);
});

test('a soaked fuel does not burn, and nodata never does', slow, () => {
  const dead1h = createField(grid, 1.5);
  dead1h.set(0, 0, NaN);
  const spread = fuelBedLaw({ fuelModel: 1, moisture: { dead1h }, wind: [1, 0] }).on(grid);
  expect([spread(0, 0), spread(1, 0)(1, 0)]).toEqual([null, 0]);
});

test('it refuses what is not its own', () => {
  const options = { fuelModel: 1, moisture };
  expectRefusal(() => fuelBedLaw({ ...options, windLimit: true }), 'invalid-value', /Rothermel's model/);
  expectRefusal(() => fuelBedLaw({ ...options, width: 0 }), 'invalid-value', /width/);
  expectRefusal(() => fuelBedLaw({ ...options, gustines: 0 }), 'unknown-option', /'gustiness'/);
});
