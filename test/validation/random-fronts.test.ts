import { expect, test } from 'vitest';
import { RunError } from 'wildfire-pde';
import { agrees, randomFront, timedFront } from '../numerics/accuracy/support.js';
import { trialCount } from './support.js';

const count = trialCount({ sample: 50, full: 500 });

test(`of ${count} random fronts, 95% state their error, and none that is far off is silent`, () => {
  const trials = [];
  for (let seed = 1000; trials.length < count; seed++) {
    const { model, wave, options } = randomFront(seed);
    try {
      const { run, speed } = timedFront(model, wave, options);
      const error = speed / wave.speed - 1;
      const stated = run.accuracy?.speedError;
      // The fuel that a wave leaves behind may burn back to the west edge, which is no doubt about its speed.
      const warned = run.warnings.some(({ code }) => code !== 'reached-edge');
      trials.push({ seed, error, stated, warned });
    } catch (error) {
      // A fixed step may be too long to take at all, which the run then says.
      if (!(error instanceof RunError && options.timeStep)) throw error;
    }
  }
  const misses = trials.filter(({ stated, error }) => !agrees(stated, error));
  const large = trials.filter(({ error }) => Math.abs(error) > 0.1);
  const alarms = trials.filter(({ error, warned }) => Math.abs(error) < 0.02 && warned);
  console.log(
    `${count - misses.length} agree, ${large.length} are over 10% off, and ${alarms.length} warn needlessly.`,
  );
  expect(misses.length).toBeLessThanOrEqual((5 * count) / 100);
  expect(large.length).toBeGreaterThan((6 * count) / 100);
  expect(trials.filter(({ error, warned }) => Math.abs(error) > 0.05 && !warned)).toEqual([]);
  expect(alarms).toEqual([]);
});
