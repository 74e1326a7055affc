import { expect, test } from 'vitest';
import { simulate } from 'wildfire-pde';
import { isRight, randomOutcome } from '../numerics/outcome/support.js';
import { isFull, trialCount } from './support.js';

/** These state a fact about the fire that is true on any cells, and cast no doubt on it. */
const facts = ['reached-edge', 'no-ignition'];

test('random breaks, ignitions and patchy fuels are right, or say that they may not be', async () => {
  const count = trialCount({ sample: 24, full: 300 });
  const uniform = [];
  const refined = [];
  for (let seed = 0; seed < count; seed++) {
    const { model, options, tolerance, reference } = randomOutcome(seed);
    const right = await reference();
    const judged = ({ burntFraction, warnings }) => {
      const codes = warnings.map(({ code }) => code).filter((code) => !facts.includes(code));
      return { seed, isRight: isRight(burntFraction, right), codes };
    };
    uniform.push(judged(await simulate(model, options)));
    refined.push(judged(await simulate(model, { ...options, tolerance })));
  }

  const rightOf = (runs) => runs.filter((each) => each.isRight);
  const doubted = (runs) => runs.filter(({ codes }) => codes.some((code) => code.endsWith('-outcome')));
  const warned = (runs) => runs.filter(({ codes }) => codes.length > 0);
  console.log({
    uniform: { right: rightOf(uniform).length, doubted: doubted(rightOf(uniform)).length },
    refined: { right: rightOf(refined).length, warned: warned(rightOf(refined)).length },
  });
  expect([...uniform, ...refined].filter((each) => !each.isRight && each.codes.length === 0)).toEqual([]);
  // The uniform grids are coarse enough for the trial to mean something.
  expect(rightOf(uniform).length).toBeLessThan(0.9 * count);
  expect(rightOf(refined).length).toBeGreaterThanOrEqual(0.95 * count);
  // One close call is more than a twentieth of a small sample.
  const allowed = (runs) => Math.max(isFull ? 0 : 2, 0.05 * rightOf(runs).length);
  expect(doubted(rightOf(uniform)).length).toBeLessThanOrEqual(allowed(uniform));
  expect(warned(rightOf(refined)).length).toBeLessThanOrEqual(allowed(refined));
}, 3_600_000);
