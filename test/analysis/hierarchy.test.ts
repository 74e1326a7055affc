import { expect, test } from 'vitest';
import {
  createModel,
  formula,
  fuelBed,
  gasHeatExchange,
  heaviside,
  hierarchy,
  modelFromJSON,
  oxygenLimitedReaction,
  phyFire,
  reisch2024,
  travellingWave,
} from 'wildfire-pde';
import { degradation } from 'wildfire-pde/fuel';
import { expectRefusal, expectWithin, warningCodes } from '../support.js';

const needles = {
  surfaceToVolume: 5700,
  depth: 0.05,
  packingRatio: 0.03,
  particleDensity: 510,
  moisture: 0.07,
};
const rowsOf = (model, start = { temperature: 900 }) =>
  Object.fromEntries(hierarchy(model, start).map((row) => [row.name, row]));
const starved = (oxygenVelocity) =>
  reisch2024()
    .without('reaction')
    .with(
      oxygenLimitedReaction({
        preExponential: 0.05,
        activationTemperature: 400,
        ignitionTemperature: 400,
        heatingValue: 4e6,
        oxygenDemand: 2,
        oxygenDiffusivity: 0.05,
        oxygenVelocity,
      }),
    );
const blown = (gasVelocity) => reisch2024().with(gasHeatExchange({ heatExchange: 4000, gasVelocity }));

test.each([
  ['flames', (wind) => fuelBed({ ...needles, wind }), 1],
  ['oxygen', starved, -0.05],
  ['a gas', blown, 2],
])('the advection-free row stills %s too', { tags: 'slow' }, (_, build, velocity) => {
  const rows = rowsOf(build(velocity));
  expectWithin(rows['advection-free'].speed, travellingWave(build(0)).speed, 1e-7);
  expect(Math.abs(rows.full.speed / rows['advection-free'].speed - 1)).toBeGreaterThan(0.01);
});

test('without combustion nothing gives heat, even if a saved model does not say what its flames need', () => {
  const saved = fuelBed(needles).without('diffusion').toJSON();
  const operators = saved.operators.map((operator) => ({ ...operator, needs: undefined }));
  for (const model of [modelFromJSON(saved), modelFromJSON({ ...saved, operators })])
    expect(rowsOf(model)['combustion-free']).toMatchObject({ peakTemperature: 900, terminalBiomass: 1 });
});

test('a part that cannot be removed or solved has a row that says why', () => {
  const grass = degradation({
    surfaceToVolume: 9770,
    particleDensity: 512,
    moisture: 0.06,
    heatTransfer: 20,
  });
  const rows = rowsOf(createModel({ density: 1.3, specificHeat: 1500, ambientTemperature: 300 }, grass));
  expect(rows['combustion-free'].terminalBiomass).toBe(1);
  expect(rows.lumped.terminalBiomass).toBeLessThan(1e-6);
  expect(rows.full).toMatchObject({ speed: null, note: expect.stringMatching(/not at rest/) });
  expect(rowsOf(phyFire()).full.note).toMatch(/flameRadiation is a non-local source/);
  expect(rowsOf(reisch2024({ cooling: (x) => 4000 + x })).full.note).toMatch(/cooling varies in space/);
});

test('rows go by what an operator does, and not by what it is called', () => {
  const reaction = heaviside({ reactionRate: 0.03, heatingValue: 4e6, ignitionTemperature: 400 });
  const renamed = reisch2024()
    .without('reaction')
    .with({ ...reaction, kind: 'combustion' });
  expect(rowsOf(renamed)['combustion-free']).toMatchObject({ peakTemperature: 900, terminalBiomass: 1 });
  const cooled = reisch2024().with({
    name: 'cooling',
    kind: 'cooling',
    heating: formula`500 * (300 - temperature)`,
  });
  expectWithin(rowsOf(cooled)['without cooling'].speed, travellingWave(reisch2024()).speed, 1e-9);
});

test('a bad start is refused, and not noted', () => {
  for (const model of [reisch2024(), phyFire()]) {
    expectRefusal(() => hierarchy(model, { temperature: -5 }), 'invalid-value', /temperature/);
    expectRefusal(() => hierarchy(model, { temperature: 900, biomas: 1 }), 'unknown-option', /biomas/);
  }
});

test('an operator whose field is in use names its user, and goes together with that', () => {
  const bed = fuelBed(needles);
  expectRefusal(() => bed.without('moisture'), 'unknown-parameter', /newtonCooling uses its field 'wet'/);
  expect(bed.without('moisture', 'newtonCooling').operators).toHaveLength(3);
});

test('flames without a reaction draw a warning, until another is added', () => {
  const unfed = fuelBed(needles).without('reaction');
  expect(warningCodes(unfed)).toEqual(['missing-operator']);
  const reaction = heaviside({ reactionRate: 0.05, heatingValue: 1e7, ignitionTemperature: 600 });
  expect(warningCodes(unfed.with(reaction))).toEqual([]);
});
