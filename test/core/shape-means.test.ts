import fc from 'fast-check';
import { expect, test } from 'vitest';
import { box, createGrid, disc } from 'wildfire-pde';
import { GroundQuantity } from '../../src/numerics/space/regrid.js';

const grid = createGrid({ size: [12, 10], cells: [8, 5] });
const integral = (value) =>
  new GroundQuantity('value', value, grid).meansOn(grid, 1).reduce((total, mean) => total + 3 * mean, 0);
const between = (min, max) => fc.double({ min, max, noNaN: true });

test('the shares of a disc add up to its area, however small it is', () => {
  const property = fc.property(between(4, 8), between(4, 6), between(0.01, 4), (x, y, radius) => {
    const area = integral(disc({ center: [x, y], radius, inside: 1, outside: 0 }));
    expect(area).toBeCloseTo(Math.PI * radius ** 2, 7);
  });
  fc.assert(property, { seed: 5, numRuns: 50 });
});

test('boxes that overlap within one cell have their exact shares', () => {
  const under = box({ from: [1.6, 2.1], to: [2.4, 3.1], inside: 1, outside: 0 });
  const over = box({ from: [2, 2.6], to: [2.9, 3.9], inside: 5, outside: under });
  expect(integral(over)).toBeCloseTo(5 * 0.9 * 1.3 + (0.8 - 0.4 * 0.5), 12);
});

test('a ring that is far thinner than a cell keeps its area', () => {
  const outer = disc({ center: [6, 5], radius: 3, inside: 1, outside: 0 });
  const ring = disc({ center: [6, 5], radius: 2.8, inside: 0, outside: outer });
  expect(integral(ring) / (Math.PI * (9 - 2.8 ** 2))).toBeCloseTo(1, 2);
});
