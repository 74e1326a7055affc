import { expect, test } from 'vitest';
import { createField, disc, reisch2024 } from 'wildfire-pde';
import { exponentialLaw, fuelBedLaw, lawFromJSON, modelLaw, rothermelLaw } from 'wildfire-pde/fronts';
import { grass, plain } from '../../numerics/fronts/support.js';
import { expectRefusal } from '../../support.js';

const grid = plain(-1, 1, 1);
const speeds = (law) => [0, 4, 8].map((cell) => law.on(grid)(cell, 30)?.(0.6, 0.8));
const gusts = {
  times: [0, 60],
  values: [
    [0, 0],
    [2, 1],
  ],
};
const terrain = createField(grid, (x, y) => 0.2 * x + 0.1 * y);
terrain.set(0, 0, NaN);

test.each([
  ['rothermelLaw', () => rothermelLaw({ ...grass, terrain, wind: gusts, windHeight: '20ft' })],
  [
    'exponentialLaw',
    () => exponentialLaw({ rate: disc({ center: [0, 0], radius: 1, inside: 2, outside: 1 }), wind: gusts }),
  ],
  ['fuelBedLaw', () => fuelBedLaw({ ...grass, terrain, gustiness: 0, width: 50 })],
  ['modelLaw', () => modelLaw(reisch2024({ cooling: 3900 }), { biomass: 0.9 })],
])('%s is rebuilt from its JSON', (_, create) => {
  const law = create();
  const text = JSON.stringify(law);
  expect(speeds(lawFromJSON(text))).toEqual(speeds(law));
  expect(JSON.stringify(lawFromJSON(text))).toBe(text);
});

test('a parameter is set by its name, and the first law stays as it was', () => {
  const law = rothermelLaw(grass);
  const wanted = rothermelLaw({ ...grass, moisture: { dead1h: 0.08 }, wind: [2, 1] });
  expect(speeds(law.set({ dead1h: 0.08, 'wind.y': 1 }))).toEqual(speeds(wanted));
  expect(speeds(law)).toEqual(speeds(rothermelLaw(grass)));
  expectRefusal(() => law.set({ dead1: 0.1 }), 'unknown-parameter', /Did you mean 'dead1h'/);
  expectRefusal(() => law.set({ dead1h: 6 }), 'invalid-value', /a fraction/);
});

test('code is not saved, and foreign data is not read', () => {
  const saved = rothermelLaw(grass).toJSON();
  expectRefusal(
    () => exponentialLaw({ rate: (x) => x }).toJSON(),
    'not-serialisable',
    /rate is a JavaScript/,
  );
  expectRefusal(() => lawFromJSON({ ...saved, version: 2 }), 'invalid-file', /Update/);
  expectRefusal(() => lawFromJSON({ ...saved, law: 'constructor' }), 'invalid-file', /not a law/);
  expectRefusal(() => lawFromJSON(reisch2024().toJSON()), 'invalid-file', /law.toJSON/);
});
