import { expect, test } from 'vitest';
import { calibrate, reisch2024, travellingWave } from 'wildfire-pde';
import { expectRejection, expectWithin, warningCodes } from '../../support.js';

const model = reisch2024();

test('recovers the parameters of synthetic waves, from a model that cannot spread', async () => {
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
});

test('follows the narrow valley that winds alone leave between cooling and conductivity', async () => {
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
});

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

test.each([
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
