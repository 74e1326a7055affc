import { expect, test } from 'vitest';
import {
  createField,
  createGrid,
  dissipation,
  fourierSolution,
  gaussianSolution,
  reisch2024,
} from 'wildfire-pde';
import { distance, expectRefusal, expectWithin, run } from '../../support.js';

const model = reisch2024({ wind: [0.5, -0.3], cooling: 400 }).without('reaction');
const grid = createGrid({ size: [20, 16], cells: [100, 81], boundary: 'periodic' });
const pulse = { grid, center: [15, 4], width: 1.5, amplitude: 100 };
const initial = gaussianSolution(model, { ...pulse, time: 0 });

test('the Gaussian and the Fourier solution agree with each other and with a run', () => {
  const exact = gaussianSolution(model, { ...pulse, time: 30 }).data;
  expect(distance(fourierSolution(model, { grid, initial, time: 30 }).data, exact)).toBeLessThan(1e-10);
  expect(
    distance(run(model, { grid, initial: { temperature: initial }, until: 30 }).temperature.data, exact),
  ).toBeLessThan(0.05);
});

test.each([
  ['insulated', Math.cos],
  [300, Math.sin],
])('between edges that are %s a mode decays as exp(−(αλ + β)t)', (boundary, mode) => {
  const line = createGrid({ size: [10], cells: [25], boundary });
  const at = (time) => (x) =>
    300 + 50 * mode(0.3 * Math.PI * x) * Math.exp(-(0.05 * (0.3 * Math.PI) ** 2 + 0.01) * time);
  expect(
    distance(
      fourierSolution(model.set({ wind: 0 }), { grid: line, initial: at(0), time: 20 }).data,
      createField(line, at(20)).data,
    ),
  ).toBeLessThan(1e-10);
});

test('dissipation follows its law', () => {
  const { time, rate, exact } = dissipation(
    run(model, { grid, initial: { temperature: initial }, until: 50, saveAt: [0, 20] }),
  );
  expect(time).toEqual([0, 20, 50]);
  expectWithin(rate[0], 400 * 100 * 2 * Math.PI * 1.5 ** 2, 1e-9);
  expectWithin(exact[2], rate[0] * Math.exp(-0.5), 1e-12);
  expectWithin(rate[2], exact[2], 1e-8);
  expect(dissipation(run(reisch2024(), { grid, initial: {}, until: 0 })).exact).toBeNull();
});

test.each([
  [reisch2024(), /burns/],
  [model.set({ opticalLength: 1 }), /conductivity is not constant/],
])(
  'a nonlinear model has no such solution (%#)',
  (nonlinear, reason) =>
    void expectRefusal(() => gaussianSolution(nonlinear, { ...pulse, time: 1 }), 'not-applicable', reason),
);
