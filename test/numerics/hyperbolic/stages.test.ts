import { expect, test } from 'vitest';
import { box, createGrid, formula } from 'wildfire-pde';
import {
  conservationLaw,
  fieldDiffusion,
  reactionNetwork,
  simulateSystem,
  twoPhaseGas,
} from 'wildfire-pde/gas';
import { distance, expectRejection, expectWithin, total } from '../../support.js';

const burgers = {
  fields: ['u'],
  stages: [conservationLaw({ flux: ({ u }) => ({ u: formula`${u}^2 / 2` }), waveSpeed: ({ u }) => u.abs() })],
};
const step = {
  grid: createGrid({ size: [10], cells: [201] }),
  initial: { u: box({ from: [0], to: [2], inside: 2, outside: 0 }) },
};

test("a shock of Burgers' equation moves at the mean of its two sides, without overshoot, on every back end", async () => {
  const [wasm, js] = await Promise.all(
    ['wasm', 'js'].map((backend) => simulateSystem(burgers, { ...step, until: 5, backend })),
  );
  const { data } = wasm.fields.u;
  expect(Math.abs((data.findIndex((u) => u < 1) * 10) / 201 - 7)).toBeLessThan(0.05);
  expect(data.every((u) => u >= 0 && u <= 2)).toBe(true);
  expect(distance(data, js.fields.u.data)).toBeLessThan(1e-12);
});

test('a smooth wave converges faster than at first order', async () => {
  const carried = {
    fields: ['u'],
    stages: [conservationLaw({ flux: ({ u }) => ({ u }), waveSpeed: () => 1 })],
  };
  const errors = [];
  for (const cells of [40, 80]) {
    const grid = createGrid({ size: [1], cells: [cells], boundary: 'periodic' });
    const { snapshots } = await simulateSystem(carried, {
      grid,
      initial: { u: (x) => Math.sin(2 * Math.PI * x) },
      until: 1,
      saveAt: [0, 1],
      timeStep: 1 / cells ** 2,
    });
    errors.push(
      total(snapshots[1].fields.u.data.map((u, cell) => Math.abs(u - snapshots[0].fields.u.data[cell]))) /
        cells,
    );
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
});

test('diffusion takes as many steps of its own as it needs', async () => {
  const heat = {
    fields: ['u'],
    stages: [
      fieldDiffusion({ terms: ({ u }) => ({ u: { potential: u.over(2), conductivity: 0.1, capacity: 2 } }) }),
    ],
  };
  const grid = createGrid({ size: [1, 2], cells: [40, 40], boundary: 'insulated' });
  const mode = (x, y) => Math.cos(Math.PI * x) * Math.cos((Math.PI * y) / 2);
  const { fields, stats } = await simulateSystem(heat, { grid, initial: { u: mode }, until: 1, timeStep: 1 });
  expectWithin(fields.u.get(0, 0), mode(1 / 80, 1 / 40) * Math.exp(-0.05 * 1.25 * Math.PI ** 2), 1e-3);
  expect(stats.steps).toBe(1);
});

test('a stiff network stays positive and keeps its atoms', async () => {
  const reactions = ({ a, b }) => [
    { rate: a.times(b, 1e9), takes: { a: 1, b: 2 }, gives: { c: 3 } },
    { rate: b.times(1e8), takes: { b: 1 }, gives: { c: 1 } },
  ];
  const network = { fields: ['a', 'b', 'c'], stages: [reactionNetwork({ reactions })] };
  const { fields } = await simulateSystem(network, { initial: { a: 1, b: 1 }, until: 3, timeStep: 1 });
  const [a, b, c] = ['a', 'b', 'c'].map((name) => fields[name].data[0]);
  expectWithin(a + b + c, 2, 1e-14);
  expect(a > 0 && b >= 0 && b < 1e-12).toBe(true);
  await expectRejection(
    simulateSystem(network, { until: 1 }),
    'invalid-value',
    /timeStep \(in s\) must be given/,
  );
});

test('a run can be watched and cancelled, and mistakes in a system are named', async () => {
  const controller = new AbortController();
  const observers = [{ at: [1], observe: () => controller.abort() }];
  const { run } = await expectRejection(
    simulateSystem(burgers, { ...step, until: 5, observers, signal: controller.signal }),
    'aborted',
    /at time 1 s/,
  );
  expect((await simulateSystem(burgers, { resume: run, until: 2 })).endedBy).toBe('until');
  const withStage = (stage) =>
    simulateSystem(
      { fields: ['u'], stages: [{ name: 'own', step: stage }] },
      { ...step, until: 1, timeStep: 1 },
    );
  await expectRejection(
    withStage(() => ({ v: 1 })),
    'unknown-parameter',
    /'own' names the field 'v'/,
  );
  await expectRejection(
    withStage((cell) => ({ u: cell.neighbour(cell.fields.u, 0, 1) })),
    'invalid-value',
    /kept values/,
  );
  await expectRejection(
    withStage(({ fields }) => ({ u: fields.u.log() })),
    'non-finite',
    /a field is not finite/,
  );
  await expectRejection(
    simulateSystem(burgers, { grid: createGrid({ size: [1], cells: [4], boundary: 'insulated' }), until: 1 }),
    'invalid-value',
    /reflected/,
  );
});

test('a run of over a billion steps is refused at once, unless something else may end it', async () => {
  const endless = { grid: createGrid({ size: [40], cells: [40] }), until: 1e9 };
  await expectRejection(simulateSystem(twoPhaseGas(), endless), 'too-large', /billion/);
  await expectRejection(simulateSystem(twoPhaseGas(), { until: 1e6 }), 'too-large', /larger timeStep/);
  expect(
    (await simulateSystem(twoPhaseGas(), { ...endless, stopWhen: ({ time }) => time > 0 })).stats.steps,
  ).toBe(1);
});
