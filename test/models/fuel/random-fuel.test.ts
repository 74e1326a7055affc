import { expect, test } from 'vitest';
import { createGrid, randomFuel } from 'wildfire-pde';
import { total } from '../../support.js';

const grid = createGrid({ size: [200, 100], cells: [200, 100] });

test('a fuel map depends on its seed alone', () => {
  expect(randomFuel(grid, { seed: 7 }).data).toEqual(randomFuel(grid, { seed: 7 }).data);
  expect(randomFuel(grid, { seed: 8 }).data).not.toEqual(randomFuel(grid, { seed: 7 }).data);
});

test('it fills the range asked for evenly', () => {
  const { data } = randomFuel(grid, { minimum: 0.4, maximum: 0.8, scales: [2, 5] });
  expect(data.every((value) => value >= 0.4 && value <= 0.8)).toBe(true);
  expect(total(data) / data.length).toBeCloseTo(0.6, 1.8);
});
