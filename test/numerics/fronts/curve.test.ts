import { describe, expect, test } from 'vitest';
import { exponentialLaw, lagrangianFront, levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { createRandom } from '../../../src/core/random.js';
import { advanceLoop } from '../../../src/numerics/fronts/curve/curve-step.js';
import { chainOf, crossingOf, findCrossings } from '../../../src/numerics/fronts/topology.js';
import { expectRejection, expectWithin, total, warningCodes } from '../../support.js';
import { burntCells, circle, extents, grass, plain, rectangle, valueAt } from './support.js';

const curved = exponentialLaw({ rate: 1, curvatureLength: 3 });
const grid = plain(-45, 45, 45);

function ring(nodes, radius) {
  const angles = Array.from({ length: nodes }, (_, node) => (2 * Math.PI * node) / nodes);
  return {
    x: angles.map((angle) => radius(angle) * Math.cos(angle)),
    y: angles.map((angle) => radius(angle) * Math.sin(angle)),
  };
}

function radiusAfter(steps, step, { nodes, radius, outward, smoothing, along, scheme }) {
  let loop = ring(nodes, () => radius);
  const all = (value) => loop.x.map(() => value);
  for (let count = 0; count < steps; count++)
    loop = advanceLoop(loop, { outward: all(outward), smoothing: all(smoothing) }, all(along), step, scheme);
  return Math.hypot(loop.x[0], loop.y[0]);
}

function allPairs(chain) {
  return chain.x.flatMap((_, second) =>
    chain.x.slice(0, second).flatMap((_, first) => crossingOf(chain, first, second) ?? []),
  );
}

describe('the scheme', () => {
  test('is of first order on a circle', () => {
    const options = { radius: 10, outward: 1, smoothing: 3, along: 0, scheme: 'printed' };
    expect(radiusAfter(200, 0.1, { ...options, nodes: 100 }) - 26.38185).toBeCloseTo(-0.0422, 4);
    expect(radiusAfter(800, 0.025, { ...options, nodes: 200 }) - 26.38185).toBeCloseTo(-0.0105, 4);
  });

  test('keeps turning nodes on their circle only if corrected', () => {
    const options = { nodes: 100, radius: 1, outward: 0, smoothing: 0, along: 1 };
    expect(radiusAfter(100, Math.PI / 50, { ...options, scheme: 'printed' })).toBeCloseTo(0.90153, 5);
    expect(radiusAfter(100, Math.PI / 50, { ...options, scheme: 'corrected' })).toBeCloseTo(1, 12);
  });

  test('finds the crossings that a search of all pairs does, in a number of tests that is linear', () => {
    const random = createRandom(3);
    const tangled = (nodes) => chainOf([0, 1].map(() => ring(nodes, () => nodes / 6 + 2 * random())));
    const chain = tangled(300);
    const keys = (crossings) => crossings.map(({ segments }) => segments.join()).sort();
    expect(findCrossings(chain).length).toBeGreaterThan(50);
    expect(keys(findCrossings(chain))).toEqual(keys(allPairs(chain)));
    const [few, many] = [1000, 16_000].map((nodes) => {
      let tests = 0;
      findCrossings(tangled(nodes), () => void tests++);
      return tests / nodes;
    });
    expectWithin(many, few, 0.25);
  });
});

describe('lagrangianFront', () => {
  test('a circle grows above the critical radius, rests at it, and vanishes below', async () => {
    const from = (radius, until) =>
      lagrangianFront(curved, { grid, ignition: circle(radius), until, spacing: 0.2, timeStep: 0.01 });
    expectWithin(extents(await from(3, 1))[0], 3, 2e-3);
    expect(extents(await from(3.1, 3))[0]).toBeGreaterThan(3.2);
    const stopWhen = ({ curves }) => curves.length === 0;
    const small = await lagrangianFront(curved, {
      grid,
      ignition: circle(2),
      until: 2,
      spacing: 0.1,
      timeStep: 0.001,
      stopWhen,
    });
    expectWithin(small.time, 1.29584, 0.01);
  });

  test('a round island closes on time', { tags: 'slow' }, async () => {
    // Two half rings, which overlap.
    const halves = [0, Math.PI].map((start) => {
      const arc = (radius) =>
        Array.from({ length: 121 }, (_, index) => start + index * 0.028).map((angle) => [
          radius * Math.cos(angle),
          radius * Math.sin(angle),
        ]);
      return { polygon: [...arc(13), ...arc(10).reverse()] };
    });
    const stopWhen = ({ curves }) => curves.length === 1;
    const run = await lagrangianFront(curved, {
      grid,
      ignition: halves,
      until: 9,
      spacing: 0.5,
      timeStep: 0.005,
      stopWhen,
    });
    expectWithin(run.time, 5.60099, 0.01);
  });

  test('two circles become one curve', async () => {
    const counts = [];
    const observers = [{ at: [4.7, 5.3], observe: ({ curves }) => counts.push(curves.length) }];
    const run = await lagrangianFront(exponentialLaw({ rate: 1 }), {
      grid,
      ignition: [circle(10, -15), circle(10, 15)],
      until: 15,
      observers,
    });
    expect(counts).toEqual([2, 1]);
    expectWithin(run.enclosedArea, 2 * 625 * (Math.PI - Math.acos(0.6)) + 30 * 20, 2e-3);
  });

  test('ignitions that overlap, nest or share an edge count once', async () => {
    const ignition = [
      rectangle(0, 0, 10, 10),
      rectangle(5, 5, 15, 15),
      circle(2, 4, 4),
      rectangle(-10, 0, 0, 10),
    ];
    const run = await lagrangianFront(curved, { grid, ignition, until: 0 });
    expect(run.curves.length).toBe(1);
    expectWithin(run.enclosedArea, 275, 5e-3);
  });

  test('leaves an island around an obstacle, and never crosses itself', async () => {
    const law = exponentialLaw({ rate: (x, y) => (Math.hypot(x - 15, y) < 6 ? 0 : 1) });
    const observe = ({ curves }) => {
      const loops = curves.map((curve) => ({ x: curve.map(([x]) => x), y: curve.map(([, y]) => y) }));
      expect(allPairs(chainOf(loops))).toEqual([]);
    };
    const run = await lagrangianFront(law, {
      grid,
      ignition: circle(5),
      until: 30,
      observers: [{ at: { every: 2 }, observe }],
    });
    expect(run.curves.length).toBe(2);
    const island = run.curves.find((curve) =>
      curve.every(([x, y]) => Math.abs(Math.hypot(x - 15, y) - 6) < 1),
    );
    expect(island.length).toBeGreaterThan(30);
    expectWithin(run.enclosedArea, run.burntArea, 0.01);
  });

  test.each([
    ['exponential', exponentialLaw({ rate: 0.2, wind: [2.4, 1.8] })],
    ['Rothermel', rothermelLaw({ ...grass, wind: [1.6, 1.2] })],
  ])('approaches the level set under the %s law', async (_, law) => {
    const gaps = [];
    for (const spacing of [2, 0.5]) {
      const options = { grid: plain(-20, 40, 36, spacing), ignition: circle(6), until: 60 };
      const curve = await lagrangianFront(law, options);
      const level = await levelSetFront(law, options);
      const cells = burntCells(curve).filter(([, , time]) => time < 45);
      gaps.push(total(cells.map(([x, y, time]) => Math.abs(valueAt(level, x, y) - time))) / cells.length);
    }
    expect(gaps[1]).toBeLessThan(Math.min(0.15, gaps[0] / 3));
  });

  test('refuses a law that is not convex, and a step that is too long', async () => {
    const options = { grid, ignition: circle(5), until: 5 };
    await expectRejection(
      lagrangianFront(exponentialLaw({ rate: 1, wind: [6, 0] }), options),
      'not-applicable',
      /not convex.*levelSetFront/,
    );
    await expectRejection(
      lagrangianFront(curved, { ...options, timeStep: 2 }),
      'unstable-time-step',
      /at most 0.5 s/,
    );
  });
});

test('a curve warns of fuel that changes abruptly', async () => {
  const options = { grid, ignition: { center: [0, 0], radius: 5 }, until: 10 };
  const codes = async (rate) => warningCodes(await lagrangianFront(exponentialLaw({ rate }), options));
  expect(await codes((x) => (x > 8 ? 0.1 : 1))).toEqual(['abrupt-fuel']);
  expect(await codes((x) => 1 + x / 100)).toEqual([]);
});

test.each([levelSetFront, lagrangianFront])('$name refuses what it would misread', async (solve) => {
  const options = { grid, ignition: { center: [0, 0], radius: 5 }, until: 10 };
  const late = { on: () => (cell, time) => (time < 1 && cell % 2 ? null : () => 1) };
  await expectRejection(solve(late, options), 'invalid-value', /burns later/);
  // prettier-ignore
  const polygon = [[0, 0], [20, 15], [20, 0], [0, 10]];
  await expectRejection(
    solve(curved, { ...options, ignition: { polygon } }),
    'invalid-value',
    /cross itself/,
  );
  await expectRejection(solve(curved, { ...options, stopWhen: async () => false }), 'invalid-value', /async/);
});
