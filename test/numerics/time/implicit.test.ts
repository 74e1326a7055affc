import { expect, test } from 'vitest';
import {
  createField,
  createGrid,
  euler,
  imex,
  implicitUpwind,
  moisture,
  reisch2024,
  rk4,
} from 'wildfire-pde';
import { distance, run } from '../../support.js';

const hill = (x, y) => 800 + 200 * Math.sin(0.2 * Math.PI * x) * Math.cos(0.25 * Math.PI * y);
const grid = (boundary, cells = [21, 16]) => createGrid({ size: [10, 8], cells, boundary });

test.each([
  [imex(), 'weno5'],
  [implicitUpwind(), 'upwind'],
])('$name has its order with wind, k(T) and reaction', (integrator, scheme) => {
  const model = reisch2024({ wind: [0.2, -0.1], opticalLength: 30, density: (x) => 40 + x });
  const options = { grid: grid('periodic'), initial: { temperature: hill }, until: 2, scheme };
  const reference = run(model, { ...options, integrator: rk4(), timeStep: 0.005 }).temperature.data;
  const [coarse, fine] = [0.05, 0.025].map((timeStep) =>
    distance(run(model, { ...options, integrator, timeStep }).temperature.data, reference),
  );
  expect(Math.log2(coarse / fine)).toBeCloseTo(integrator.order, 1);
});

test.each(
  ['open', 'insulated', 350, 'periodic'].flatMap((boundary) =>
    ['advective', 'conservative'].map((form) => [boundary, form]),
  ),
)(
  'on %s edges in %s form, an explicit step in the opposite direction undoes the implicit one',
  (boundary, form) => {
    const [advection] = reisch2024({ wind: (x, y) => [Math.sin(x + y), 0.5] }).operators;
    const model = reisch2024({ density: (x, y) => 40 + x + y })
      .without('advection', 'reaction', 'cooling')
      .with({ ...advection, form })
      .set({ wind: (x, y) => [Math.sin(x + y), 0.5] });
    const options = { grid: grid(boundary), until: 0.1, timeStep: 0.1, scheme: 'upwind' };
    const implicit = run(model, {
      ...options,
      initial: { temperature: hill },
      integrator: implicitUpwind(),
    }).temperature;
    const onward = run(model, {
      ...options,
      initial: { temperature: implicit },
      integrator: euler(),
    }).temperature;
    // u₁ = u₀ + Δt f(u₁), and Euler's method gives Δt f(u₁).
    expect(
      distance(
        implicit.data.map((value, cell) => 2 * value - onward.data[cell]),
        createField(options.grid, hill).data,
      ),
    ).toBeLessThan(1e-6);
  },
);

test('IMEX carries a wet fire', () => {
  const model = reisch2024().with(moisture({ moisture: 0.03, variant: 'S3M' }));
  const options = {
    grid: createGrid({ size: [20], cells: [400] }),
    initial: { temperature: (x) => (x < 4 ? 800 : 300) },
    until: 80,
  };
  expect(
    run(model, { ...options, integrator: imex() }).burntFraction / run(model, options).burntFraction,
  ).toBeCloseTo(1, 1.6);
});
