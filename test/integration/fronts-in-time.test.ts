import { describe, test } from 'vitest';
import { symbols } from 'wildfire-pde';
import { exponentialLaw, lagrangianFront, levelSetFront } from 'wildfire-pde/fronts';
import { plain, rectangle, valueAt } from '../numerics/fronts/support.js';
import { expectWithin } from '../support.js';

/** A pond beside the ignition makes the ground patchy, and lies behind the front that is timed. */
const withPond = (law) => ({
  ...law,
  on(grid) {
    const local = law.on(grid);
    return (cell, time) => (cell === 0 ? null : local(cell, time));
  },
});

describe.each([
  ['the level set', levelSetFront, (law) => law, 2e-3],
  ['the method of least time', levelSetFront, withPond, 4e-3],
  ['the curve', lagrangianFront, (law) => law, 0.015],
])('%s follows a rate that is', (_, solve, change, within) => {
  const options = { grid: plain(-20, 200, 200, 10), ignition: rectangle(-99, -195, 0, 195), until: 2500 };
  const gust = (time) => (time > 700 && time < 720 ? 3.05 : 0.05);

  // Each has covered 150 m at the time given.
  test.each([
    ['a series with a gust of 2 s', { times: [700, 701, 702], values: [0.05, 60.05, 0.05] }, 1800],
    ['a function with a gust', { atTime: gust }, 1800],
    ['a function whose time has a default', (x, y, time = 0) => gust(time), 1800],
    ['a formula', symbols.time.times(1e-4), Math.sqrt(3e6)],
    ['a fast wave', { atTime: (time) => 0.1 + 0.05 * Math.sin((time * Math.PI) / 50) }, 1500],
    ['0 at first', { atTime: (time) => (time < 1000 ? 0 : 0.2) }, 1750],
  ])('%s', async (_, rate, time) => {
    const run = await solve(change(exponentialLaw({ rate })), { ...options, until: 1.05 * time });
    expectWithin(valueAt(run, 150, 0), time, within);
  });
});
