import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  frontSpeed,
  gridConvergence,
  reisch2024,
  requiredResolution,
  travellingWave,
} from 'wildfire-pde';
import { timedFront } from '../../numerics/accuracy/support.js';
import { expectRejection, warningCodes } from '../../support.js';

const steep = reisch2024({ activationTemperature: 5000, preExponential: 10, ignitionTemperature: 550 });

test.each([
  ['steep chemistry', steep, { tolerance: 0.02 }, 30],
  ['an upwind scheme', reisch2024({ wind: 0.3 }), { tolerance: 0.05, scheme: 'upwind' }, 100],
])('the advice for %s meets its tolerance, and is not twice too fine', async (_, model, options, length) => {
  const { tolerance, ...solver } = options;
  const { spacing, timeStep } = await requiredResolution(model, { ...options, direction: [1] });
  const wave = travellingWave(model);
  const error = (more) => {
    const { speed } = timedFront(model, wave, { length, until: 1000, accuracy: false, ...solver, ...more });
    return Math.abs(speed / wave.speed - 1);
  };
  expect(error({ spacing })).toBeLessThan(tolerance);
  expect(error({ spacing, timeStep })).toBeLessThan(tolerance);
  expect(error({ spacing: 2 * spacing })).toBeGreaterThan(tolerance);
});

test.each([
  [reisch2024(), { tolerance: 5 }, 'invalid-value', /0.01 is 1%/],
  [reisch2024({ cooling: 1e6 }), { tolerance: 0.01 }, 'not-applicable', /no front spreads/],
  [reisch2024({ wind: 1 }).without('diffusion'), { tolerance: 0.01 }, 'not-applicable', /no limit/],
  [reisch2024({ cooling: (x) => 4000 + x }), { tolerance: 0.01 }, 'invalid-value', /grid.*varies in space/],
  [reisch2024(), { tolerance: 0.01, signal: AbortSignal.abort() }, 'aborted', /cancelled/],
])('requiredResolution refuses case %#', (model, options, code, message) =>
  expectRejection(requiredResolution(model, options), code, message).then(() => undefined),
);

test('gridConvergence does not extrapolate from cells that are all too wide', async () => {
  const study = await gridConvergence(steep, {
    grid: createGrid({ size: [100], cells: [100] }),
    initial: { temperature: box({ from: [0], to: [10], inside: 1200, outside: 300 }) },
    until: 200,
    measure: (run) => frontSpeed(run).speed,
  });
  expect([study.order, study.extrapolated]).toEqual([null, null]);
  expect(warningCodes(study)).toContain('no-convergence');
});
