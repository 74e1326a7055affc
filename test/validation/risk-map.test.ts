import { expect, test } from 'vitest';
import { box, burger2020, createGrid, fullGrid, riskMap } from 'wildfire-pde';
import { expectWithin, warningCodes } from '../support.js';
import { isFull } from './support.js';

test('the flat risk map of Bürger et al. (2020) is uniform, at 6.45', async () => {
  const corners = isFull ? [59, 69, 79, 89, 99] : [59, 99];
  const map = await riskMap(burger2020({ epsilon: 0.02, wind: [2.5, 2.5] }), {
    grid: createGrid({ size: [200, 200], cells: [200, 200], boundary: 'insulated' }),
    initial: { biomass: 0.6 },
    ignitions: fullGrid({ x: corners, y: corners }).map(({ x, y }) =>
      box({ from: [x, y], to: [x + 13, y + 13], inside: 21, outside: 0 }),
    ),
    burntFraction: 0.05,
    until: 20,
    ignition: 'pointwise',
  });
  expect(map.times).toHaveLength(corners.length ** 2);
  for (const time of map.times) expectWithin(time, map.times[0], 1e-9);
  expectWithin(map.times[0], 6.45, 0.02);
  expect(warningCodes(map)).toEqual(['coarse-grid']);
});
