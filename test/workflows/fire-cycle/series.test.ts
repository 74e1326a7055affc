import { describe, expect, test } from 'vitest';
import { growVegetation, resampleForcing, spinUp, triffid } from 'wildfire-pde/vegetation';
import { cycleJobs } from '../../../src/workflows/fire-cycle/job.js';
import { serve } from '../../../src/workflows/studies/serve.js';
import { expectRefusal, expectRejection, expectWithin, warningCodes } from '../../support.js';

const growth = triffid({ plants: ['shrub'] });
const grow = (options) => growVegetation({ growth, productivity: 0.5, until: 6, ...options });

describe('an ordinary series drives vegetation', () => {
  test('as instants at equal intervals do', () => {
    const both = (values) => [
      { times: [0, 1.5, 3, 4.5, 6], values },
      { values, interval: 1.5, timing: 'instant' },
    ];
    const productivity = both([0.3, 0.9, 0.2, 0.6, 0.5]);
    const temperature = both([280, 300, 290, 275, 285]);
    const [ordinary, spaced] = productivity.map(
      (shrub, index) => grow({ productivity: { shrub }, soil: { temperature: temperature[index] } }).stand,
    );
    expect(ordinary).toEqual(spaced);
  });

  test('with the exact integral of its lines, and constant beyond its ends', () => {
    // A cover that stays as it is produces the integral of the productivity, times that cover.
    const still = {
      ...growth,
      rates: ([{ cover }]) => [{ cover: cover.times(0), leafAreaIndex: cover.times(0) }],
    };
    const productivity = { times: [0.5, 0.75, 3.25, 3.25 + 1e-9, 4], values: [0.2, 1, 0.6, 0.1, 0.5] };
    const integral = 0.5 * 0.2 + 0.25 * 0.6 + 2.5 * 0.8 + 1e-9 * 0.35 + (0.75 - 1e-9) * 0.3 + 2 * 0.5;
    const run = grow({ growth: still, productivity, initial: { plants: { shrub: { cover: 0.5 } } } });
    expectWithin(run.budget.production, 0.5 * integral, 1e-14);
    expect(run.warnings).toEqual([]);
    expect(grow({ productivity: { times: [2], values: [0.5] } }).budget.production).toBe(
      grow().budget.production,
    );
  });

  test('on a worker, and after resampling', async () => {
    const productivity = { times: [0, 1, 4], values: [0.2, 0.8, 0.5] };
    const task = { growth, productivity, until: 5 };
    expect(JSON.parse(await serve(cycleJobs.write(task)))).toEqual(await cycleJobs.run(task));
    expect(resampleForcing(productivity, 2)).toEqual({
      values: [expect.closeTo(0.625, 14), expect.closeTo(0.6, 14)],
      interval: 2,
      timing: 'forward',
      start: 0,
      repeat: false,
    });
  });

  test('and its mistakes are named', async () => {
    const values = [0.4, 0.6];
    const refused = (options, message) => expectRefusal(() => grow(options), 'invalid-value', message);
    refused({ productivity: { times: [0, 3.156e7], values } }, /times must be in years/);
    refused({ productivity: { times: [1, 0], values } }, /later than 1/);
    refused({ productivity: { times: [0, 1], values: [400, 600] } }, /divide it by 1000/);
    refused({ soil: { temperature: { times: [0, 1], values: [10, 20] } } }, /in K\)\.values\[0\]/);
    expect(warningCodes(grow({ productivity: { times: [1990, 2020], values } }))).toEqual(['outside-range']);
    await expectRejection(
      spinUp({ growth, productivity: { times: [0, 1], values } }),
      'invalid-value',
      /series that repeats.*resampleForcing/,
    );
  });
});
