import { describe, expect, test } from 'vitest';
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
import {
  backendAgreement,
  bounds,
  checkInvariants,
  energyBudget,
  monotoneBiomass,
  orderOfConvergence,
  restState,
  symmetry,
} from 'wildfire-pde/testing';

const { temperature, ambientTemperature, biomass } = symbols;
const own = (parts) => ({ operators: [createOperator({ name: 'own', kind: 'own', ...parts })] });

describe('over random compositions of operators', () => {
  const all = [
    bounds,
    monotoneBiomass,
    energyBudget,
    restState,
    symmetry,
    orderOfConvergence,
    backendAgreement,
  ];

  test.each(all.map((create) => create()))('$name holds', (invariant) => {
    expect(() => checkInvariants({ invariants: [invariant], runs: 30 })).not.toThrow();
  });

  test.each([euler(), rk4(), imex(), implicitUpwind(), semiLagrangian(), strang({ local: implicitRk2() })])(
    'all hold with $name',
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

  test("all hold with a user's sound operator", () => {
    const heating = parameter('loss', 1e-6).times(ambientTemperature.pow(4).minus(temperature.pow(4)));
    expect(() => checkInvariants({ ...own({ kind: 'cooling', heating }), runs: 4 })).not.toThrow();
  });
});

describe('each invariant catches its fault', () => {
  let calls = 0;
  test.each([
    [bounds(), own({ heating: temperature.times(-100) }), /temperature is .* should be at least/],
    [
      monotoneBiomass(),
      own({ sources: { biomass: biomass.times(biomass.minus(1), -0.1) } }),
      /biomass is .* at most/,
    ],
    [
      energyBudget(),
      own({ heating: temperature.minus(ambientTemperature).times(biomass) }),
      /energy changed/,
    ],
    [restState(), own({ kind: 'cooling', heating: temperature.minus(273).times(-10) }), /Starting at rest/],
    [symmetry(), own({ velocity: [0.1, 0] }), /Mirrored along x/],
    [orderOfConvergence(), { integrator: { ...euler(), order: 2 } }, /measured order is (1|0\.9)/],
    [backendAgreement(), own({ heating: () => 1e3 * Math.sin(calls++) }), /In WebAssembly/],
  ])('$name', (invariant, subject, reason) => {
    const check = () => checkInvariants({ ...subject, invariants: [invariant] });
    expect(check).toThrow(
      new RegExp(`'${invariant.name}' fails\\..*${reason.source}[^]*const model = createModel\\(`),
    );
  });
});
