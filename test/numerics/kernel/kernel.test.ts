import { describe, expect, test } from 'vitest';
import {
  createField,
  createGrid,
  createModel,
  createOperator,
  implicitEuler,
  parameter,
  reisch2024,
  where,
} from 'wildfire-pde';
import { expectRefusal, lineFire, run } from '../../support.js';

const grid = createGrid({ size: [1], cells: [20001] });

/** A formula's value in each cell, as a kernel computes it. */
function compute(formula, argument, backend) {
  const input = createField(grid, argument);
  const operator = createOperator({
    name: 'probe',
    kind: 'probe',
    fields: { value: { initial: formula(parameter('input', input)) } },
  });
  const model = createModel({ density: 1, specificHeat: 1, ambientTemperature: 1 }, [operator]);
  return [input.data, run(model, { grid, initial: {}, until: 0, backend }).fields.value.data];
}

describe.each(['wasm', 'js'])('%s', (backend) => {
  test.each([
    ['exp', (a) => a.exp(), Math.exp, (x) => 1400 * x - 700, 3],
    ['exp near zero', (a) => a.exp(), Math.exp, (x) => 2 * x - 1, 3],
    ['log', (a) => a.log(), Math.log, (x) => 10 ** (600 * x - 300.1), 3],
    ['log near one', (a) => a.log(), Math.log, (x) => 0.5 + 1.1 * x, 4],
    ['a cube root', (a) => a.pow(1 / 3), (a) => a ** (1 / 3), (x) => 2000 * x, 8],
    ['a half-integer power', (a) => a.pow(-2.5), (a) => a ** -2.5, (x) => 2000 * x, 4],
    ['tanh', (a) => a.tanh(), Math.tanh, (x) => x, 0],
    [
      'a branch',
      (a) => where(a.above(0.3), a.sqrt().exp(), a.max(0.1)),
      (a) => (a > 0.3 ? Math.exp(Math.sqrt(a)) : Math.max(a, 0.1)),
      (x) => x,
      3,
    ],
  ])('%s is good to a few ulp', (_, formula, exact, argument, ulps) => {
    const [inputs, values] = compute(formula, argument, backend);
    const worst = values.reduce(
      (most, value, cell) => Math.max(most, Math.abs(value / exact(inputs[cell]) - 1)),
      0,
    );
    expect(worst).toBeLessThanOrEqual(ulps * Number.EPSILON);
  });
});

describe("a user's integrator", () => {
  const solve = (step) =>
    run(reisch2024(), { ...lineFire(1000, 50), integrator: { name: 'own', order: 2, step } });

  test('runs compiled, with a stable step', () => {
    const midpoint = solve((start, terms) =>
      start.plus(terms.change(start.plus(terms.change(start).times(0.5)))),
    );
    expect(midpoint.stats.backend).toBe('wasm');
    expect(midpoint.burntFraction).toBeCloseTo(run(reisch2024(), lineFire(1000, 50)).burntFraction, 3);
  });

  test('is refused if it is inconsistent', () => {
    expectRefusal(
      () => solve((start, terms) => start.plus(terms.change(start).times(0.9))),
      'invalid-value',
      /0\.9 steps/,
    );
  });

  test('is refused if it is for local terms only', () => {
    expectRefusal(() => solve(implicitEuler().step), 'not-applicable', /strang/);
  });
});
