import { expect, test } from 'vitest';
import { bearingOfWind, windFromBearing } from 'wildfire-pde/wind';
import { distance, expectRefusal } from '../../support.js';

const root = Math.sqrt(3);

test.each([
  [0, [0, -2]],
  [30, [-1, -root]],
  [90, [-2, 0]],
  [120, [-root, 1]],
  [180, [0, 2]],
  [210, [1, root]],
  [270, [2, 0]],
  [300, [root, -1]],
])('a wind from %s° moves air along %j', (fromDegrees, vector) => {
  expect(distance(windFromBearing({ speed: 2, fromDegrees }), vector)).toBeLessThan(1e-14);
  expect(bearingOfWind(vector).fromDegrees).toBeCloseTo(fromDegrees, 12);
  expect(bearingOfWind(vector).speed).toBeCloseTo(2, 14);
});

test('cardinal points are exact, and fill values are refused', () => {
  expect(windFromBearing({ speed: 5, fromDegrees: 270 })).toEqual([5, 0]);
  expect(windFromBearing({ speed: 5, fromDegrees: 360 })).toEqual([0, -5]);
  expectRefusal(() => windFromBearing({ speed: 5, fromDegrees: 999 }), 'invalid-value', /from 0 to 360/);
});
