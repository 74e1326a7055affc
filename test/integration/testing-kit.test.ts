import { expect, test } from 'vitest';
import {
  advection,
  createOperator,
  euler,
  gasHeatExchange,
  imex,
  implicitRk2,
  implicitUpwind,
  oxygenLimitedReaction,
  parameter,
  rk4,
  semiLagrangian,
  strang,
  symbols,
  vectorParameter,
} from 'wildfire-pde';
import {
  bounds,
  checkInvariants,
  energyBudget,
  monotoneBiomass,
  restState,
  symmetry,
} from 'wildfire-pde/testing';

const { temperature, ambientTemperature } = symbols;

test.each([euler(), rk4(), imex(), implicitUpwind(), semiLagrangian(), strang({ local: implicitRk2() })])(
  'all invariants hold with $name',
  (integrator) => {
    expect(() => checkInvariants({ integrator, runs: 4, seed: 2 })).not.toThrow();
  },
);

test.each([0.3, [0.3, 0.1]].map((wind) => [wind]))(
  'an operator with the wind %j is tried where it fits',
  (wind) => {
    expect(() =>
      checkInvariants({ operators: [advection({ wind })], invariants: [bounds()], runs: 6 }),
    ).not.toThrow();
  },
);

test("all invariants hold with a user's sound operator", () => {
  const heating = parameter('loss', 1e-6).times(ambientTemperature.pow(4).minus(temperature.pow(4)));
  const operators = [createOperator({ name: 'own', kind: 'cooling', heating })];
  expect(() => checkInvariants({ operators, runs: 4 })).not.toThrow();
});

test('the small undershoot of imex is no fault', () => {
  expect(() =>
    checkInvariants({ integrator: imex(), invariants: [bounds()], seed: 4, runs: 3 }),
  ).not.toThrow();
});

const draught = vectorParameter('draught', 0.3);
const moving = (transport, parts) => createOperator({ name: 'own', kind: 'own', transport, ...parts });
const chemistry = {
  preExponential: 0.05,
  activationTemperature: 400,
  ignitionTemperature: 400,
  heatingValue: 4e6,
};

test.each([
  [
    'oxygen',
    oxygenLimitedReaction({ ...chemistry, oxygenDemand: 2, oxygenDiffusivity: 0.05, oxygenVelocity: 0.3 }),
    undefined,
  ],
  ['a hot gas', gasHeatExchange({ heatExchange: 4000, gasVelocity: 0.5, gasCooling: 100 }), [energyBudget()]],
  [
    'smoke that enters at an edge',
    moving({ smoke: { velocity: draught, boundary: { west: 1 } } }, { fields: { smoke: {} } }),
    [restState(), symmetry()],
  ],
  [
    'fuel that diffuses',
    moving({ biomass: { diffusivity: 0.1 } }),
    [monotoneBiomass(), energyBudget(), restState()],
  ],
  ['heat that is carried as a field', moving({ temperature: { velocity: draught } }), [energyBudget()]],
])('the invariants hold with %s', (_, operator, invariants) => {
  expect(() =>
    checkInvariants({ operators: [operator], invariants, runs: invariants ? 6 : 2 }),
  ).not.toThrow();
});

test('heat that a gas gives and does not lose is caught', () => {
  const sound = gasHeatExchange({ heatExchange: 4000 });
  const operators = [{ ...sound, heating: sound.heating.times(0.5) }];
  expect(() => checkInvariants({ operators, invariants: [energyBudget()] })).toThrow(/energy changed/);
});
