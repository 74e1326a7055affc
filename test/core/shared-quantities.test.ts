import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  createOperator,
  flameRadiation,
  mandel2008,
  moisture,
  multivaluedEnthalpy,
  onceIgnited,
  parameter,
  phyFire,
  reisch2024,
  semiLagrangian,
  symbols,
} from 'wildfire-pde';
import { run, warningCodes } from '../support.js';

const line = { grid: createGrid({ size: [20], cells: [80] }), accuracy: false };

test.each([
  ['moisture', moisture({ moisture: 0.1 })],
  ['multivalued enthalpy', multivaluedEnthalpy({ moisture: 0.1, burnOut: 0.1 })],
  ['radiation', flameRadiation({ form: 'thin', flameLength: 1, burnOut: 0.1 })],
])('%s finds the threshold of a reaction, whatever its name', (_, operator) => {
  const fire = (name) => {
    const rate = onceIgnited(parameter(name, 560, { unit: 'K' }), symbols.biomass.times(0.05));
    const own = createOperator({
      name: 'own',
      kind: 'reaction',
      heating: rate.times(1.6e8),
      sources: { biomass: rate.times(-1) },
    });
    const temperature = box({ from: [0], to: [5], inside: 1200, outside: 300 });
    return run(reisch2024().without('reaction').with(own, operator), {
      ...line,
      initial: { temperature },
      until: 40,
    });
  };
  const usual = fire('ignitionTemperature');
  const renamed = fire('onset');
  expect(renamed.temperature.data).toEqual(usual.temperature.data);
  expect([usual.burntFraction > 0.1, renamed.warnings]).toEqual([true, []]);
});

test('an operator that must assume a threshold says so', () => {
  expect(warningCodes(mandel2008().with(moisture({ moisture: 0.1 })))).toEqual(['assumed-value']);
});

test('PhyFire that is lit at exactly its ignition temperature burns at any moisture', () => {
  for (let percent = 5; percent <= 20; percent++) {
    const { biomass } = run(phyFire({ radiation: 'thin', moisture: percent / 100 }), {
      ...line,
      integrator: semiLagrangian(),
      timeStep: 10,
      until: 50,
      initial: { temperature: box({ from: [0], to: [10], inside: 500, outside: 303.15 }) },
    });
    expect(biomass.get(20), `${percent}%`).toBeLessThan(0.9);
  }
});

test('units are doubted only where a mistake is likely', () => {
  const codes = (overrides) => warningCodes(reisch2024(overrides));
  const laboratoryBed = { density: 5, specificHeat: 1800, conductivity: 3, cooling: 60 };
  for (const ordinary of [laboratoryBed, { cooling: 10 }, { cooling: 0.1 }])
    expect(codes(ordinary)).toEqual([]);
  for (const mistake of [{ heatingValue: 4000 }, { specificHeat: 1 }, { ambientTemperature: 27 }])
    expect(codes(mistake)).toContain('suspicious-units');
});
