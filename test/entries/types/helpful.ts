// What the types add: each marked line must fail, and all others compile. This file is only type-checked.
import {
  calibrate,
  createGrid,
  createModel,
  createOperator,
  createSimulation,
  diffusion,
  fuelBed,
  fullGrid,
  gridConvergence,
  hierarchy,
  lumpedBurn,
  lumpedSensitivity,
  mandel2008,
  moisture,
  newtonCooling,
  pulsationThreshold,
  reisch2024,
  riskMap,
  simulate,
  speedCurve,
  spreadThreshold,
  sobolIndices,
  sweep,
  travellingWave,
  type WarningCode,
} from 'wildfire-pde';
import { exponentialLaw, modelLaw } from 'wildfire-pde/fronts';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { plotField, plotProfiles, plotTable } from 'wildfire-pde/plot';
import { ctem, triffid } from 'wildfire-pde/vegetation';

const model = reisch2024();
const grid = createGrid({ size: [100], cells: [100] });
const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const composed = createModel(material, [diffusion({ conductivity: 1 }), newtonCooling({ cooling: 1 })]);
const bed = fuelBed({
  depth: 0.3,
  moisture: 0.05,
  packingRatio: 0.002,
  particleDensity: 500,
  surfaceToVolume: 6000,
});
const run = await simulate(model, { grid, initial: {}, until: 1 });
const wave = travellingWave(model)!;

// Arithmetic
model.set({ cooling: model.parameters.cooling * 2 });
composed.set({ conductivity: composed.parameters.conductivity * bed.parameters.depth });
Math.sqrt(model.with(createOperator({ name: 'own', kind: 'own' })).parameters.cooling * 2);
Math.sqrt(reisch2024({ cooling: 1, wind: [1, 0] }).parameters.cooling * 2);
Math.sqrt(reisch2024({ cooling: () => 1 }).set({ cooling: 1 }).parameters.cooling * 2);
// @ts-expect-error It is a function.
Math.sqrt(reisch2024({ cooling: (x) => x }).parameters.cooling * 2);
// @ts-expect-error It is a map.
Math.sqrt(model.set({ cooling: run.temperature }).without('advection').parameters.cooling * 2);
// @ts-expect-error It is misspelt.
Math.sqrt(model.parameters.colling * 2);
// @ts-expect-error Parameters cannot be written.
model.parameters.cooling = 1;

// Each kind of slip
// @ts-expect-error Changed.
model.set({ colling: 1 });
// @ts-expect-error Dropped.
model.set({ wind: 1, coolin: 1 });
// @ts-expect-error Added.
model.set({ coolings: 1 });
// @ts-expect-error Swapped.
model.set({ ocoling: 1 });
// @ts-expect-error In another case.
model.set({ ambienttemperature: 1 });
// @ts-expect-error With a function for its value.
model.set({ colling: (x: number) => x });
// @ts-expect-error A wrong value is still refused.
model.set({ cooling: 'much' });
// @ts-expect-error So is an unknown option.
reisch2024({ cooling: 1, nonsense: 1 });

// Each source of names
// @ts-expect-error Another preset.
mandel2008().set({ heatLos: 1 });
// @ts-expect-error A derived parameter.
bed.set({ heatYeild: 1 });
// @ts-expect-error Operators.
composed.set({ conductivty: 1 });
// @ts-expect-error The material.
composed.set({ densty: 1 });
// @ts-expect-error An added operator.
model.with(moisture({ moisture: 0.1 })).set({ moistur: 1 });
// @ts-expect-error A changed model.
model.set({ wind: 1 }).without('advection').set({ colling: 1 });

// Operators
// @ts-expect-error An unknown part is still refused.
model.with({ name: 'own', kind: 'own', heatng: 1 });
// @ts-expect-error So is what is no operator.
createModel(material, [diffusion]);
// @ts-expect-error A kind.
model.without('difusion');
// @ts-expect-error A name, after a right one.
model.without('advection', 'arhenius');

// Analyses
// @ts-expect-error Misspelt.
speedCurve(model, 'colling', [0, 1]);
// @ts-expect-error Misspelt.
spreadThreshold(model, 'Wind', [0, 1]);
// @ts-expect-error Misspelt.
pulsationThreshold(model, 'heatingVlaue', [0, 1]);
// @ts-expect-error Misspelt.
wave.speedDerivatives(['wind', 'colling']);

// Fields
// @ts-expect-error Misspelt.
await simulate(model, { grid, initial: { temprature: 500 }, until: 1 });
// @ts-expect-error Misspelt.
createSimulation(model, { grid, initial: { temperature: (x) => x, oxygn: 1 } });
// @ts-expect-error Misspelt.
await gridConvergence(model, { grid, initial: { biomas: 1 }, until: 1, measure: (each) => each.time });
// @ts-expect-error An unknown option is still refused.
await simulate(model, { grid, initial: {}, until: 1, nonsense: 1 });

// @ts-expect-error Misspelt.
hierarchy(model, { temperature: 500, biomas: 1 });

// @ts-expect-error Misspelt.
lumpedBurn(model, { temperature: 500, boimass: 1 });
// @ts-expect-error Misspelt.
lumpedSensitivity(model, 'colling', { temperature: 500 });

// Laws of growth
triffid().set({ shrubDisturbance: triffid().parameters.shrubDisturbance * 2 });
// @ts-expect-error Misspelt.
triffid().set({ shrubDisturbence: 1 });
// @ts-expect-error Misspelt.
ctem().set({ c3GrassColonization: 1 });

// The gas
const gas = twoPhaseGas();
(
  await simulateSystem(gas.set({ drag: gas.parameters.drag * 2 }), { initial: { fuel: 1 }, until: 1 })
).biomass.get(0);
// @ts-expect-error Misspelt.
gas.set({ darg: 1 });
// @ts-expect-error Misspelt.
await simulateSystem(gas, { initial: { solidTemprature: 1000 }, until: 1 });

// Spread laws
const law = exponentialLaw({ rate: 1 });
law.set({ rate: law.parameters.rate * 2, 'wind.x': 1 });
// @ts-expect-error Misspelt.
law.set({ windSensitivty: 1 });
// @ts-expect-error Misspelt.
modelLaw(model).set({ colling: 1 });

// Studies
const setup = { grid, until: 1 };
const members = fullGrid({ cooling: [1, 2] });
const study = await sweep(model, { ...setup, members, measure: async ({ time }) => ({ lateness: time }) });
study.table.map((row) => row.cooling * row.lateness * row.burntArea);
// @ts-expect-error Misspelt.
study.table.map((row) => row.colling * 2);
// @ts-expect-error Misspelt.
await sweep(model, { ...setup, members: fullGrid({ colling: [1, 2] }) });
// @ts-expect-error Misspelt.
await sweep(model, { ...setup, members: [{ wind: 1 }, { biomas: 1 }] });
// @ts-expect-error Misspelt.
await sweep(model, { ...setup, members, initial: { temprature: 500 } });
// @ts-expect-error Misspelt.
await sweep(law, { ...setup, members: [{ rat: 1 }] });
// @ts-expect-error Misspelt.
await sweep(gas, { ...setup, members: [{ darg: 1 }] });
const shares = await sobolIndices(model, { ...setup, inputs: { cooling: [1, 2] }, count: 16 });
shares.table.map((row) => row.cooling * shares.indices[0].total);
await sobolIndices(model, {
  ...setup,
  inputs: { own: [1, 2] },
  count: 16,
  derive: ({ own }) => ({ wind: 2 * own }),
});
await sobolIndices(law, { ...setup, inputs: { rate: [1, 2], 'wind.x': (share) => share }, count: 16 });
// @ts-expect-error Misspelt.
await sobolIndices(model, { ...setup, inputs: { colling: [1, 2] }, count: 16 });
// @ts-expect-error An unknown option is still refused.
await sweep(model, { ...setup, members, nonsense: 1 });
// @ts-expect-error Misspelt.
study.warnings.some(({ code }) => code === 'failed-member');
// @ts-expect-error Misspelt.
await riskMap(model, { ...setup, ignitions: [], burntFraction: 0.5, initial: { biomas: 1 } });
const fit = await calibrate(model, { bounds: { cooling: [1, 2] }, observations: [] });
// @ts-expect-error Misspelt.
fit.model.set({ colling: 1 });
// @ts-expect-error Misspelt.
await calibrate(model, { bounds: { colling: [1, 2] }, observations: [] });
// @ts-expect-error Misspelt.
await calibrate(model, { bounds: {}, observations: [{ speed: 1, conditions: { wnid: 1 } }] });

// Plots
plotTable(study.table, { x: 'cooling', y: 'lateness', by: 'burntArea' });
// @ts-expect-error A member's column.
plotTable(study.table, { x: 'colling', y: 'burntArea' });
// @ts-expect-error A standard column.
plotTable(study.table, { x: 'cooling', y: 'burntAera' });
// @ts-expect-error A measured column.
plotTable(study.table, { x: 'cooling', y: 'time', by: 'latenes' });
// @ts-expect-error A column of any rows.
plotTable(fit.table, { x: 'observed', y: 'predictd' });
// @ts-expect-error Misspelt.
plotField(run, { field: 'arivalTime' });
// @ts-expect-error Misspelt.
plotProfiles(wave, { field: 'biomas' });

// Warnings
run.warnings.some(({ code }) => code === 'coarse-grid');
// @ts-expect-error Misspelt.
run.warnings.some(({ code }) => code === 'course-grid');
// @ts-expect-error Misspelt.
model.warnings.find((warning) => warning.code === 'suspicious-unit');
// @ts-expect-error Misspelt.
wave.warnings.filter((warning) => warning.code !== 'unstableWave');
for (const warning of run.warnings) {
  switch (warning.code) {
    case 'no-ignition':
      break;
    // @ts-expect-error Misspelt.
    case 'no-igniton':
  }
}
// @ts-expect-error Misspelt.
export const grave: WarningCode[] = ['spurious-spread', 'spurious-extintion'];
