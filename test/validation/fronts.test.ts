import { expect, test } from 'vitest';
import { createGrid, disc, moisture, reisch2024, simulate } from 'wildfire-pde';
import { exponentialLaw, lagrangianFront, levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { burntCells, circle, extents, plain } from '../numerics/fronts/support.js';
import { expectWithin, largest } from '../support.js';
import { cases } from './support.js';

// In the two strongest winds the PDE's flanks creep outward, where a plane wave cannot, so the ratio is below 1.
test.each(
  cases({
    sample: [{ wind: 0.5, until: 200, west: -30, size: [190, 60], ratio: 0.9, within: 0.02 }],
    others: [
      { wind: 0, until: 540, west: 0, size: [110, 110], ratio: 1, within: 0.02 },
      { wind: 0.05, until: 400, west: -70, size: [180, 90], ratio: 1, within: 0.02 },
      { wind: 0.2, until: 300, west: -30, size: [160, 70], ratio: 0.92, within: 0.02 },
    ],
  }),
)(
  'the front of a model follows its PDE in a wind of $wind m/s',
  async ({ wind, until, west, size, ratio, within }) => {
    const model = reisch2024({ wind: [wind, 0] });
    // Insulated sides are mirrors, so a half or a quarter of the fire is enough.
    const boundary = { south: 'insulated', west: wind === 0 ? 'insulated' : 'open' };
    const grid = createGrid({ origin: [west, 0], size, cells: size.map((length) => 4 * length), boundary });
    const temperature = disc({ ...circle(10), inside: 470, outside: 300 });
    const resolved = burntCells(await simulate(model, { grid, initial: { temperature }, until }));
    const front = burntCells(await levelSetFront(modelLaw(model), { grid, ignition: circle(10), until }));
    const head = (cells) => largest(cells.map(([x]) => x));
    expect(head(resolved)).toBeGreaterThan(97);
    expectWithin(head(front), head(resolved), 0.005);
    expectWithin(front.length / resolved.length, ratio, within);
  },
);

test('the front of a model follows its PDE with wind, a slope and a map of moisture', async () => {
  const hill = reisch2024({ wind: [0.05, 0], terrain: (x) => 0.02 * x + 2e-4 * x ** 2 });
  const model = hill.with(moisture({ moisture: (x, y) => 0.01 + x / 5000 + y / 2500 }));
  const boundary = { south: 'insulated' };
  const grid = createGrid({ origin: [-35, 0], size: [110, 50], cells: [550, 250], boundary });
  const start = { grid, ignition: circle(10), until: 250 };
  const resolved = burntCells(await simulate(model, { ...start, accuracy: false }));
  const front = burntCells(await levelSetFront(modelLaw(model), start));
  const advance = (cells) => largest(cells.map(([x]) => x)) - 10;
  expect(advance(resolved)).toBeGreaterThan(50);
  expectWithin(advance(front), advance(resolved), 0.03);
  expectWithin(front.length, resolved.length, 0.03);
});

test.each(
  cases({
    sample: [{ push: 0.5, head: Math.exp(0.5), back: Math.exp(-0.5), flank: 1, within: 0.025 }],
    others: [{ push: 1.56, head: 4.18, back: 0.205, flank: 0.996, within: 0.01 }],
  }),
)('a curve settles to its speeds at λv = $push', async ({ push, head, back, flank, within }) => {
  // In the paper's minutes.
  const law = exponentialLaw({ rate: 1 / 60, wind: [push / 0.26, 0], curvatureLength: 3 });
  const reached = [];
  const { curves } = await lagrangianFront(law, {
    grid: plain(-200, 1300, 320),
    ignition: circle(10),
    until: 300 * 60,
    timeStep: 6,
    observers: [{ at: [200 * 60, 300 * 60], observe: (state) => reached.push(extents(state)) }],
  });
  [head, back, flank].forEach((speed, side) =>
    expectWithin((reached[1][side] - reached[0][side]) / 100, speed, within),
  );
  const lengths = curves[0].map(([x, y], node, curve) =>
    Math.hypot(x - curve.at(node - 1)[0], y - curve.at(node - 1)[1]),
  );
  expect(Math.max(...lengths) / Math.min(...lengths)).toBeLessThan(1.01);
});
