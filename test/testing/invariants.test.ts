import { describe, expect, test } from 'vitest';
import { createOperator, euler, symbols } from 'wildfire-pde';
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

  test.each(all.map((create) => create()))('$name holds', { tags: 'slow' }, (invariant) => {
    expect(() => checkInvariants({ invariants: [invariant], runs: 30 })).not.toThrow();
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
