import { expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { levelSetFront } from 'wildfire-pde/fronts';
import { createRandom } from '../../../src/core/random.js';
import { confine } from '../../../src/numerics/fronts/confined-ignition.js';

const grid = createGrid({ size: [120, 120], cells: [12, 12] });
/** Below 0 on one side of a diagonal road, and above on the other. */
const side = (cell) => (cell % 12) - Math.floor(cell / 12);
const burns = (cell) => side(cell) !== 0;
const law = { steady: true, on: () => (cell) => (burns(cell) ? () => 1 : null) };
const point = (center, radius) => ({ patches: [{ center, radius }], corners: [center] });

test('a point near a diagonal road burns one side only, and its own if it has one', async () => {
  const random = createRandom(3);
  for (let trial = 0; trial < 30; trial++) {
    const center = [45 + 30 * random(), 45 + 30 * random()];
    const { patches, change } = confine(point(center, 5 + 30 * random()), grid, burns);
    const { arrivalTime } = await levelSetFront(law, { grid, ignition: patches, until: 40 });
    const sides = new Set(
      [...arrivalTime.data.keys()]
        .filter((cell) => arrivalTime.data[cell] < Infinity)
        .map((cell) => Math.sign(side(cell))),
    );
    const own = Math.sign(Math.floor(center[0] / 10) - Math.floor(center[1] / 10));
    expect([sides.size, own === 0 ? change === 'moved' : sides.has(own)]).toEqual([1, true]);
  }
});

test('one in the open stays as it is, and one in a lake is lost', () => {
  const open = point([95, 25], 10);
  expect(confine(open, grid, burns)).toEqual({ patches: open.patches });
  expect(confine(open, grid, () => false)).toEqual({ patches: [], change: 'lost' });
});
