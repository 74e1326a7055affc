import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adaptiveHeat, createGrid, RunError } from 'wildfire-pde';
import { MixedStep } from '../../../src/numerics/adaptive/mixed-step.js';
import { Tree } from '../../../src/numerics/adaptive/tree.js';
import { distance, expectRejection, expectWithin, largest, total, warningCodes } from '../../support.js';
import { circlingPeak, square } from './support.js';

const { cos, exp, PI, sin } = Math;
const areaOf = ({ from, to }) => from.reduce((area, low, axis) => area * (to[axis] - low), 1);
const integral = (cells, power = 1) => total(cells.map((cell) => areaOf(cell) * cell.value ** power));
const bump = (x, y) => exp(-20 * ((x - 1.1) ** 2 + (y && y - 1.4) ** 2));

describe('on fixed cells', () => {
  test.each([
    [true, { value: 0.0721, flux: 0.543, spaceError: 0.962, timeError: 0.561 }],
    [false, { value: 0.0712, flux: 0.533 }],
  ])(
    'the circling peak has its reference errors (lumped: %s)',
    { tags: 'slow' },
    async (lumped, expected) => {
      const result = await circlingPeak({ cells: 32, mesh: 'fixed', timeStep: 0.08, lumped });
      for (const [name, value] of Object.entries(expected)) expectWithin(result.largest(name), value, 0.003);
    },
  );

  test.each([true, false])('a cosine decays at the exact discrete rate (lumped: %s)', async (lumped) => {
    const seen = [];
    const initial = (x, y) => cos((PI * x) / 3) * cos((PI * y) / 3);
    const observe = ({ values }) => seen.push(values.get(1, 2));
    await adaptiveHeat({
      grid: square(12),
      initial,
      until: 0.6,
      timeStep: 0.2,
      mesh: 'fixed',
      lumped,
      observe,
    });
    const angle = PI / 12;
    const rate = ((8 * sin(angle / 2) ** 2) / 0.25 ** 2) * (lumped ? 1 : 3 / (2 + cos(angle)));
    expect(seen).toHaveLength(3);
    expectWithin(seen[1] / seen[2], 1 + 0.2 * rate, 1e-8);
  });

  test('without a source, the two terms of the estimate for the step are equal', async () => {
    const states = [];
    await adaptiveHeat({
      grid: square(16),
      initial: bump,
      until: 0.2,
      tolerance: 0.2,
      mesh: 'fixed',
      observe: (each) => states.push(each),
    });
    const [before, after] = states.slice(-2).map(({ values }) => values.data);
    const change = Math.sqrt(total(after.map((value, cell) => (3 / 16) ** 2 * (value - before[cell]) ** 2)));
    expectWithin(states.at(-1).timeError, 2 * change, 1e-9);
    expect(largest(states.map(({ timeError }) => timeError))).toBeLessThanOrEqual(0.4 * 0.2);
    expect(states.at(-2).timeStep).toBeGreaterThan(2 * states[0].timeStep);
  });
});

describe('on cells that adapt', () => {
  test('the estimate stays within its share, and above the error', async () => {
    const { steps, warnings } = await circlingPeak({ tolerance: 1, until: 1 });
    for (const { estimate, value } of steps) {
      expect(estimate).toBeLessThanOrEqual(0.8);
      expect(value).toBeLessThanOrEqual(estimate);
    }
    expect(warnings).toEqual([]);
  });

  test.each([
    ['local', square(8)],
    ['whole', square(8)],
    ['local', createGrid({ size: [3], cells: [5] })],
  ])('heat changes by the source alone, through splitting and merging (%s, %#)', async (mesh, grid) => {
    const states = [];
    const options = {
      grid,
      initial: bump,
      until: 3,
      tolerance: 2,
      mesh,
      observe: (each) => states.push(each),
    };
    await adaptiveHeat({ ...options, source: (x, y, time) => 1e-3 * x * time });
    // The source adds 0.001 × 4.5 × t²/2 for each unit of height, and Gauss's rule is exact for it.
    const rest = states.map(({ cells, time }) => integral(cells) - 2.25e-3 * (grid.size[1] ?? 1) * time ** 2);
    expect(
      distance(
        rest,
        rest.map(() => rest[0]),
      ),
    ).toBeLessThan(1e-13);
    expect(states.some(({ mergingError }) => mergingError > 0)).toBe(true);
    expect(states.at(-1).cellCount).toBeLessThan(states[0].cellCount);
    const levels = new Set(states[0].cells.map(({ level }) => level));
    expect(levels.size === 1).toBe(mesh === 'whole');
  });

  test('without a source the norm never grows', async () => {
    const norms = [];
    await adaptiveHeat({
      grid: square(8),
      initial: bump,
      until: 1,
      tolerance: 1.5,
      lumped: false,
      observe: ({ cells }) => norms.push(integral(cells, 2)),
    });
    expect(norms.length).toBeGreaterThan(5);
    expect(norms).toEqual(norms.toSorted((a, b) => b - a));
  });

  test('a limit that is reached is reported', async () => {
    const result = await adaptiveHeat({
      grid: square(4),
      initial: bump,
      until: 0.01,
      tolerance: 0.1,
      levels: 1,
    });
    expect(warningCodes(result)).toEqual(['coarse-grid']);
    expect(result.warnings[0].message).toMatch(/halved more than 1 times/);
  });
});

test('on any tree, splitting loses nothing, and both forms of the step agree', () => {
  const picks = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 5 });
  const property = fc.property(picks, fc.boolean(), (rounds, flat) => {
    const first = Tree.of(
      flat ? createGrid({ size: [2], cells: [3] }) : createGrid({ size: [2, 3], cells: [3, 2] }),
    );
    const tree = rounds.reduce(
      (each, cells) => each.adapted((cell) => cells.some((pick) => pick % each.leaves.length === cell)),
      first,
    );
    const coarse = Float64Array.from(first.leaves, (_, cell) => sin(cell));
    const { means, losses } = tree.project(first, coarse);
    expect(largest(losses)).toBe(0);
    expect(distance(first.project(tree, means).means, coarse)).toBeLessThan(1e-14);
    const step = new MixedStep(tree, 0.05);
    const byValues = step.byValues(means);
    const byFluxes = step.byFluxes(means, true);
    expect(distance(byValues.values, byFluxes.values)).toBeLessThan(1e-5);
    expect(distance(byValues.fluxes, byFluxes.fluxes)).toBeLessThan(1e-5);
  });
  fc.assert(property, { seed: 2006, numRuns: 30 });
});

test.each([
  [{ tolerance: undefined }, 'invalid-value', /tolerance/],
  [{ grid: createGrid({ size: [1], cells: [4], boundary: 'periodic' }) }, 'invalid-value', /no heat crosses/],
  [
    { source: (x) => Math.sqrt(1 - x) },
    'invalid-value',
    /source at time .* x = 1\.\d+.* must be a finite number/,
  ],
  [{ signal: AbortSignal.abort() }, 'aborted', /cancelled/],
])('bad input is refused: %#', async (options, code, message) => {
  await expectRejection(adaptiveHeat({ grid: square(4), until: 1, tolerance: 1, ...options }), code, message);
});

describe('a run that does not reach its end', () => {
  const options = {
    grid: createGrid({ size: [1], cells: [8] }),
    initial: (x) => x,
    source: 2,
    mesh: 'fixed',
    timeStep: 0.125,
    until: 1,
  };
  const errorOf = (changes) => adaptiveHeat({ ...options, ...changes }).catch((error) => error);

  test('keeps its last good state if its source fails', async () => {
    const error = await errorOf({ source: (x, y, time) => (time > 0.5 ? NaN : 2) });
    expect([error instanceof RunError, error.code]).toEqual([true, 'invalid-value']);
    expect(error.run).toEqual(await adaptiveHeat({ ...options, until: 0.5 }));
  });

  test('keeps the last state that was observed if it is cancelled', async () => {
    const controller = new AbortController();
    const times = [];
    const observe = ({ time }) => {
      times.push(time);
      if (time === 0.25) controller.abort('enough');
    };
    const error = await errorOf({ observe, signal: controller.signal });
    expect([error.code, error.cause, times]).toEqual(['aborted', 'enough', [0.125, 0.25]]);
    expect(error.run).toEqual(await adaptiveHeat({ ...options, until: 0.25 }));
  });

  test('keeps its initial values if it takes no step', async () => {
    const { run } = await errorOf({ signal: AbortSignal.abort() });
    expect([run.time, run.steps, run.cells[0].flux]).toEqual([0, [], [NaN, NaN]]);
    expectWithin(run.values.get(7), 15 / 16, 1e-14);
  });

  test('fails if an async observer does', async () => {
    expect(await errorOf({ observe: () => Promise.reject('full disk') })).toBe('full disk');
  });
});
