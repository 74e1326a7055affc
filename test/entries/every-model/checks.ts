// What each tool must give for each kind of subject. Every check sets one tool against another, or against an identity.
import katex from 'katex';
import { expect } from 'vitest';
import * as w from 'wildfire-pde';
import { lawFromJSON, levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { gasFromJSON, simulateSystem } from 'wildfire-pde/gas';
import { assimilate } from 'wildfire-pde/inverse';
import {
  encodeCheckpoint,
  encodeCsv,
  encodeGeoJson,
  encodeGeoTiff,
  readCheckpoint,
  readRaster,
} from 'wildfire-pde/io';
import { plotArrival, plotCarbon, plotField } from 'wildfire-pde/plot';
import { growthLawFromJSON, growVegetation, sweepFireCycle } from 'wildfire-pde/vegetation';
import { expectWithin, largest, total } from '../../support.js';
import { refusalOf } from './refusals.js';
import { subjects } from './subjects.js';

/** The one call that differs between the levels. */
const solvers = {
  model: (model, options) => w.simulate(model, { accuracy: false, ...options }),
  gas: simulateSystem,
  law: levelSetFront,
};
const readers = { model: w.modelFromJSON, gas: gasFromJSON, growth: growthLawFromJSON, law: lawFromJSON };

/** A fire that starts at the west end of a line and crosses about 80 cells, or as many times more as they are split. */
function lineOf({ spacing, pace }, split = 1) {
  const grid = w.createGrid({ size: [160 * spacing], cells: [160 * split] });
  return { grid, ignition: { center: [0], radius: 24 * spacing }, until: 80 * pace };
}

/** A small fire on a map. The same options serve a PDE, the gas and a front. */
function mapOf({ spacing, pace, burning = 4 * pace }) {
  const grid = w.createGrid({ size: [32 * spacing, 28 * spacing], cells: [32, 28] });
  return { grid, ignition: { center: [15 * spacing, 14 * spacing], radius: 9 * spacing }, until: burning };
}

function once(compute) {
  const known = new Map();
  return (subject) => known.get(subject) ?? known.set(subject, compute(subject)).get(subject);
}

const fireOf = once((subject) => solvers[subject.kind](subject.system, mapOf(subject)));
const waveOf = once(({ system }) => w.travellingWave(system));

const years = { productivity: 0.5, until: 20 };
const grown = (growth, more) => growVegetation({ growth, ...years, ...more });

/** All the numbers of a result, to compare bit for bit. */
function numbersOf({ arrivalTime, temperature, stand }) {
  return stand ?? [arrivalTime.data, temperature?.data];
}

function solve(subject, system) {
  return subject.kind === 'growth' ? grown(system) : solvers[subject.kind](system, mapOf(subject));
}

/** Another value of the subject's parameter. */
function otherValue({ system, varied }) {
  const value = system.parameters[varied];
  return varied === 'fuelModel' ? value + 1 : 1.3 * value;
}

/** The mean speed over the later part of a run on a line, from its arrival times. */
function speedOf({ grid, arrivalTime }) {
  const last = arrivalTime.data.findLastIndex(Number.isFinite);
  const first = Math.round(0.6 * last);
  return ((last - first) * grid.spacing[0]) / (arrivalTime.get(last) - arrivalTime.get(first));
}

async function lumped({ kind, system, hot = 900, pace }) {
  const grid = w.createGrid({ size: [1e6], cells: [2], boundary: 'periodic' });
  if (kind === 'growth') {
    const map = grown(system, { grid: w.createGrid({ size: [2, 2], cells: [2, 2] }) });
    return expectWithin(grown(system).budget.stored, map.budget.stored, 1e-4);
  }
  if (kind === 'gas') {
    const start = { initial: { temperature: hot }, until: 0.05, timeStep: 1e-3 };
    const box = await simulateSystem(system, start);
    const line = await simulateSystem(system, { ...start, grid });
    expect(box.burntFraction).toBeGreaterThan(0.01);
    return expectWithin(box.temperature.get(0), line.temperature.get(0), 1e-9);
  }
  const until = 10 * pace;
  const point = w.lumpedBurn(system, { temperature: hot }, { until, saveAt: [until] });
  const cell = await solvers.model(system, {
    grid,
    initial: { temperature: hot },
    saveAt: { every: until / 2000 },
    until,
  });
  expect(point.terminalBiomass).toBeCloseTo(cell.biomass.get(0), 2);
  expectWithin(point.trajectory.temperature[0], cell.temperature.get(0), 0.01);
}

function sensitivity({ system, hot = 900, pace, varied }) {
  const start = { temperature: hot };
  const options = { until: 10 * pace };
  const slopes = w.lumpedSensitivity(system, varied, start, options);
  const value = system.parameters[varied];
  const burn = (factor) => w.lumpedBurn(system.set({ [varied]: factor * value }), start, options);
  const change = burn(1.001).terminalBiomass - burn(0.999).terminalBiomass;
  expect(Math.abs(0.002 * value * slopes.terminalBiomass - change)).toBeLessThan(
    1e-3 * Math.abs(change) + 1e-9,
  );
}

function fixedPoints({ system, hot = 900 }) {
  const found = w.fixedPoints(system);
  expect(found.length).toBeGreaterThan(0);
  for (const { from, to } of found) {
    // A line of them may have no end.
    const point = {
      temperature: Math.min(to.temperature, Math.max(from.temperature, hot)),
      biomass: to.biomass,
    };
    const { trajectory } = w.lumpedBurn(system, point, { until: 1, saveAt: [1] });
    expect(trajectory.temperature[0]).toBeCloseTo(point.temperature, 4);
    expect(trajectory.biomass[0]).toBeCloseTo(point.biomass, 4);
  }
}

async function wave(subject) {
  const { speed } = waveOf(subject);
  expectWithin(speedOf(await solvers.model(subject.system, lineOf(subject, 2))), speed, 0.03);
  regimes(subject);
}

/** Over the fuel and a narrow range of a parameter: fire spreads on one side of each fold, and not on the other. */
function regimes(subject) {
  const { system, varied } = subject;
  const value = system.parameters[varied];
  const ranges = { [varied]: [value, 1.02 * value], biomass: [0, 1] };
  const { curves, regions } = w.waveRegimes(system, ranges, { samples: 2 });
  expect(regions[waveOf(subject).stable ? 'steady' : 'pulsating']).not.toEqual([]);
  const [given, least] = curves.find(({ kind }) => kind === 'fold').points[0].at;
  const spreads = (biomass) => w.travellingWave(system.set({ [varied]: given }), { biomass }) !== null;
  expect([spreads(Math.max(0, least - 1e-3)), spreads(least + 1e-3)]).toEqual([false, true]);
}

function hierarchy({ system, hot = 900 }) {
  const rows = w.hierarchy(system, { temperature: hot });
  const attempt = (analyse) => {
    try {
      return analyse() ?? null;
    } catch {
      return null;
    }
  };
  const rowOf = (wanted) => rows.find(({ name }) => name === wanted);
  expect(rowOf('full').speed).toBe(attempt(() => w.travellingWave(system)?.speed));
  expect(rowOf('lumped').peakTemperature).toBe(
    attempt(() => w.lumpedBurn(system, { temperature: hot }).peakTemperature),
  );
  expect(rowOf('combustion-free').terminalBiomass ?? 1).toBe(1);
  expect(rows.filter((row) => row.peakTemperature === null && !row.note)).toEqual([]);
}

async function simulate(subject) {
  const { kind, system, spacing } = subject;
  if (kind === 'growth') {
    const { initial, production, respiration, stored } = grown(system).budget;
    expect(production).toBeGreaterThan(0);
    return expectWithin(initial + production - respiration, stored, 1e-10);
  }
  const { arrivalTime, burntArea, grid } = await fireOf(subject);
  const reached = arrivalTime.data.filter(Number.isFinite).length;
  expect(reached).toBeGreaterThan(0);
  expectWithin(burntArea, reached * spacing ** 2, 1e-12);
  // The patch and the wind are the same to the north as to the south.
  const isReached = (column, row) => arrivalTime.get(column, row) < Infinity;
  for (let column = 0; column < grid.cells[0]; column++)
    for (let row = 0; row < 14; row++) expect(isReached(column, row)).toBe(isReached(column, 27 - row));
}

async function tolerance(subject) {
  const { kind, system } = subject;
  if (kind === 'growth') {
    const [loose, tight] = [1e-5, 1e-11].map((tolerance) => grown(system, { tolerance }).budget.stored);
    return expectWithin(loose, tight, 1e-4);
  }
  if (kind !== 'model') return solvers[kind](system, { ...mapOf(subject), tolerance: 0.03 });
  const refined = await solvers.model(system, { ...lineOf(subject, 1 / 4), tolerance: 0.03 });
  const fine = await solvers.model(system, lineOf(subject, subject.isStiff ? 2 : 4));
  expect(fine.burntFraction).toBeGreaterThan(0.2);
  expectWithin(refined.burntFraction, fine.burntFraction, 0.04);
}

/** With curvature, a law slows a convex front as much as the wave does. */
function curvedLaw(subject) {
  const grid = w.createGrid({ size: [2, 2], cells: [2, 2] });
  const smoothing = () => modelLaw(subject.system, { curvature: true }).smoothingOn(grid)(0, 0)(1, 0);
  const slope = waveOf(subject).speedDerivatives(['curvature']).curvature;
  if (slope > 0) expect(smoothing).toThrow(/is cellular/);
  else expectWithin(smoothing(), -slope, 0.02);
}

async function law(subject) {
  const { kind, system, spacing, pace, speed } = subject;
  if (kind !== 'law' && !refusalOf(subject, 'Wave')) curvedLaw(subject);
  const front = await levelSetFront(kind === 'law' ? system : modelLaw(system), {
    grid: w.createGrid({ size: [60 * spacing, 20 * spacing], cells: [60, 20] }),
    ignition: {
      polygon: [
        [0, 0],
        [5, 0],
        [5, 20],
        [0, 20],
      ].map((corner) => corner.map((cells) => cells * spacing)),
    },
    until: 60 * pace,
  });
  const taken = front.arrivalTime.get(30, 10) - front.arrivalTime.get(10, 10);
  if (kind === 'law' || !refusalOf(subject, 'Wave'))
    return expectWithin((20 * spacing) / taken, speed ?? waveOf(subject).speed, 0.01);
  // Firebrands are no part of a plane front.
  const steady = subject.name === '`spotting`' ? system.without('spotting') : system;
  const line = await solvers.model(steady, { ...lineOf(subject, 4), saveAt: { every: pace / 20 } });
  expectWithin((20 * spacing) / taken, speedOf(line), 0.04);
}

async function study(subject) {
  const { kind, system, varied } = subject;
  const member = { [varied]: otherValue(subject) };
  const options = { members: [{}, member], executor: w.inProcess() };
  const alone = await solve(subject, system.set(member));
  if (kind === 'growth') {
    const { table } = await sweepFireCycle({ growth: system, ...years, ...options });
    const late = alone.history.slice(years.until / 2).map(({ soil }) => soil);
    const mean = (total(late) - (late[0] + late.at(-1)) / 2) / (late.length - 1);
    expectWithin(table[1].soilCarbon, mean, 1e-12);
    return expect(table[0].soilCarbon).not.toBe(table[1].soilCarbon);
  }
  const { table } = await w.sweep(system, {
    ...mapOf(subject),
    ...options,
    ...(kind === 'model' && { accuracy: false }),
  });
  expect(table[1]).toMatchObject({
    error: '',
    burntArea: alone.burntArea,
    burntFraction: alone.burntFraction,
  });
  expect(table[0].burntFraction).not.toBe(alone.burntFraction);
  // It is a sweep of 64 members, so one subject of each kind will do.
  if (subject === subjects.find((other) => other.kind === kind)) await sobol(subject);
}

/** A choice between two values of a parameter makes all the variance, and an input that nothing reads makes none. */
async function sobol(subject) {
  const { kind, system, varied } = subject;
  const { indices } = await w.sobolIndices(system, {
    ...mapOf(subject),
    ...(kind === 'model' && { accuracy: false }),
    executor: w.inProcess(),
    inputs: { choice: [0, 1], idle: [0, 1] },
    derive: ({ choice }) => (choice < 0.5 ? {} : { [varied]: otherValue(subject) }),
    outcomes: ['burntFraction'],
    count: 16,
  });
  expect(indices[0].total).toBeGreaterThan(0.5);
  expect(indices[1].total).toBe(0);
}

async function json(subject) {
  const { kind, system } = subject;
  const copy = readers[kind](JSON.stringify(system));
  const original = await (kind === 'growth' ? grown(system) : fireOf(subject));
  expect(numbersOf(await solve(subject, copy))).toEqual(numbersOf(original));
}

function latex({ system }) {
  const text = system.toLatex();
  const typeset = katex.renderToString(text, { displayMode: true, strict: 'error' });
  expect(typeset).toContain('<mtable');
  expect(text).toMatch(/\\partial|\\frac\{d|\\mathrm\{d\}/);
}

async function checkpoint(subject) {
  const { kind, system } = subject;
  if (kind === 'growth') {
    const resume = JSON.parse(JSON.stringify(grown(system, { until: 10 })));
    return expect(grown(system, { resume }).stand).toEqual(grown(system).stand);
  }
  const { until, ...start } = mapOf(subject);
  const whole = await solvers[kind](system, { ...start, until, saveAt: [until / 2] });
  const half = await solvers[kind](system, { ...start, until: until / 2 });
  const resume = readCheckpoint(encodeCheckpoint(half));
  expect(resume.burntArea).toBe(half.burntArea);
  expect(numbersOf(await solvers[kind](system, { resume, until }))).toEqual(numbersOf(whole));
}

/** Halfway between two cells, a sensor ends on the mean of their last values. It leaves the run as it was. */
async function sensors(subject) {
  const { kind, system, spacing } = subject;
  const points = [[23 * spacing, 14.5 * spacing]];
  if (kind === 'growth') return grown(system, { sensors: points });
  const fire = await solvers[kind](system, { ...mapOf(subject), sensors: points });
  expect(numbersOf(fire)).toEqual(numbersOf(await fireOf(subject)));
  const [{ times, fields }] = readCheckpoint(encodeCheckpoint(fire)).sensors;
  expect(times).toHaveLength(fire.stats.steps + 1);
  const last = fire.fields ?? { arrivalTime: fire.arrivalTime };
  expect(Object.keys(fields).sort()).toEqual(Object.keys(last).sort());
  for (const [name, field] of Object.entries(last)) {
    const mean = (field.get(22, 14) + field.get(23, 14)) / 2;
    if (fields[name].at(-1) !== mean) expectWithin(fields[name].at(-1), mean, 1e-10);
  }
}

/** The slope of a small fire's mean temperature is that between two runs. A flag's staircase needs them far apart. */
async function gradient(subject) {
  const { kind, system, varied, pace, burning = 6 * pace } = subject;
  if (kind !== 'model') return w.runGradient(system, {});
  const start = { ...mapOf(subject), until: burning, accuracy: false };
  const { stats } = await solvers.model(system, start);
  const options = { ...start, timeStep: burning / (3 * stats.steps) };
  const { value, parameters } = await w.runGradient(system, { ...options, objective: w.symbols.temperature });
  const hasFlag = system.equations.fields.some(({ update }) => update);
  const change = hasFlag ? 1e-2 : 1e-5;
  const given = system.parameters[varied];
  const meanAt = async (factor) => {
    const { data } = (await solvers.model(system.set({ [varied]: factor * given }), options)).temperature;
    return total(data) / data.length;
  };
  expectWithin(value, await meanAt(1), 1e-12);
  const difference = ((await meanAt(1 + change)) - (await meanAt(1 - change))) / (2 * change * given);
  expectWithin(parameters[varied], difference, hasFlag ? 0.03 : 1e-3);
}

/** Members that are lit in the wrong place come nearer to the true fire, and each field keeps its range. */
async function filter(subject) {
  const { kind, system, spacing, pace, burning = 12 * pace } = subject;
  if (kind !== 'model') return assimilate(system, {});
  const grid = w.createGrid({ size: [120 * spacing], cells: [120] });
  const lit = (cell) => ({
    grid,
    ignition: { center: [cell * spacing], radius: 16 * spacing },
    until: burning,
  });
  const at = [burning / 4, burning / 2, burning];
  const sensors = Array.from({ length: 40 }, (_, index) => ({ position: [(3 * index + 1) * spacing], at }));
  const truth = await solvers.model(system, { ...lit(60), sensors });
  const free = await solvers.model(system, lit(54));
  const uncertainty = { temperature: 0.005 * largest(truth.temperature.data) };
  const { mean, members } = await assimilate(system, {
    ...lit(54),
    observations: { sensors: truth.sensors.map((sensor) => ({ ...sensor, uncertainty })) },
    perturbation: { displacement: 6 * spacing },
    members: 12,
    accuracy: false,
  });
  const miss = ({ temperature }) =>
    Math.hypot(...temperature.data.map((value, cell) => value - truth.temperature.data[cell]));
  expect(miss(mean)).toBeLessThan(miss(free) / 2);
  for (const { name, minimum = -Infinity, maximum = Infinity } of system.equations.fields) {
    const values = members.flatMap(({ fields }) => [...fields[name].data]);
    expect(values.filter((value) => !(value >= minimum && value <= maximum))).toEqual([]);
    if (name === 'wet' || name === 'spent')
      expect(values.filter((value) => value !== 0 && value !== 1)).toEqual([]);
  }
}

async function plots(subject) {
  const { kind, system } = subject;
  if (kind === 'growth') return expect(plotCarbon(grown(system)).svg).toMatch(/Carbon/);
  const fire = await fireOf(subject);
  const unburnt = w.createField(fire.grid, 0);
  unburnt.data.fill(Infinity);
  expect(plotArrival(fire).svg).not.toBe(plotArrival({ ...fire, arrivalTime: unburnt }).svg);
  expect(plotArrival(fire).svg).toMatch(/Arrival/);
  if (kind !== 'law') expect(plotField(fire).svg).toMatch(/Temperature/);
}

/** Of a polygon of GeoJSON, whose holes run the other way. */
function areaOf(rings) {
  const twice = rings.flatMap((ring) => ring.slice(1).map(([x, y], at) => ring[at][0] * y - x * ring[at][1]));
  return total(twice) / 2;
}

async function writers(subject) {
  const { kind, system } = subject;
  if (kind === 'growth') {
    const rows = grown(system).history.map(({ time, soil }) => ({ time, soil }));
    return expect(Number(encodeCsv(rows).trim().split(/[,\n]/).at(-1))).toBe(rows.at(-1).soil);
  }
  const fire = await fireOf(subject);
  const { grid, arrivalTime, burntArea, time } = fire;
  const [{ geometry }] = JSON.parse(encodeGeoJson(fire, { times: [time] })).features;
  expectWithin(areaOf(geometry.coordinates.flat()), burntArea, 0.1);
  const { values } = await readRaster(await encodeGeoTiff({ grid, values: arrivalTime }));
  expect(largest(values.data.filter(Number.isFinite))).toBe(
    largest(arrivalTime.data.filter(Number.isFinite)),
  );
  expect((await w.burnProbability([fire])).values.data).toEqual(
    arrivalTime.data.map((each) => +(each < Infinity)),
  );
}

/** A strip that is well above the critical size spreads in a simulation, and one well below it does not. */
async function critical({ system, spacing, pace, hot = 900 }) {
  const { radius } = await w.criticalIgnition(system, { temperature: hot, shape: 'strip', tolerance: 0.2 });
  const side = 4 * Math.ceil(Math.min(40, 4 + (8 * spacing) / radius));
  const reached = async (size) => {
    const cells = side * Math.max(2, Math.ceil(size / spacing));
    const grid = w.createGrid({ size: [side * size], cells: [cells] });
    const outside = system.parameters.ambientTemperature;
    const temperature = w.disc({ center: [(side * size) / 2], radius: size, inside: hot, outside });
    const { arrivalTime } = await solvers.model(system, {
      grid,
      initial: { temperature },
      until: 150 * pace,
    });
    return arrivalTime.data.filter(Number.isFinite).length / cells;
  };
  expect(await reached(0.7 * radius)).toBeLessThan(0.4);
  expect(await reached(1.4 * radius)).toBeGreaterThan(0.5);
}

/** By the heading of its column in the manual. */
export const tools = {
  Point: lumped,
  Sensitivity: sensitivity,
  'Fixed points': fixedPoints,
  Wave: wave,
  Hierarchy: hierarchy,
  'Critical size': critical,
  Run: simulate,
  Sensors: sensors,
  Gradient: gradient,
  Filter: filter,
  Tolerance: tolerance,
  Landscape: law,
  Study: study,
  JSON: json,
  LaTeX: latex,
  Checkpoint: checkpoint,
  Plots: plots,
  Writers: writers,
};
