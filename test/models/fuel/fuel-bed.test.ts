import { expect, test } from 'vitest';
import { createField, createGrid, formula, fuelBed, modelFromJSON, travellingWave } from 'wildfire-pde';
import { expectRefusal, expectWithin, warningCodes } from '../../support.js';
import { exactSpeed } from './exact-bed.js';

const shavings = {
  surfaceToVolume: 7000,
  depth: 0.15,
  packingRatio: 0.006,
  particleDensity: 400,
  moisture: 0.06,
};
const needles = {
  surfaceToVolume: 5700,
  depth: 0.05,
  packingRatio: 0.04,
  particleDensity: 510,
  moisture: 0.1,
};
const sticks = {
  surfaceToVolume: 650,
  depth: 0.15,
  packingRatio: 0.02,
  particleDensity: 440,
  moisture: 0.06,
};
const speedOf = (model) => travellingWave(model)?.speed ?? 0;

test.each([
  [shavings, 2.5, 0],
  [needles, 0, 0],
  [needles, 0, 0.3],
  [sticks, 1, -0.2],
  [shavings, -1, 0],
])('the wave in %j, a wind of %d and a slope of %d has the speed of the closed form', (bed, wind, slope) => {
  const model = fuelBed({ ...bed, wind, terrain: formula`${slope} * x` });
  expectWithin(speedOf(model), exactSpeed(model.parameters, slope), 0.01);
});

test('speed rises with wind and slope, and falls with moisture until the fire goes out in any wind', () => {
  const model = fuelBed(needles);
  const expectRising = (speeds) =>
    speeds.slice(1).forEach((speed, index) => expect(speed).toBeGreaterThan(speeds[index]));
  expectRising([0, ...[-2, -0.3, 0, 0.3, 2, 10].map((wind) => speedOf(model.set({ wind })))]);
  expectRising([-0.3, 0, 0.3, 0.6].map((slope) => speedOf(model.set({ terrain: formula`${slope} * x` }))));
  for (const wind of [0, 3]) {
    const speeds = [0.4, 0.28, 0.15, 0].map((moisture) => speedOf(model.set({ wind, moisture })));
    expect(speeds[0]).toBe(0);
    expectRising(speeds);
  }
});

test('it warns outside the range of the burns, also after set and a trip through JSON', () => {
  const model = fuelBed({ ...needles, wind: [2, 1] });
  expect([shavings, needles, sticks].flatMap((bed) => fuelBed(bed).warnings)).toEqual([]);
  expect(model.warnings).toEqual([]);
  const saved = modelFromJSON(JSON.stringify(model));
  const grid = createGrid({ size: [4], cells: [4] });
  for (const [values, message] of [
    [{ wind: [3, 3] }, /wind is 4.243 m\/s.*from 0 to 3.2/],
    [{ wind: { times: [0, 9], values: [1, -5] } }, /wind is 5 /],
    [{ moisture: 3 }, /^moisture is 3 .*not per cent/],
    [{ surfaceToVolume: 1750 }, /surfaceToVolume is 1750 .*per foot/],
    [{ depth: createField(grid, (x) => x / 5) }, /depth is 0.7 m/],
    [{ terrain: (x) => x / 5 }, /terrain varies/],
  ]) {
    expect(warningCodes(saved.set(values))).toEqual(['outside-range']);
    expect(saved.set(values).warnings[0].message).toMatch(message);
  }
});

test.each([
  [{ moisture: 7 }, /moisture.*per cent/],
  [{ surfaceToVolume: 57 }, /surfaceToVolume.*per cm/],
  [{ depth: 15 }, /depth.*cm/],
  [{ depth: 0 }, /depth/],
  [{ packingRatio: 3 }, /packingRatio.*per cent/],
  [{ particleDensity: 32 }, /particleDensity.*lb/],
  [{ particleDensity: undefined }, /particleDensity.*missing/],
  [{ moisture: '0.1' }, /moisture/],
  [{ flameShare: 2 }, /flameShare/],
])('refuses %j', (values, message) => {
  expectRefusal(() => fuelBed({ ...needles, ...values }), 'invalid-value', message);
});
