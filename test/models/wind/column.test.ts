import { test } from 'vitest';
import { AirColumn } from '../../../src/models/wind/column.js';
import { expectWithin } from '../../support.js';

test.each([
  [0, [-0.45495, -0.0379166, 0.266667, 0.0229167]],
  [0.2, [-0.27295, -0.030026, 0.09, 0.009954]],
])('m, k, a and r over ground at %s km', (ground, expected) => {
  const column = new AirColumn(ground, 0.5, 0.9);
  const z = ground + 0.01;
  [column.pressureWind(z), column.thermalWind(z), column.pressureFlux(), column.thermalFlux()].forEach(
    (value, index) => expectWithin(value, expected[index], 3e-6),
  );
});
