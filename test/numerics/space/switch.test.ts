import { expect, test } from 'vitest';
import { createGrid, disc, frontSpeed, reisch2024 } from 'wildfire-pde';
import { expectWithin, lineFire, run } from '../../support.js';

const exactSpeed = 0.16759464;

test.each([
  ['pointwise', 2000, 0.1562, 0.005],
  ['subcell', 2000, exactSpeed, 0.01],
  ['subcell', 4000, exactSpeed, 0.002],
])('the %s switch on %i cells gives %f m/s', (ignition, cells, speed, tolerance) => {
  expectWithin(frontSpeed(run(reisch2024(), { ...lineFire(cells), ignition })).speed, speed, tolerance);
});

test('a windless fire is round', () => {
  // A quarter of the fire, mirrored by insulated edges.
  const { arrivalTime } = run(reisch2024(), {
    grid: createGrid({ size: [40, 40], cells: [160, 160], boundary: 'insulated' }),
    initial: { temperature: disc({ center: [0, 0], radius: 5, inside: 600, outside: 300 }) },
    until: 180,
  });
  const burntCells = (row) =>
    [...Array(160).keys()].filter((i) => arrivalTime.get(i, row(i)) < Infinity).length;
  expect(burntCells(() => 0)).toBeGreaterThan(120);
  expectWithin(
    Math.SQRT2 * burntCells((i) => i),
    burntCells(() => 0),
    0.02,
  );
});

test('a fire runs faster uphill than downhill', () => {
  const { arrivalTime } = run(reisch2024({ terrain: (x) => 0.05 * x }), lineFire(2000, 300));
  expect(arrivalTime.get(1200)).toBeLessThan(0.7 * arrivalTime.get(799));
  expect(arrivalTime.get(799)).toBeLessThan(Infinity);
});
