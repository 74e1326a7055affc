import { describe, expect, test } from 'vitest';
import { navasMontilla2024, reisch2024, travellingWave } from 'wildfire-pde';
import { symbolsOf } from '../../../src/numerics/accuracy/conditions.js';
import { uniformValue } from '../../../src/core/resolve.js';
import { FrozenModel } from '../../../src/numerics/waves/frozen.js';
import { WaveProblem } from '../../../src/numerics/waves/problem.js';

function problemAt(model, given, fields = {}, direction = [1, 0]) {
  const { equations } = model;
  const values = Object.fromEntries(
    symbolsOf(equations).map((name) => [name, uniformValue(equations, name)]),
  );
  const frozen = new FrozenModel('A test', model, { values: { ...values, ...given }, fields });
  return new WaveProblem('A test', frozen, { direction });
}

describe('the wave of a model at one place and time', () => {
  test('is that of the uniform model with the values there', () => {
    const varying = reisch2024({ cooling: (x) => 4000 + x, wind: (x, y, time) => [time, x] });
    const there = { cooling: 3000, 'wind.x': 0, 'wind.y': 0.05 };
    const front = problemAt(varying, there, { biomass: 0.8 }, [0, 1]).solve('fast');
    const uniform = travellingWave(reisch2024({ cooling: 3000, wind: 0.05 }), { biomass: 0.8 });
    expect(front.speed / uniform.speed).toBeCloseTo(1, 7);
  });

  test('runs into the fields that are given', () => {
    const wet = navasMontilla2024({ moisture: 0.3 });
    const front = problemAt(wet, {}, { wet: 0 }).solve('fast');
    expect(front.speed).toBeGreaterThan(1.1 * travellingWave(wet).speed);
  });

  test('compiles its equations once for all places', () => {
    const model = reisch2024({ cooling: (x) => 4000 + x });
    const [first, second] = [3000, 5000].map((cooling) => problemAt(model, { cooling }).medium.system);
    expect(first).toBe(second);
  });
});
