import ndarray from 'ndarray';
import { describe, expect, test } from 'vitest';
import { burnProbability, burnScores, createField, createGrid } from 'wildfire-pde';
import { levelSetFront } from 'wildfire-pde/fronts';
import { expectRefusal, expectRejection, expectWithin } from '../../support.js';

const grid = createGrid({ size: [100, 100], cells: [200, 200] });
/** A fire that grows from a point at 1 m/s. */
const round = (east, time) => ({
  grid,
  time,
  arrivalTime: createField(grid, (x, y) => Math.hypot(x - east, y - 50)),
});
const mask = (values) => ({
  grid: createGrid({ size: [1], cells: [values.length] }),
  values: ndarray(values),
});

describe('burnScores', () => {
  test('the published scores of the counts 193, 4050, 140 and 3490', () => {
    const cells = (kinds) =>
      mask([193, 4050, 140, 3490].flatMap((count, kind) => Array(count).fill(kinds[kind])));
    const scores = burnScores(cells([1, 1, 0, 0]), cells([1, 0, 1, 0]));
    const published = {
      hits: 193,
      falseAlarms: 4050,
      misses: 140,
      correctRejections: 3490,
      proportionCorrect: 0.47,
      frequencyBias: 12.74,
      falseAlarmRatio: 0.95,
      hitRate: 0.58,
      falseAlarmRate: 0.54,
      trueSkill: 0.04,
    };
    for (const [name, value] of Object.entries(published)) expect(scores[name], name).toBeCloseTo(value, 2);
  });

  test('two discs overlap in a lens, at the earlier of their times', () => {
    const { jaccard, sorensen } = burnScores(round(40, 30), round(60, 20));
    const lens = (2 * Math.PI) / 3 - Math.sqrt(3) / 2;
    expectWithin(jaccard, lens / (2 * Math.PI - lens), 0.005);
    expectWithin(sorensen, lens / Math.PI, 0.005);
  });

  test("takes a front solver's run", async () => {
    const arrivalTime = createField(grid, (x, y) => Math.hypot(x - 50, y - 50) - 2);
    const front = await levelSetFront(
      { on: () => () => () => 1 },
      { grid, ignition: { center: [50, 50], radius: 2 }, until: 18 },
    );
    expect(burnScores(front, { ...round(50, 18), arrivalTime }).jaccard).toBeGreaterThan(0.98);
    expect((await burnProbability([front, round(10, 5)])).values.get(100, 100)).toBe(0.5);
  });

  test('leaves out unknown cells, and refuses what cannot be compared', () => {
    expect(burnScores(mask([1, 1, 0]), mask([1, NaN, 0]))).toMatchObject({ jaccard: 1, falseAlarms: 0 });
    expect(burnScores(mask([0]), mask([0])).jaccard).toBeNaN();
    expectRefusal(() => burnScores(mask([1]), mask([255])), 'invalid-value', /observed in cell \(0\).*255/);
    const shifted = {
      ...round(50, 9),
      grid: createGrid({ size: [100, 100], cells: [200, 200], origin: [1, 0] }),
    };
    expectRefusal(() => burnScores(round(50, 9), shifted), 'shape-mismatch', /resample/);
    expectRefusal(
      () => burnScores(round(50, 9), round(50, 20), { time: 10 }),
      'invalid-value',
      /ends at 9 s/,
    );
    expectRefusal(() => burnScores(null, round(50, 9)), 'invalid-value', /simulated must be a run/);
  });
});

test('burnProbability counts the fires of a generator', async () => {
  function* fires() {
    for (let radius = 1; radius <= 20; radius++) yield round(50, radius);
  }
  const { values, count } = await burnProbability(fires());
  expect([count, values.get(100, 100), values.get(130, 100), values.get(150, 100)]).toEqual([20, 1, 0.25, 0]);
  expect((await burnProbability([round(50, 20)], { time: 10 })).values.get(130, 100)).toBe(0);
  await expectRejection(burnProbability([]), 'invalid-value', /at least one/);
  await expectRejection(burnProbability([round(50, 1), mask([1])]), 'shape-mismatch', /fires\[1\]/);
});

test('a map whose unburnt ground is nodata is no perfect match', () => {
  const saved = { grid, time: 9, arrivalTime: createField(grid, 1) };
  saved.arrivalTime.data.fill(NaN, 100);
  expectRefusal(() => burnScores(round(50, 9), saved), 'invalid-value', /no unburnt one.*to Infinity/);
  expectRefusal(() => burnScores(mask([1, 1]), mask([1, NaN])), 'invalid-value', /no unburnt one.*to 0/);
});
