import { beforeAll, expect, test } from 'vitest';
import {
  burnProbability,
  burnScores,
  createGrid,
  inProcess,
  reisch2024,
  riskMap,
  simulate,
} from 'wildfire-pde';
import { exponentialLaw, levelSetFront } from 'wildfire-pde/fronts';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import * as io from 'wildfire-pde/io';
import { plotArrival, plotField, plotProfiles, plotRiskMap } from 'wildfire-pde/plot';
import { expectRefusal } from '../support.js';

const grid = createGrid({ size: [10, 8], cells: [10, 8] });
const first = { center: [3, 4], radius: 1.6 };
const ignition = [first, { center: [8, 4], radius: 1, time: 0.3 }];
const gas = twoPhaseGas({ soundSlowing: 10 });
const solvers = {
  model: (options) => simulate(reisch2024(), { ...options, accuracy: false }),
  front: (options) => levelSetFront(exponentialLaw({ rate: 1 }), options),
  gas: (options) => simulateSystem(gas, options),
};
const runs = {};

beforeAll(async () => {
  for (const [kind, solve] of Object.entries(solvers))
    runs[kind] = await solve({ grid, ignition, until: 0.25 });
  const still = { fields: ['u'], stages: [{ name: 'still', step: () => ({}) }] };
  runs.system = await simulateSystem(still, { until: 1, timeStep: 1 });
});

test.each([
  ['model', ['model']],
  ['front', ['front']],
  ['gas', ['gas', 'system']],
  ['system', ['system']],
])('the checkpoint of a %s is read as %s, and as no other kind', (name, kinds) => {
  const bytes = io.encodeCheckpoint(runs[name]);
  const asked = [
    ...['model', 'front', 'gas', 'system'].map((kind) => ({ kind, options: { kind } })),
    ...['front', 'system'].map((kind) => ({ kind, options: { [kind]: true } })),
    { kind: name, options: {} },
  ];
  for (const { kind, options } of asked) {
    if (kinds.includes(kind)) expect(io.encodeCheckpoint(io.readCheckpoint(bytes, options))).toEqual(bytes);
    else expectRefusal(() => io.readCheckpoint(bytes, options), 'invalid-file', /the file holds .*, and not/);
  }
});

test.each(Object.keys(solvers))('the checkpoint of a %s keeps the patches that are to come', async (kind) => {
  const resume = io.readCheckpoint(io.encodeCheckpoint(runs[kind]), { kind });
  expect([resume.burntArea, resume.arrivalTime.get(8, 4)]).toEqual([runs[kind].burntArea, Infinity]);
  const stored = await solvers[kind]({ resume, until: 0.7 });
  const kept = await solvers[kind]({ resume: runs[kind], until: 0.7 });
  expect(stored.arrivalTime.get(8, 4)).toBeLessThan(0.7);
  expect(stored.arrivalTime.data).toEqual(kept.arrivalTime.data);
});

test('a run of the gas is a fire to the writers, scores and plots', async () => {
  const run = io.readCheckpoint(io.encodeCheckpoint(runs.gas), { kind: 'gas' });
  expect(run.burntArea).toBeGreaterThan(0);
  expect(burnScores(run, runs.gas)).toMatchObject({ hits: run.burntArea, jaccard: 1 });
  expect((await burnProbability([run])).values.get(3, 4)).toBe(1);
  expect(JSON.parse(io.encodeGeoJson(run)).features[0].geometry.coordinates).toHaveLength(1);
  const [heading, ...rows] = io.encodeCsv(run).trim().split('\r\n');
  expect(Number(rows[43].split(',')[heading.split(',').indexOf('temperature')])).toBe(
    run.temperature.get(3, 4),
  );
  const raster = await io.readRaster(await io.encodeGeoTiff({ grid, values: run.arrivalTime }));
  expect(raster.values.get(3, 4)).toBeCloseTo(run.arrivalTime.get(3, 4), 6);
  expect(plotArrival(run).svg).toContain('Arrival time (s)');
  expect(plotField(run).svg).toContain('Temperature (K)');
  expect(plotProfiles(run, { field: 'pressure' }).svg).toContain('Pressure (Pa)');
  const options = { grid, ignitions: [first], until: 0.1, burntFraction: 0.01, executor: inProcess() };
  expect(plotRiskMap(await riskMap(gas, options)).svg).toContain('Time to burn 1%');
});
