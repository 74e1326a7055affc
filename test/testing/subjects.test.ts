import { expect, test } from 'vitest';
import {
  advection,
  createOperator,
  euler,
  imex,
  implicitRk2,
  implicitUpwind,
  parameter,
  rk4,
  semiLagrangian,
  strang,
  symbols,
} from 'wildfire-pde';
import { bounds, checkInvariants } from 'wildfire-pde/testing';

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
