import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  box,
  createGrid,
  createSimulation,
  disc,
  finestState,
  frontSpeed,
  moisture,
  reisch2024,
  sweep,
} from 'wildfire-pde';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { plotLevels } from 'wildfire-pde/plot';
import { distance, expectRefusal, expectWithin, largest, run, warningCodes } from '../../support.js';
import { coarsened, expectSameBits, line } from './support.js';

describe('a tolerance in 1D', () => {
  // The speeds are those of the travelling waves.
  test.each([
    ['a head wind on 2 m', reisch2024({ wind: -0.1 }), line(40, 20, 450), 0.0574587],
    [
      'steep chemistry on 5 m',
      reisch2024({ activationTemperature: 5000, preExponential: 10, ignitionTemperature: 550 }),
      line(60, 12, 130),
      0.340866,
    ],
  ])('gives the speed of %s, and states the error that is left', (_, model, options, exact) => {
    const result = run(model, options);
    const [from, to] = [0.45, 0.8].map((share) => Math.round(share * options.grid.cells[0]));
    const speed =
      ((to - from) * options.grid.spacing[0]) / (result.arrivalTime.get(to) - result.arrivalTime.get(from));
    expectWithin(speed, exact, 0.01);
    expect(Math.abs(result.accuracy.speedError - (speed / exact - 1))).toBeLessThan(0.003);
    expect(result.stats.finestSpacing).toBeLessThan(0.2);
    expect(result.temperature.shape).toEqual(options.grid.cells);
    expect(result.warnings).toEqual([]);
  });

  test('leaves a grid that is fine enough as it is', () => {
    const options = line(30, 300, 20);
    const [own, plain] = [options, { ...options, tolerance: undefined }].map((each) =>
      run(reisch2024(), each),
    );
    expect(own.temperature.data).toEqual(plain.temperature.data);
    expect([own.stats.finestSpacing, plain.stats.finestSpacing]).toEqual([0.1, undefined]);
  });

  test('does not warn of an error that it allows', () => {
    const result = run(reisch2024({ wind: -0.1 }), { ...line(40, 40, 200), tolerance: 0.2 });
    expect(Math.abs(result.accuracy.speedError)).toBeGreaterThan(0.035);
    expect(result.warnings).toEqual([]);
  });

  test('suits fuel that the fire will meet, however rare it is on the grid', () => {
    const model = reisch2024({ conductivity: (x) => (x > 16 && x < 60 ? 200 : 2000) });
    const { arrivalTime, warnings } = run(model, line(2000, 1000, 400));
    // The speed goes with the root of the conductivity.
    expectWithin(8 / (arrivalTime.get(15) - arrivalTime.get(11)), 0.167595 / Math.sqrt(10), 0.01);
    expect(warnings).toEqual([]);
  });

  test('warns if it is resumed into fuel that did not set the cells', () => {
    const model = reisch2024({ conductivity: (x) => (x > 30 && x < 60 ? 200 : 2000) });
    const result = run(model, { resume: run(model, line(2000, 1000, 20)), until: 400 });
    expect(warningCodes(result)).toEqual(['coarse-grid']);
    expect(result.warnings[0].message).toMatch(/tolerance of 0.01 was missed/);
  });

  test('suits the fuel at the ignition, however rare that is', () => {
    const options = line(2000, 1000, 200);
    const result = run(reisch2024(), {
      ...options,
      initial: { ...options.initial, biomass: (x) => +(x < 50) },
    });
    expectWithin(16 / (result.arrivalTime.get(19) - result.arrivalTime.get(11)), 0.167595, 0.01);
  });

  test('can be given to a run that had none, and changed', () => {
    const first = run(reisch2024(), { ...line(100, 50, 40), tolerance: undefined, timeStep: 0.2 });
    const second = run(first.model, { resume: first, until: 200, tolerance: 0.02 });
    const third = run(first.model, { resume: second, until: 450, tolerance: 0.003 });
    expect(third.stats.finestSpacing).toBeLessThan(second.stats.finestSpacing);
    expectWithin(20 / (third.arrivalTime.get(37) - third.arrivalTime.get(27)), 0.167595, 0.003);
  });

  test('keeps its levels in a gusting wind when it is resumed, although half-burnt cells lie ahead', () => {
    const gusty = reisch2024({ wind: { atTime: (time) => 0.2 + 0.15 * Math.sin(time / 10) } });
    const options = { ...line(100, 25, 200), tolerance: 0.1, accuracy: false };
    const whole = run(gusty, { ...options, saveAt: [100] });
    const cutShort = run(gusty, { ...options, saveAt: [100], stopWhen: ({ time }) => time >= 100 });
    for (const resume of [cutShort, run(gusty, { ...options, until: 100 })]) {
      expect(resume.time).toBe(100);
      expectSameBits(run(gusty, { resume, until: 200, accuracy: false }), whole);
    }
  });

  test('adds levels when it is resumed into a wind that needs them', () => {
    const turning = reisch2024({ wind: { times: [0, 50, 60], values: [0, 0, -0.08] } });
    const calm = run(turning, { ...line(100, 25, 50), tolerance: 0.1, accuracy: false });
    const { stats } = run(turning, { resume: calm, until: 100, accuracy: false });
    expect(stats.finestSpacing).toBeLessThan(calm.stats.finestSpacing);
  });

  test('finds an ignition that a function hides in a wide cell, and knows that it burnt', () => {
    const initial = { temperature: (x) => (Math.abs(x - 130) < 1.5 ? 900 : 300) };
    const [wide, narrow] = [4, 512].map((cells) => run(reisch2024(), { ...line(1024, cells, 30), initial }));
    expectWithin(wide.burntFraction, narrow.burntFraction, 0.002);
    const missed = run(reisch2024(), {
      ...line(1024, 4, 30),
      initial: { temperature: (x) => initial.temperature(x - 60) },
    });
    expect([missed.arrivalTime.get(0), missed.warnings]).toEqual([Infinity, []]);
  });

  test('serves a study', async () => {
    const study = await sweep(reisch2024(), {
      ...line(100, 50, 400),
      members: [{ wind: 0.1 }],
      direction: [1],
    });
    const alone = run(reisch2024({ wind: 0.1 }), line(100, 50, 400));
    expectWithin(study.table[0].speed, frontSpeed(alone).speed, 0.003);
    expect(Math.abs(study.table[0].speedError)).toBeLessThan(0.01);
  });
});

describe('a tolerance in 2D', () => {
  const model = reisch2024({ wind: [0.3, 0.1] }).with(moisture({ moisture: 0.01 }));
  const options = {
    grid: createGrid({ size: [66, 50], cells: [33, 25] }),
    initial: {
      temperature: disc({ center: [20, 20], radius: 4, inside: 900, outside: 300 }),
      biomass: box({
        from: [27.3, 0],
        to: [28.1, 22],
        inside: 0,
        outside: (x, y) => 0.95 + 0.05 * Math.sin(x + y),
      }),
    },
    tolerance: 0.05,
    accuracy: false,
  };
  let whole, half;
  beforeAll(() => {
    const simulation = createSimulation(model, { ...options, until: 16, saveAt: [8] });
    simulation.advanceTo(8);
    half = simulation.result();
    simulation.advanceTo(16);
    whole = simulation.result();
  });

  test('resumes from a checkpoint to the same bits, on any number of threads', () => {
    const resume = readCheckpoint(encodeCheckpoint(half));
    expect(resume.stats).toEqual(half.stats);
    expectSameBits(run(model, { resume, until: 16, accuracy: false }), whole);
    const threaded = run(model, { resume: half, until: 16, threads: 3, accuracy: false });
    expect(threaded.stats.threads).toBe(3);
    expectSameBits(threaded, whole);
    expect(whole.snapshots[0].temperature.data).toEqual(half.temperature.data);
  });

  test('is not disturbed by observers, and agrees in JavaScript', () => {
    const seen = [];
    const observers = [
      { observe: (state) => seen.push(state.burntFraction + 0 * state.arrivalTime.get(0, 0)) },
    ];
    expectSameBits(run(model, { resume: half, until: 16, observers, accuracy: false }), whole);
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    const inJavaScript = run(model, { resume: half, until: 16, backend: 'js', accuracy: false });
    expectWithin(inJavaScript.burntFraction, whole.burntFraction, 1e-8);
  });

  test('gives its finest cells, whose means are the results', () => {
    const finest = finestState(whole);
    expect(finest.grid.spacing[0]).toBe(whole.stats.finestSpacing);
    expect(distance(coarsened(finest.biomass, whole.grid), whole.biomass.data)).toBeLessThan(1e-12);
    expect(2 / 2 ** largest(finest.level.data)).toBe(whole.stats.finestSpacing);
    expect(finest.level.data.at(-1)).toBe(0);
    const part = finestState(whole, { from: [27.5, 18], to: [28, 22] });
    expect(part.grid.origin).toEqual([27.5, 18]);
    expect(largest(part.biomass.data)).toBe(0);
    expect(largest(part.temperature.data)).toBeGreaterThan(400);
    expect(finestState(whole, { level: 0 }).temperature.data).toEqual(whole.temperature.data);
    expectRefusal(() => finestState(whole, { from: [70, 0] }), 'invalid-value', /no cell of the grid/);
    expectRefusal(() => finestState(whole, { level: 9 }), 'invalid-value', /level/);
  });

  test('plots each patch', () => {
    const patches = whole.resumeState.patches.levels.reduce((count, { keys }) => count + keys.length, 0);
    const { svg } = plotLevels(whole);
    expect(svg.match(/<rect/g).length).toBeGreaterThanOrEqual(patches);
    expect(svg).toContain(`Cells of ${whole.stats.finestSpacing} m`);
  });
});

test('a stored checkpoint of version 2 opens, and its front goes on at the right speed', () => {
  const resume = readCheckpoint(readFileSync(new URL('../../fixtures/checkpoint-v2.npz', import.meta.url)));
  expect([resume.time, resume.stats.finestSpacing]).toEqual([60, 0.25]);
  const { arrivalTime } = run(resume.model, { resume, until: 150 });
  expectWithin(10 / (arrivalTime.get(13) - arrivalTime.get(8)), 0.167595, 0.01);
});
