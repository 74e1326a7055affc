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
const grass = {
  surfaceToVolume: 10_000,
  depth: 0.3,
  packingRatio: 0.002,
  particleDensity: 512,
  moisture: 0.06,
  width: 80,
};
const shrubs = {
  surfaceToVolume: 5000,
  depth: 1,
  packingRatio: 0.002,
  particleDensity: 512,
  moisture: 0.12,
  liveLoad: 1,
  liveMoisture: 0.9,
  width: 50,
};
const speedOf = (model) => travellingWave(model)?.speed ?? 0;

test.each([
  [shavings, 2.5, 0],
  [needles, 0, 0],
  [needles, 0, 0.3],
  [sticks, 1, -0.2],
  [shavings, -1, 0],
  [{ ...needles, width: 0.2 }, 0, 0],
  [{ ...needles, width: 30 }, 1, 0.1],
  [{ ...grass, windHeight: 10 }, 6, 0],
  [{ ...shrubs, liveLoad: 0.2, moisture: 0.04, liveSurfaceToVolume: 8000 }, 3, 0],
])('the wave in %j, a wind of %d and a slope of %d has the speed of the closed form', (bed, wind, slope) => {
  const model = fuelBed({ ...bed, wind, terrain: formula`${slope} * x` });
  expectWithin(speedOf(model), exactSpeed(model.parameters, slope), 0.01);
});

function expectRising(speeds) {
  speeds.slice(1).forEach((speed, index) => expect(speed).toBeGreaterThan(speeds[index]));
}

test('speed rises with wind and slope, and falls with moisture until the fire goes out in any wind', () => {
  const model = fuelBed(needles);
  expectRising([0, ...[-2, -0.3, 0, 0.3, 2, 10].map((wind) => speedOf(model.set({ wind })))]);
  expectRising([-0.3, 0, 0.3, 0.6].map((slope) => speedOf(model.set({ terrain: formula`${slope} * x` }))));
  for (const wind of [0, 3]) {
    const speeds = [0.4, 0.28, 0.15, 0].map((moisture) => speedOf(model.set({ wind, moisture })));
    expect(speeds[0]).toBe(0);
    expectRising(speeds);
  }
});

test('at the width of a laboratory bed, none of the later constants acts on level ground', () => {
  const model = fuelBed({ ...needles, wind: 2 });
  const others = { slopeWind: 3, narrowWidth: 2, lifetimeGain: 5, indraft: 4, liveWaterLimit: 0.1 };
  expect(speedOf(model.set(others))).toBe(speedOf(model));
});

test('in a wind, a wider fire is faster, up to a limit', () => {
  const model = fuelBed({ ...grass, wind: 4 });
  const speeds = [0.3, 1, 10, 100, 1e4, 1e6].map((width) => speedOf(model.set({ width })));
  expectRising(speeds);
  expectWithin(speeds[5], speeds[4], 0.005);
});

test('live fuel that is as dry as the dead burns as dead fuel does', () => {
  const asLive = fuelBed({ ...shrubs, liveLoad: 1.024, liveMoisture: shrubs.moisture, wind: 3 });
  expectWithin(speedOf(asLive), speedOf(asLive.set({ liveLoad: 0, packingRatio: 0.004 })), 1e-7);
});

test.each([0, 4])('in a wind of %d, live water slows a fire, and only dead water puts it out', (wind) => {
  const model = fuelBed({ ...shrubs, packingRatio: 0, wind });
  expectRising([0, ...[4, 1.5, 0.7].map((liveMoisture) => speedOf(model.set({ liveMoisture })))]);
  expect(speedOf(fuelBed({ ...shrubs, moisture: 0.4, wind }))).toBe(0);
});

test('it warns by the range of the fires of a like width', () => {
  const model = modelFromJSON(JSON.stringify(fuelBed({ ...shrubs, wind: 6 })));
  const uphill = formula`0.3 * x`;
  const litter = { ...needles, surfaceToVolume: 2000, width: 0.15 };
  for (const bed of [grass, litter, { ...needles, terrain: uphill }])
    expect(fuelBed(bed).warnings).toEqual([]);
  for (const values of [{}, { wind: 9, windHeight: 10 }, { terrain: formula`0.03 * x` }])
    expect(model.set(values).warnings).toEqual([]);
  for (const [values, message] of [
    [{ width: 1 }, /depth is 1 m.*give a fire in the field its width/],
    [{ width: 500 }, /^width is 500 m/],
    [{ wind: 10, windHeight: 10 }, /^wind is 10 m\/s.*from 0 to 9.41/],
    [{ terrain: uphill }, /^terrain has a slope of 0.3.*calm air/],
    [{ packingRatio: 0.04 }, /^packingRatio is 0.04/],
    [{ liveMoisture: 0.3 }, /^liveMoisture is 0.3/],
  ])
    expect(model.set(values).warnings[0].message).toMatch(message);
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
  [{ packingRatio: 0 }, /packingRatio/],
  [{ width: 0 }, /width/],
  [{ liveLoad: 1 }, /liveMoisture.*missing/],
  [{ liveLoad: 1, liveMoisture: 90 }, /liveMoisture.*per cent/],
  [{ windHeight: '20ft' }, /windHeight/],
  [{ flameShare: 2 }, /flameShare/],
])('refuses %j', (values, message) => {
  expectRefusal(() => fuelBed({ ...needles, ...values }), 'invalid-value', message);
});
