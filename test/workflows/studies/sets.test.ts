import { expect, test } from 'vitest';
import { calibrate, fuelBed, inProcess, reisch2024, scoreSpread, travellingWave } from 'wildfire-pde';
import { expectRejection, expectWithin, warningCodes } from '../../support.js';

const setOf = (set, speeds) => speeds.map((speed) => ({ set, speed }));
const many = setOf('many', [0.9, 1, 1, 1, 1, 1.1]);
const few = setOf('few', [3.5, 4.5]);

/** The speed is the one constant, so a linear fit is a weighted mean. */
const fitConstant = (observations, options = {}) =>
  calibrate(reisch2024(), {
    observations,
    bounds: { cooling: [0, 10] },
    predict: (model) => model.parameters.cooling,
    ...options,
  });

test('sets weigh alike in a score, and one that is left out is scored apart', async () => {
  const { scores, sets } = await scoreSpread(() => 1, [...many, ...few]);
  expectWithin(scores.withinFactorOfTwo, 0.5, 1e-12);
  expectWithin(scores.medianRatio, (1 / 3.5 + 1 / 1.1) / 2, 1e-12);
  expect(sets.many).toEqual({ count: 6, medianError: 0, withinFactorOfTwo: 1, medianRatio: 1 });
  const without = await scoreSpread(() => 1, [...many, ...few], { leaveOut: 'few' });
  expect([without.scores.medianError, without.sets.few]).toEqual([0, sets.few]);
});

test('a fit to sets is the mean of their means, with the standard error of that', async () => {
  const fit = await fitConstant([...many, ...few]);
  expectWithin(fit.parameters.cooling, 2.5, 1e-6);
  // Each set's mean square about the fit, with its share of the one degree of freedom.
  const variances = [(6 * 1.5 ** 2 + 0.02) / (6 - 6 / 8) / 6, (1 + 4) / (2 - 2 / 8) / 2];
  expectWithin(fit.standardErrors.cooling, Math.sqrt(variances[0] + variances[1]) / 2, 1e-5);
});

test('a set that is left out does not move the fit, and is predicted by it', async () => {
  const fit = await fitConstant([...few, ...many], { leaveOut: 'few' });
  expectWithin(fit.parameters.cooling, 1, 1e-6);
  expectWithin(fit.table[1].predicted, 1, 1e-6);
  expectWithin(fit.sets.few.medianRatio, (1 / 3.5 + 1 / 4.5) / 2, 1e-6);
  expectWithin(fit.misfit, Math.sqrt(0.02 / 6), 1e-6);
});

test('each fold holds its share of each set, and is predicted without itself', async () => {
  const { crossValidation } = await fitConstant([...setOf('ones', [1, 1, 1, 1]), ...few], { folds: 2 });
  const [first, second] = crossValidation.table.slice(4).map(({ predicted }) => predicted);
  expectWithin(first, (1 + 4.5) / 2, 1e-4);
  expectWithin(second, (1 + 3.5) / 2, 1e-4);
});

test('burns that are incomplete or went out keep their rows, and are not fitted', async () => {
  const others = [
    { set: 'many', speed: 9, missing: ['wind'] },
    { set: 'many', speed: 0, spread: false },
  ];
  const fit = await fitConstant([...others, ...many]);
  expectWithin(fit.parameters.cooling, 1, 1e-6);
  expect(fit.table.slice(0, 3).map(({ scored }) => scored)).toEqual([false, false, true]);
  expect(fit.table[0].predicted).toBeNaN();
  expect(fit.sets.many).toMatchObject({ count: 6, spreadAgreement: 6 / 7 });
  expect(warningCodes(fit)).toEqual(['incomplete-observations']);
});

test.each([
  [[...many, ...few], { leaveOut: 'fwe' }, 'invalid-value', /no set "fwe".*few/],
  [many, { leaveOut: 'many' }, 'not-applicable', /no observation/],
  [[...many, { speed: 1 }], {}, 'invalid-value', /observations\[6\].set/],
  [[{ speed: 1, spread: false }], {}, 'invalid-value', /spread is false/],
  [[{ speed: 1, missing: ['year'] }], {}, 'not-applicable', /such as year.*ignore/],
])('refuses %j with %j', async (observations, options, code, message) => {
  await expectRejection(
    scoreSpread(() => 1, observations, options),
    code,
    message,
  );
});

test('a long step of a fit does not leave it on the cool, unstable wave', { tags: 'slow' }, async () => {
  const litter = {
    surfaceToVolume: 2000,
    depth: 0.07,
    packingRatio: 0.06,
    particleDensity: 500,
    moisture: 0.04,
  };
  const model = fuelBed({ ...litter, width: 0.15, narrowWidth: 0.1 });
  const { speed } = travellingWave(model.set({ narrowWidth: 1 }));
  const observations = Array.from({ length: 40 }, () => ({ speed }));
  const bounds = { narrowWidth: [0.02, 5] };
  const fit = await calibrate(model, { observations, bounds, loss: 'log', executor: inProcess() });
  expectWithin(fit.parameters.narrowWidth, 1, 1e-4);
});
