import { expect, test } from 'vitest';
import { reisch2024, travellingWave, weber1997 } from 'wildfire-pde';
import { levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { circle, plain } from '../../numerics/fronts/support.js';
import { expectRefusal, expectRejection, expectWithin, warningCodes } from '../../support.js';

const grid = plain(-8, 8, 8);

test("a model's law follows a parameter and a biomass that change in time", () => {
  const cooling = { times: [0, 100, 200], values: [4000, 5000, 90_000] };
  const law = modelLaw(reisch2024({ cooling }), { biomass: { atTime: (time) => (time < 50 ? 1 : 0.9) } });
  const speedAt = (time) => law.on(grid)(0, time)(1, 0);
  expectWithin(speedAt(33), travellingWave(reisch2024({ cooling: 4330 })).speed, 1e-3);
  expectWithin(speedAt(70), travellingWave(reisch2024({ cooling: 4700 }), { biomass: 0.9 }).speed, 1e-3);
  expect([speedAt(200), law.steady, law.knots]).toEqual([0, false, [0, 100, 200]]);
  expectRefusal(
    () => modelLaw(reisch2024({ cooling: (x, y, time) => 4000 + time })),
    'not-applicable',
    /\{ atTime \}/,
  );
});

test('it warns if its wave is unstable', () => {
  expect(warningCodes(modelLaw(reisch2024({ wind: [0.1, 0] })))).toEqual([]);
  expect(warningCodes(modelLaw(weber1997({ consumption: 7.5 })))).toContain('unstable-wave');
});

test.each(['law', 'run'])('the signal of the %s stops it while its waves are solved', async (owner) => {
  const controller = new globalThis.AbortController();
  const signals = { [owner]: controller.signal };
  // A model of its own, whose table no other test has made.
  const law = modelLaw(reisch2024({ wind: [3, 0], cooling: 4001 + owner.charCodeAt(0) }), {
    signal: signals.law,
  });
  let started = false;
  globalThis.setTimeout(() => controller.abort());
  const run = levelSetFront(law, {
    grid,
    ignition: circle(3),
    until: 1,
    signal: signals.run,
    onProgress: () => (started = true),
  });
  await expectRejection(run, 'aborted', /cancelled/);
  expect(started).toBe(false);
});
