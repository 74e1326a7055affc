import { describe, expect, test } from 'vitest';
import { exponentialLaw, lagrangianFront, levelSetFront } from 'wildfire-pde/fronts';
import { expectRejection, expectWithin } from '../../support.js';
import { circle, plain, rectangle, valueAt } from './support.js';

const calm = exponentialLaw({ rate: 1 });
const withPond = exponentialLaw({ rate: (x, y) => (x === -14 && y === 0 ? 0 : 1) });
const grid = plain(-20, 40, 20);
const square = (size) => rectangle(-size, -size, size, size).polygon;

describe.each([
  ['the level set', levelSetFront, calm],
  ['the method of least time', levelSetFront, withPond],
  ['the curve', lagrangianFront, calm],
])('%s', (_, solve, law) => {
  const expectArrival = (run, x, y, time) => expect(Math.abs(valueAt(run, x, y) - time)).toBeLessThan(0.15);

  test('burns into the holes of a perimeter, and out from an island in one', async () => {
    const ignition = [{ polygon: square(12.2), holes: [square(10.2)] }, circle(2.5), circle(3, 30, 0)];
    const run = await solve(law, { grid, ignition, until: 4 });
    for (const [x, time] of [
      [0, 0],
      [4, 1.5],
      [8, 2.2],
      [11, 0],
      [15, 2.8],
      [25, 2],
    ])
      expectArrival(run, x, 0, time);
    expect(valueAt(run, 6, 5)).toBe(Infinity);
  });

  test('lights each patch at its time, even the first, and leaves burnt ground as it was', async () => {
    const ignition = [
      { ...circle(3, 28, 0), time: 7.3 },
      { ...circle(3, -9, 0), time: 2 },
      { ...circle(3, -9, 1), time: 9 },
    ];
    const run = await solve(law, { grid, ignition, until: 12 });
    for (const [x, time] of [
      [-9, 2],
      [-1, 7],
      [28, 7.3],
      [21, 11.3],
    ])
      expectArrival(run, x, 0, time);
  });

  test('takes a perimeter of thousands of corners with a small twist in it', async () => {
    const polygon = Array.from({ length: 4000 }, (_, corner) => {
      const angle = (Math.PI * (corner === 7 ? 9.5 : corner)) / 2000;
      return [Math.cos(angle), Math.sin(angle)].map((part) => part * (corner === 7 ? 12.1 : 12));
    });
    expectArrival(await solve(law, { grid, ignition: { polygon }, until: 3.5 }), 0, 15, 3);
  });
});

test('a fire that is smaller than a cell spreads from where it is', async () => {
  const run = await levelSetFront(calm, { grid, ignition: circle(0.01, 0.3, 0.4), until: 15 });
  expectWithin(valueAt(run, 10, 7), Math.hypot(9.7, 6.6) - 0.01, 2e-3);
});

test.each([
  [{ polygon: square(5), holes: [rectangle(6, 6, 8, 8).polygon] }, /holes\[0\] must be within the polygon/],
  [{ polygon: square(5), holes: [square(1), rectangle(3, 3, 8, 8).polygon] }, /holes\[1\] must be within/],
  [{ polygon: square(5), holes: square(1) }, /holes\[0\]\[0\] must be an array/],
  [{ ...circle(3), time: -1 }, /time \(in s\)/],
  [[circle(3), { ...circle(3, -113, 43), time: 99 }], /outside the grid/],
])('refuses the ignition %j', (ignition, message) =>
  expectRejection(levelSetFront(calm, { grid, ignition, until: 1 }), 'invalid-value', message),
);
