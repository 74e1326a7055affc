import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  createOperator,
  disc,
  finestState,
  formula,
  moisture,
  montenegro1997,
  navasMontilla2024,
  reisch2024,
  parameter,
  simulate,
  symbols,
  travellingWave,
  where,
} from 'wildfire-pde';
import { expectWithin, largest } from '../support.js';

// The speeds are those of the travelling waves.
test.each([
  ['Montenegro’s model on 0.1 m', montenegro1997({ ignitionTemperature: 400 }), 3.068666, 0.1, 30, 8, 1500],
  ['wet fuel that dies on 0.4 m', navasMontilla2024({ moisture: 0.54 }), 0.00744179, 0.4, 40, 4500, 1200],
  ['a gale on 5 m', reisch2024({ wind: 5 }), travellingWave(reisch2024({ wind: 5 })).speed, 5, 400, 70, 1200],
])('a tolerance of 0.01 gives the speed of %s', async (_, model, exact, spacing, length, until, inside) => {
  const cells = length / spacing;
  const { arrivalTime, warnings } = await simulate(model, {
    grid: createGrid({ size: [length], cells: [cells] }),
    initial: { temperature: box({ from: [0], to: [length / 10], inside, outside: 300 }) },
    until,
    tolerance: 0.01,
  });
  const from = 0.4 * cells;
  const to = 0.8 * cells;
  expectWithin((0.4 * length) / (arrivalTime.get(to) - arrivalTime.get(from)), exact, 0.01);
  expect(warnings).toEqual([]);
});

test('a large tolerance is met where coarse levels agree by chance', async () => {
  // On cells of 0.125 and 0.0625 m this front's speeds differ by 2.5%, and both are over 10% too fast.
  const model = reisch2024({ wind: -0.034, conductivity: 750, cooling: 3380 }).with(
    moisture({ moisture: 0.062, variant: 'S3M' }),
  );
  const { arrivalTime, warnings } = await simulate(model, {
    grid: createGrid({ size: [20], cells: [20] }),
    initial: { temperature: box({ from: [0], to: [4], inside: 1300, outside: 300 }) },
    until: 700,
    tolerance: 0.1,
  });
  expectWithin(6 / (arrivalTime.get(16) - arrivalTime.get(10)), travellingWave(model).speed, 0.1);
  expect(warnings).toEqual([]);
});

test('the levels suit every side of a fire whose ignition lights only a square of cells', async () => {
  const { accuracy } = await simulate(reisch2024({ wind: [0.2, 0] }), {
    grid: createGrid({ size: [60, 60], cells: [12, 12] }),
    initial: { temperature: disc({ center: [20, 30], radius: 4, inside: 900, outside: 300 }) },
    until: 40,
    tolerance: 0.05,
  });
  expect(Math.abs(accuracy.speedError)).toBeLessThan(0.05);
});

const torch = (value) => parameter('torch', value, { unit: 'W/m³' });
const glow = formula`4e6 * exp(-((x - 17)^2 + (y - 20.5)^2) / 9)`;
test.each([
  ['a steady formula', glow],
  ['a formula that fades', formula`${glow} * exp(-time / 5)`],
  // It is seen at the end of the step in which it begins.
  ['a formula that begins later', where(symbols.time.above(3.3), glow, 0), 0.03],
  ['a shape', torch(disc({ center: [17, 20.5], radius: 1.5, inside: 4e6, outside: 0 }))],
  ['a function', torch((x, y, time) => (time < 5 && Math.hypot(x - 16, y - 19) < 3 ? 4e6 : 0))],
])(
  'a torch narrower than a cell lights the fire that it does on the finest cells: %s',
  async (_, heating, allowed = 0.005) => {
    const model = reisch2024({ wind: [0.33, -0.47], conductivity: 4000 }).with(
      createOperator({ name: 'torch', kind: 'source', heating }),
    );
    const fire = (split) => ({
      grid: createGrid({ size: [40, 35], cells: [7 * split, 5 * split] }),
      initial: { temperature: 300 },
      until: 16,
      accuracy: false,
    });
    const { burntFraction, stats } = await simulate(model, { ...fire(1), tolerance: 0.05 });
    expect(burntFraction).toBeGreaterThan(0.005);
    expectWithin(
      burntFraction,
      (await simulate(model, fire(7 / stats.finestSpacing))).burntFraction,
      allowed,
    );
  },
);

test('the edge of a shadow, which could light nothing, is not refined', async () => {
  // The sun warms this fuel by 1 K/s, and cooling stops that at 10 K.
  const heating = torch(box({ from: [0, 0], to: [21, 50], inside: 4e4, outside: 0 }));
  const run = await simulate(reisch2024().with(createOperator({ name: 'sun', kind: 'source', heating })), {
    grid: createGrid({ size: [50, 50], cells: [10, 10] }),
    initial: { temperature: 300 },
    until: 60,
    tolerance: 0.02,
  });
  expect(run.stats.finestSpacing).toBeLessThan(1);
  expectWithin(largest(run.temperature.data) - 300, 10, 0.01);
  expect(largest(finestState(run).level.data)).toBe(0);
});

test('a round fire stays round to 0.5%', async () => {
  const center = [47.3, 51];
  const { arrivalTime } = await simulate(reisch2024(), {
    grid: createGrid({ size: [100, 100], cells: [50, 50] }),
    initial: { temperature: disc({ center, radius: 5, inside: 900, outside: 300 }) },
    until: 200,
    tolerance: 0.01,
  });
  // Each cell about 30 m out gives the radius at one time, since the front runs at 0.1676 m/s.
  const radii = [...arrivalTime.data.keys()].flatMap((cell) => {
    const radius = Math.hypot(2 * (cell % 50) + 1 - center[0], 2 * Math.floor(cell / 50) + 1 - center[1]);
    return Math.abs(radius - 30) < 1 ? [radius - 0.1676 * (arrivalTime.data[cell] - 150)] : [];
  });
  expect(radii.length).toBeGreaterThan(80);
  expectWithin(largest(radii), Math.min(...radii), 0.005);
});
