import { expect, test } from 'vitest';
import {
  calibrate,
  inProcess,
  localPool,
  reisch2024,
  scoreSpread,
  travellingWave,
  WildfireError,
} from 'wildfire-pde';
import { expectRejection, expectWithin, warningCodes } from '../../support.js';

const model = reisch2024();

test(
  'recovers the parameters of synthetic waves, from a model that cannot spread',
  { tags: 'slow' },
  async () => {
    const truth = model.set({ cooling: 5200, conductivity: 2600 });
    const observations = [{ conditions: { wind: 0.1 } }, { biomass: 0.7 }].map((each) => ({
      ...each,
      speed: travellingWave(truth.set(each.conditions ?? {}), { biomass: each.biomass }).speed,
    }));
    const bounds = { cooling: [1000, 30_000], conductivity: [500, 8000] };
    const fit = await calibrate(model.set({ cooling: 25_000 }), { bounds, observations });
    expectWithin(fit.parameters.cooling, 5200, 1e-6);
    expectWithin(fit.model.parameters.conductivity, 2600, 1e-6);
    expect(fit.misfit).toBeLessThan(1e-8);
    expect(fit.warnings).toEqual([]);
  },
);

test(
  'follows the narrow valley that winds alone leave between cooling and conductivity',
  { tags: 'slow' },
  async () => {
    const truth = model.set({ cooling: 5500, conductivity: 2000 });
    const observations = [0, 0.05, 0.1, 0.2].map((wind) => ({
      conditions: { wind },
      speed: travellingWave(truth.set({ wind })).speed,
    }));
    const fit = await calibrate(model, {
      bounds: { cooling: [1000, 10_000], conductivity: [500, 8000] },
      observations,
    });
    expectWithin(fit.parameters.cooling, 5500, 1e-5);
    expect(fit.warnings).toEqual([]);
  },
);

/** A straight line, whose least-squares fit has a closed form. */
const line = {
  observations: [1.1, 2.9, 5.2, 6.8].map((speed, wind) => ({ speed, conditions: { wind } })),
  predict: ({ parameters: { cooling, conductivity, wind } }) => cooling + conductivity * wind,
  bounds: { cooling: [0, 10], conductivity: [0.1, 100] },
};

test('agrees with linear regression, standard errors included', async () => {
  const { parameters, standardErrors, misfit, table } = await calibrate(model, line);
  expectWithin(parameters.cooling, 1.09, 1e-5);
  expectWithin(parameters.conductivity, 1.94, 1e-5);
  expectWithin(misfit, Math.sqrt(0.082 / 4), 1e-6);
  expectWithin(standardErrors.cooling, Math.sqrt(0.041 * 0.7), 1e-4);
  expectWithin(standardErrors.conductivity, Math.sqrt(0.041 / 5), 1e-4);
  expect(table[2].residual).toBeCloseTo(-0.23, 4);
});

test('finds the best fit along a bound, and says so', async () => {
  const fit = await calibrate(model, { ...line, bounds: { ...line.bounds, conductivity: [0.1, 1.5] } });
  expect(fit.parameters.conductivity).toBe(1.5);
  expectWithin(fit.parameters.cooling, 4 - 1.5 * 1.5, 1e-5);
  expect(warningCodes(fit)).toEqual(['at-bound']);
});

test('weighs by uncertainty', async () => {
  const observations = [1, 2].map((speed) => ({ speed, uncertainty: speed }));
  const fit = await calibrate(model, { ...line, observations, bounds: { cooling: [0, 10] } });
  expectWithin(fit.parameters.cooling, 1.2, 1e-5);
  expectWithin(fit.standardErrors.cooling, 1.25 ** -0.5, 1e-5);
});

test.each([
  [
    'only their product matters',
    { bounds: { ...line.bounds, density: [1, 9] } },
    ({ parameters: { cooling, conductivity, density, wind } }) => cooling + conductivity * density * wind,
    ['conductivity', 'density'],
  ],
  ['one has no effect', { bounds: { ...line.bounds, density: [1, 9] } }, line.predict, ['density']],
  [
    'there is one observation',
    { observations: [line.observations[2]] },
    line.predict,
    ['cooling', 'conductivity'],
  ],
  [
    'the noise is too large',
    { observations: line.observations.map((each) => ({ ...each, uncertainty: 20 })) },
    line.predict,
    ['cooling', 'conductivity'],
  ],
])('names the parameters that are undetermined when %s', async (_, options, predict, names) => {
  const fit = await calibrate(model, { ...line, ...options, predict });
  expect(fit.undetermined).toEqual(names);
  expect(fit.warnings[0].message).toContain(names.join(', '));
});

test('says so when nothing within the bounds spreads', async () => {
  const fit = await calibrate(model, { bounds: { cooling: [3e4, 4e4] }, observations: [{ speed: 0.1 }] });
  expect(warningCodes(fit)).toEqual(['undetermined', 'no-spread']);
});

const constant = { predict: ({ parameters }) => parameters.cooling, bounds: { cooling: [0.01, 1000] } };
const speeds = (...values) => values.map((speed) => ({ speed }));

test('in the logarithm the best constant is the geometric mean, with its standard error', async () => {
  const fit = await calibrate(model, { ...constant, observations: speeds(1, 10, 100), loss: 'log' });
  expectWithin(fit.parameters.cooling, 10, 1e-3);
  expectWithin(fit.standardErrors.cooling, (10 * Math.LN10) / Math.sqrt(3), 1e-3);
  expect(fit.scores.withinFactorOfTwo).toBe(1 / 3);
});

test('with a small scale for outliers it is the median', async () => {
  const fit = await calibrate(model, {
    ...constant,
    observations: speeds(1, 2, 3, 4, 900),
    outlierScale: 0.01,
  });
  expectWithin(fit.parameters.cooling, 3, 0.01);
});

test('cross-validation predicts each observation from the others alone', async () => {
  const progress = [];
  const onProgress = (each) => progress.push(each);
  const { crossValidation } = await calibrate(model, {
    ...constant,
    observations: speeds(1, 2, 3, 6),
    folds: 4,
    onProgress,
  });
  crossValidation.table.forEach(({ observed, predicted }) =>
    expectWithin(predicted, (12 - observed) / 3, 0.005),
  );
  expect(crossValidation.scores.withinFactorOfTwo).toBe(0.5);
  expect(new Set(progress.map(({ fold }) => fold))).toEqual(new Set([0, 1, 2, 3, 4]));
  expectWithin(progress.findLast(({ fold }) => fold === 0).cost, 3.5, 1e-4);
});

test('fits constants that are no parameters', async () => {
  const derive = ({ loss, drag, depth, breeze }) => ({ cooling: loss / depth, wind: [drag * breeze] });
  const observations = [
    { depth: 1, breeze: 0 },
    { depth: 2, breeze: 1 },
    { depth: 1.5, breeze: 3, conductivity: 2500 },
  ].map((conditions) => {
    const values = {
      ...derive({ loss: 5000, drag: 0.04, ...conditions }),
      conductivity: conditions.conductivity ?? model.parameters.conductivity,
    };
    return { conditions, speed: travellingWave(model.set(values)).speed };
  });
  const options = { bounds: { loss: [1000, 9000], drag: [0, 0.1] }, derive, observations, loss: 'log' };
  const fit = await calibrate(model, { ...options, executor: inProcess() });
  expectWithin(fit.parameters.loss, 5000, 1e-5);
  expectWithin(fit.parameters.drag, 0.04, 1e-5);
});

test('a burn that cannot be solved is listed by name, and the others are fitted', async () => {
  const observations = [1, 3, 50].map((speed, index) => ({ name: 'ABC'[index], speed }));
  const predict = (fitted, { name }) => {
    if (name === 'C') throw new WildfireError('no-convergence', 'No luck.');
    return fitted.parameters.cooling;
  };
  const fit = await calibrate(model, { ...constant, observations, predict });
  expectWithin(fit.parameters.cooling, 2, 1e-3);
  expect(fit.failures).toEqual([{ observation: 2, name: 'C', code: 'no-convergence', message: 'No luck.' }]);
  expect(fit.table[2]).toEqual({ name: 'C', observed: 50, predicted: NaN, residual: NaN });
  expect(fit.warnings.find(({ code }) => code === 'failed-observations').message).toMatch(
    /1 of 3.*"C".*No luck/,
  );
});

test('a signal is heard between two observations, and an async onProgress may fail the fit', async () => {
  const controller = new AbortController();
  let calls = 0;
  const predict = () => {
    if (++calls === 1) setImmediate(() => controller.abort());
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    return 1;
  };
  const slow = {
    ...constant,
    observations: speeds(...Array(100).fill(1)),
    predict,
    signal: controller.signal,
  };
  await expectRejection(calibrate(model, slow), 'aborted', /cancelled/);
  expect(calls).toBeLessThan(10);
  const onProgress = () => Promise.reject(new RangeError('Broken.'));
  await expect(calibrate(model, { ...line, onProgress })).rejects.toThrow(RangeError);
});

test('scoreSpread scores a model, or any function of the conditions', async () => {
  const observations = [
    { speed: 0.16759464 / 1.1 },
    { speed: 0.1, conditions: { cooling: 4e4 } },
    { speed: 0, conditions: { cooling: 4e4 } },
    { speed: 0.1, conditions: { cooling: -1 } },
  ];
  const { scores, failures, warnings } = await scoreSpread(model, observations);
  expectWithin(scores.medianError, 0.55, 1e-6);
  expect([scores.withinFactorOfTwo, scores.medianRatio, failures[0].observation]).toEqual([0.5, 1, 3]);
  expect(warnings.map(({ code }) => code).sort()).toEqual(['failed-observations', 'no-spread']);
  expect((await scoreSpread(reisch2024, observations)).scores).toEqual(scores);
  expect((await scoreSpread(({ wind }) => 2 * wind + 1, line.observations)).table[3].predicted).toBe(7);
  await expectRejection(
    scoreSpread(model, [{ speed: 1, conditions: { wnid: 1 } }]),
    'unknown-parameter',
    /every.*wnid/,
  );
});

test.each([
  [{ folds: 5 }, 'invalid-value', /folds/],
  [{ loss: 'squares' }, 'invalid-value', /'linear', 'log'/],
  [{ start: { cooling: 11 } }, 'invalid-value', /start.cooling/],
  [{ start: { density: 1 } }, 'unknown-parameter', /no bounds/],
  [{ executor: localPool() }, 'not-serialisable', /predict is code/],
  [
    { observations: [{ name: 'F7', speed: 1, conditions: { density: -1 } }] },
    'invalid-value',
    /"F7".*density/,
  ],
  [{ bounds: { coolng: [1, 2] } }, 'unknown-parameter', /cooling/],
  [{ bounds: { cooling: [-1, 2] } }, 'invalid-value', /cooling/],
  [{ bounds: { wind: [0, 1] } }, 'invalid-value', /sets wind/],
  [{ observations: [{ speed: 1, wind: 2 }] }, 'unknown-option', /conditions/],
  [{ observations: [{ speed: 1, uncertainty: 1 }, { speed: 1 }] }, 'invalid-value', /\[1\].uncertainty/],
  [{ bounds: { 'wind.x': [0, 1] } }, 'invalid-value', /sets wind.x/],
  [{ observations: [{ speed: 1, conditions: null }] }, 'invalid-value', /conditions/],
  [{ predict: () => undefined }, 'invalid-value', /predict returns/],
  [{ signal: AbortSignal.abort() }, 'aborted', /cancelled/],
])('refuses %j', (options, code, message) =>
  expectRejection(calibrate(model, { ...line, ...options }), code, message),
);
