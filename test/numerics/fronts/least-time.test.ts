import { describe, expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { exponentialLaw, levelSetFront, randomisedFront, rothermelLaw } from 'wildfire-pde/fronts';
import { expectWithin, largest, warningCodes } from '../../support.js';
import { compareWithDijkstra, mosaic } from './patchy.js';
import { burntCells, circle, grass, plain, reach, rectangle, valueAt } from './support.js';

describe('levelSetFront in patchy fuel', () => {
  test.each([
    { fuels: [1, 8], wind: [1, 0], until: 5000 },
    { fuels: [102, 183, 145, 98], wind: [3, 2], until: 3000 },
  ])('finds the least travel time through $fuels', async (setting) => {
    const { cells, meanError } = await compareWithDijkstra({ ...setting, cells: [26, 22], points: 13 });
    expect(cells).toBeGreaterThan(100);
    expect(meanError).toBeLessThan(0.01);
  });

  test('burns the same area when each cell is split in four, though the slow patches are half burnt', async () => {
    const { law } = mosaic({ fuels: [1, 8], wind: [1, 0.5] });
    const [coarse, fine] = await Promise.all(
      [30, 60].map((count) =>
        levelSetFront(law, {
          grid: createGrid({ size: [900, 900], cells: [count, count] }),
          ignition: circle(45, 210, 210),
          until: 8000,
        }),
      ),
    );
    expectWithin(coarse.burntArea, fine.burntArea, 0.015);
  });

  test('runs along the fast side of a border, and leaves it at the critical angle', async () => {
    const run = await levelSetFront(exponentialLaw({ rate: (x, y) => (y < 0.5 ? 1 : 0.2) }), {
      grid: plain(-4, 30, 6),
      ignition: rectangle(-9, -9, 0.5, 0.5),
      until: 60,
    });
    expectWithin(valueAt(run, 25, 4), 24.5 + 3.5 * Math.sqrt(1 / 0.2 ** 2 - 1), 1e-3);
  });

  test('goes round the end of a wall by the shortest way', async () => {
    const law = exponentialLaw({ rate: (x, y) => (x === 12 && y <= 6 ? 0 : 1) });
    const run = await levelSetFront(law, { grid: plain(-5, 22, 10), ignition: circle(3), until: 30 });
    expectWithin(valueAt(run, 18, -2), Math.hypot(11.5, 6.5) - 3 + 1 + Math.hypot(5.5, 8.5), 3e-3);
  });

  test('loses nothing when it takes over from the level set', async () => {
    const options = { grid: plain(-20, 70, 30), ignition: circle(6), until: 130 };
    const smooth = await levelSetFront(rothermelLaw(grass), options);
    const pond = rothermelLaw({ ...grass, fuelModel: (x, y) => (x === 5 && y === 20 ? 98 : 1) });
    const run = await levelSetFront(pond, options);
    for (const way of [1, -1]) expect(reach(run, [way, 0], 120)).toBeCloseTo(reach(smooth, [way, 0], 120), 1);
    expectWithin(run.burntArea, smooth.burntArea, 5e-3);
  });

  test('holds at a diagonal of cells that are too wet, until they have dried', async () => {
    const law = exponentialLaw({ rate: (x, y, time) => (x + y === 4 && time < 40 ? 0 : 1) });
    const run = await levelSetFront(law, { grid: plain(-8, 8, 8), ignition: circle(2), until: 50 });
    const beyond = burntCells(run).filter(([x, y]) => x + y > 4);
    expectWithin(-largest(beyond.map(([, , time]) => -time)), 40 + Math.SQRT1_2, 1e-3);
  });

  test('adds up the ellipses of a wind that turns while the fire is within one cell', async () => {
    const wind = {
      times: [0, 40, 80, 120],
      values: [
        [2, 0],
        [0, 3],
        [-1, 1],
        [3, -1],
      ],
    };
    const law = rothermelLaw({ ...grass, wind });
    // A fire that is smaller than a cell is never a level set.
    const run = await levelSetFront(law, {
      grid: plain(-60, 80, 80, 10),
      ignition: circle(1, 2, 2),
      until: 150,
    });
    const local = law.on(run.grid);
    const speeds = Array.from({ length: 300 }, (_, step) => local(0, (step + 0.5) / 2));
    const normals = Array.from({ length: 180 }, (_, index) =>
      [Math.cos, Math.sin].map((part) => part((index * Math.PI) / 90)),
    );
    // A point burns once every straight front has passed it.
    const ahead = (x, y, time, [east, north]) =>
      speeds.reduce(
        (left, speed, step) => left - Math.max(0, Math.min(0.5, time - step / 2)) * speed(east, north),
        east * (x - 2) + north * (y - 2) - 1,
      );
    const late = burntCells(run).filter(([, , time]) => time > 60 && time < 145);
    expect(late.length).toBeGreaterThan(15);
    for (const [x, y, time] of late)
      expect(Math.abs(largest(normals.map((normal) => ahead(x, y, time, normal))))).toBeLessThan(1.2);
  });

  test('serves randomisedFront too', async () => {
    const { law } = mosaic({ fuels: [1, 8], wind: [1, 0] });
    const options = {
      grid: createGrid({ size: [600, 600], cells: [20, 20] }),
      ignition: circle(45, 210, 210),
      until: 3000,
    };
    const blurred = await randomisedFront(law, { ...options, diffusivity: 0 });
    expect(blurred.burntArea).toBe((await levelSetFront(law, options)).burntArea);
  });

  test.each([
    [{ curvatureLength: 0.5 }, 'abrupt-fuel'],
    [{ wind: [6, 0] }, 'not-convex'],
  ])('says so if the law has %j, which it cannot follow exactly there', async (more, code) => {
    const law = exponentialLaw({ rate: (x, y) => (Math.sin(7 * x * y + x) > 0 ? 1 : 0.1), ...more });
    const run = await levelSetFront(law, { grid: plain(-15, 30, 15), ignition: circle(3), until: 4 });
    expect(warningCodes(run)).toEqual([code]);
  });

  test('keeps the straight front of a law that is not convex, past a pond', async () => {
    const law = exponentialLaw({ rate: (x, y) => (x === 2 && y === 8 ? 0 : 1), wind: [6, 0] });
    const run = await levelSetFront(law, {
      grid: plain(-3, 14, 20),
      ignition: rectangle(-9, -30, 0, 30),
      until: 3,
    });
    expectWithin(10 / valueAt(run, 10, -10), Math.exp(1.56), 0.01);
  });
});
