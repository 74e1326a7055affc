import { expect, test } from 'vitest';
import { circlingPeak, effectivity } from '../numerics/adaptive/support.js';
import { expectWithin } from '../support.js';
import { cases } from './support.js';

// The references are those of an independent solver of the same problem.
test.each(
  cases({
    sample: [
      [64, true, { value: 0.037, flux: 0.279, spaceError: 0.302, timeError: 0.183 }],
      [64, false, { value: 0.0368, flux: 0.276 }],
    ],
    others: [[128, true, { value: 0.0187, flux: 0.141, spaceError: 0.109, timeError: 0.069 }]],
  }),
)('the circling peak on %i² cells (lumped: %s)', async (cells, lumped, expected) => {
  const result = await circlingPeak({ cells, lumped, mesh: 'fixed', timeStep: 2.56 / cells });
  for (const [name, value] of Object.entries(expected)) expectWithin(result.largest(name), value, 0.02);
});

test('the estimate for u bounds the error and follows it, and both fall with the tolerance', async () => {
  const ratios = [];
  const errors = cases({
    sample: [
      { tolerance: 1, error: 0.05 },
      { tolerance: 0.5, error: 0.036 },
    ],
    others: [{ tolerance: 0.25, error: 0.021 }],
  });
  for (const { tolerance, error } of errors) {
    const result = await circlingPeak({ tolerance });
    expect(result.warnings).toEqual([]);
    expect(result.largest('estimate')).toBeLessThanOrEqual(0.8 * tolerance);
    expect(result.steps.filter(({ value, estimate }) => value > estimate)).toEqual([]);
    expectWithin(result.largest('value'), error, 0.05);
    const { ratio, correlation } = effectivity(result, 'value');
    expect(correlation).toBeGreaterThanOrEqual(0.75);
    ratios.push(ratio);
  }
  expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(2);
});

test('with the estimate for the flux, its error falls with the tolerance', async () => {
  const errors = [];
  for (const tolerance of [8, 4, 2])
    errors.push((await circlingPeak({ tolerance, estimator: 'flux' })).largest('flux'));
  expect(errors[1]).toBeLessThan(0.85 * errors[0]);
  expect(errors[2]).toBeLessThan(0.85 * errors[1]);
});
