// Things that users store, each with how to write it and how to go on from it. tools/fixtures.js runs them with a release,
// and stored-formats.test.ts with the source. So a folder's cases use only what its release had, by the names of then.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const writeJson = (path, value) => writeFileSync(path, `${JSON.stringify(value)}\n`);
const sum = (values) => values.filter(Number.isFinite).reduce((a, b) => a + b, 0);
const sumsOf = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, { data }]) => [name, sum(data)]));
const casesOf = (things, caseOf) => Object.entries(things).map(([name, thing]) => caseOf(name, thing));

const needles = { surfaceToVolume: 5710, depth: 0.1, packingRatio: 0.03 };

/** Each with how long to burn it, in s. */
function modelsOf({ fire, fuel }) {
  const base = fire.reisch2024();
  const starved = fire.oxygenLimitedReaction({
    preExponential: 0.05,
    activationTemperature: 400,
    ignitionTemperature: 400,
    heatingValue: 4e6,
    oxygenDemand: 2,
    oxygenDiffusivity: 0.05,
  });
  const smouldering = fire.createModel({ density: 20, specificHeat: 1500, ambientTemperature: 300 }, [
    ...fuel.degradation({ surfaceToVolume: 4000, particleDensity: 512, moisture: 0.05, heatTransfer: 5 }),
    fire.diffusion({ conductivity: 1 }),
  ]);
  const subgrid = fire.createModel(
    { density: 0.5, specificHeat: 2500, ambientTemperature: 300 },
    fuel.subgridFuel({ moisture: 0.05, wind: 2 }),
  );
  const written = base.set({ cooling: fire.formula`4000 * (1 + x / 50)` });
  return {
    fuelBed: { model: fire.fuelBed({ ...needles, particleDensity: 510, moisture: 0.07, wind: 1 }), until: 1 },
    mandel2008: { model: fire.mandel2008(), until: 5 },
    weber1997: { model: fire.weber1997(), until: 0.5 },
    oxygenLimitedReaction: { model: base.without('reaction').with(starved), until: 5 },
    gasHeatExchange: {
      model: base.with(fire.gasHeatExchange({ heatExchange: 4000, gasVelocity: 2 })),
      until: 2,
    },
    degradation: { model: smouldering, until: 0.2 },
    subgridFuel: { model: subgrid, until: 1 },
    formula: { model: written, until: 5 },
  };
}

function lineOf({ fire }, model) {
  const outside = model.parameters.ambientTemperature;
  const inside = outside > 0 ? 900 : 1;
  return {
    grid: fire.createGrid({ size: [12], cells: [24] }),
    initial: { temperature: fire.box({ from: [0], to: [4], inside, outside }) },
    accuracy: false,
  };
}

const fireNumbers = (run) => ({
  time: run.time,
  snapshots: run.snapshots.length,
  ...sumsOf({ ...run.fields, arrivalTime: run.arrivalTime }),
});

function modelCases(library, models = modelsOf(library)) {
  const { fire } = library;
  return casesOf(models, (name, { model, until }) => ({
    path: `models/${name}.json`,
    write: (path) => writeJson(path, model),
    reopen: (path) => fire.modelFromJSON(readJson(path)).toJSON(),
    async goOn(path) {
      const stored = fire.modelFromJSON(readJson(path));
      return fireNumbers(await fire.simulate(stored, { ...lineOf(library, stored), until }));
    },
  }));
}

function siteOf({ fire }) {
  return {
    grid: fire.createGrid({ size: [160, 120], cells: [16, 12] }),
    ignition: { center: [60, 60], radius: 20 },
  };
}

function lawsOf(library) {
  const { fire, fronts } = library;
  const { grid } = siteOf(library);
  const turning = {
    times: [0, 200],
    values: [
      [1, 0],
      [0, 1],
    ],
  };
  const mapped = fronts.rothermelLaw({
    fuelModel: fire.createField(grid, (x, y) => (y > 90 ? 98 : x > 90 ? 20 : 102)),
    customFuels: { 20: needles },
    moisture: { dead1h: { times: [0, 200], values: [0.05, 0.08] }, herbaceous: 0.6, woody: 0.9 },
    terrain: fire.createField(grid, (x) => x / 10),
    wind: turning,
    windHeight: '20ft',
    windLimit: false,
  });
  const patchy = fire.disc({ center: [100, 60], radius: 20, inside: 0.02, outside: 0.1 });
  return {
    rothermelLaw: fronts.rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [1, 0] }),
    'rothermelLaw-maps': mapped,
    'rothermelLaw-bed': fronts.rothermelLaw({ fuelModel: needles, moisture: { dead1h: 0.07 }, wind: [2, 0] }),
    exponentialLaw: fronts.exponentialLaw({ rate: patchy, wind: turning, curvatureLength: 2 }),
    modelLaw: fronts.modelLaw(fire.reisch2024(), { biomass: 0.9 }),
  };
}

function lawCases(library) {
  const { fronts } = library;
  return casesOf(lawsOf(library), (name, law) => ({
    path: `laws/${name}.json`,
    write: (path) => writeJson(path, law),
    reopen: (path) => fronts.lawFromJSON(readJson(path)).toJSON(),
    goOn: async (path) =>
      fireNumbers(
        await fronts.levelSetFront(fronts.lawFromJSON(readJson(path)), { ...siteOf(library), until: 200 }),
      ),
  }));
}

function checkpointCases(library) {
  const { fire, fronts, gas, io } = library;
  const ofModel = ({ model, until }, settings = {}) => ({
    until,
    start: (span) => fire.simulate(model, { ...lineOf(library, model), ...settings, ...span }),
    resume: (resume, span) => fire.simulate(resume.model, { resume, accuracy: false, ...span }),
  });
  const ofFront = (solve, law, settings = {}) => {
    const { grid, ignition } = siteOf(library);
    const later = { center: [130, 30], radius: 12, time: 150 };
    return {
      until: 100,
      flags: { front: true },
      start: (span) => solve(law, { grid, ignition: [ignition, later], ...settings, ...span }),
      resume: (resume, span) => solve(resume.law, { resume, ...span }),
    };
  };
  const models = modelsOf(library);
  const laws = lawsOf(library);
  const plain = { model: fire.reisch2024(), until: 10 };
  const spot = {
    grid: fire.createGrid({ size: [6, 5], cells: [6, 5] }),
    initial: { temperature: fire.disc({ center: [2, 2], radius: 1, inside: 900, outside: 300 }) },
  };
  const runs = {
    fuelBed: ofModel(models.fuelBed),
    degradation: ofModel(models.degradation),
    settings: ofModel(plain, { ignition: 'pointwise', integrator: fire.rk4(), timeStep: 0.1 }),
    tolerance: ofModel(plain, { tolerance: 0.05 }),
    levelSetFront: ofFront(fronts.levelSetFront, laws['rothermelLaw-maps']),
    lagrangianFront: ofFront(fronts.lagrangianFront, laws.rothermelLaw),
    randomisedFront: ofFront(fronts.randomisedFront, laws.rothermelLaw, {
      diffusivity: 0.5,
      ignitionDelay: 20,
    }),
    gas: {
      until: 0.01,
      flags: { system: true },
      start: (span) => gas.simulateSystem(gas.twoPhaseGas(), { ...spot, ...span }),
      resume: (resume, span) => gas.simulateSystem(gas.twoPhaseGas(), { resume, ...span }),
    },
  };
  return casesOf(runs, checkpointCase(io));
}

/** It is stored at `until`, and goes on for as long again. */
function checkpointCase(io) {
  return (name, { until, flags, start, resume }) => {
    const read = (path) => io.readCheckpoint(readFileSync(path), flags);
    return {
      path: `checkpoints/${name}.npz`,
      write: async (path) =>
        writeFileSync(path, io.encodeCheckpoint(await start({ until, saveAt: [until / 2] }))),
      reopen: (path) => io.encodeCheckpoint(read(path)),
      async goOn(path) {
        const run = await resume(read(path), { until: 2 * until });
        return flags?.system ? { time: run.time, ...sumsOf(run.fields) } : fireNumbers(run);
      },
    };
  };
}

function cyclesOf(library) {
  const { fire, vegetation } = library;
  const shrub = { cover: 0.8, leafAreaIndex: 2.5 };
  const atPoint = {
    growth: vegetation.triffid({ plants: ['shrub', 'c3Grass'] }),
    productivity: 0.5,
    initial: { plants: { shrub } },
    ignition: vegetation.regularFires({ interval: 4, first: 1 }),
    fire: vegetation.lumpedFire({ model: fire.reisch2024(), temperature: 470 }),
    fuel: vegetation.relativeFuel({ referenceLoad: 0.67 }),
  };
  const square = fire.createGrid({ size: [120, 120], cells: [4, 4] });
  const hot = fire.box({ from: [0], to: [4], inside: 900, outside: 300 });
  const sunshine = [0, 300, 600, 300];
  return {
    lumpedFire: atPoint,
    defaults: { productivity: 0.5, fire: atPoint.fire, fuel: atPoint.fuel, ignition: atPoint.ignition },
    ctem: {
      ...atPoint,
      growth: vegetation.ctem({ plants: ['shrub', 'c3Grass'], exponent: 1 }),
      productivity: vegetation.weatherProductivity({
        shortwave: sunshine,
        temperature: 290,
        specificHumidity: 0.008,
      }),
      damage: vegetation.proportionalDamage({ mortality: 'ctem' }),
    },
    frontFire: {
      grid: square,
      growth: atPoint.growth,
      productivity: fire.createField(square, (x) => 0.4 + x / 2000),
      initial: atPoint.initial,
      ignition: vegetation.seibIgnition({ saturation: 0.05 }),
      fire: vegetation.frontFire({ law: lawsOf(library).rothermelLaw, radius: 30, until: 100 }),
      seed: 4,
    },
    pdeFire: {
      ...atPoint,
      grid: fire.createGrid({ size: [8], cells: [8] }),
      fire: vegetation.pdeFire({
        model: fire.reisch2024(),
        temperature: hot,
        until: 20,
        accuracy: false,
        history: true,
        ignition: 'pointwise',
      }),
      fuel: vegetation.physicalFuel({ referenceLoad: 0.67 }),
      damage: vegetation.necrosisDamage({ shrub: { resprouting: 0.5 } }),
    },
  };
}

function vegetationCases(library) {
  const { fireCycle } = library.vegetation;
  return casesOf(cyclesOf(library), (name, options) => ({
    path: `vegetation/${name}.json`,
    write: async (path) => writeJson(path, await fireCycle({ ...options, until: 3, saveAt: [2] })),
    reopen: async (path) => (await fireCycle({ ...options, resume: readJson(path), until: 3 })).toJSON(),
    // A cycle is solved to a tolerance, by steps that rounding may change.
    tolerance: 1e-6,
    async goOn(path) {
      const { stand, fires, budget } = await fireCycle({ ...options, resume: readJson(path), until: 6 });
      return {
        cover: stand.plants.shrub.cover,
        soil: stand.soil,
        fires: fires.length,
        emission: budget.emission,
      };
    },
  }));
}

function studiesOf(library) {
  const { fire, vegetation } = library;
  const base = fire.reisch2024();
  const line = { ...lineOf(library, base), until: 5 };
  const site = { ...siteOf(library), until: 100 };
  const spot = (x) => fire.disc({ center: [x], radius: 2, inside: 900, outside: 300 });
  const studies = {
    sweep: (running) =>
      fire.sweep(base, {
        ...line,
        ...running,
        accuracy: true,
        members: [{ 'wind.x': 0.01 }, { x: 6 }, { biomass: (x) => 1 - x / 50 }, { ignition: 'pointwise' }],
      }),
    settings: (running) =>
      fire.sweep(base, {
        ...line,
        ...running,
        ignition: 'pointwise',
        integrator: fire.rk4(),
        timeStep: 0.1,
        burntFraction: 0.01,
        members: [{}],
        measure: ({ temperature }) => ({ first: temperature.get(0) }),
      }),
    riskMap: (running) =>
      fire.riskMap(base, { ...line, ...running, ignitions: [spot(3), spot(6)], burntFraction: 0.01 }),
    'riskMap-law': (running) =>
      fire.riskMap(lawsOf(library).rothermelLaw, {
        ...running,
        grid: site.grid,
        until: 400,
        ignitions: [site.ignition],
        burntFraction: 0.1,
      }),
  };
  const { model: bed } = modelsOf(library).fuelBed;
  studies['cycle-fuelBed'] = (running) =>
    vegetation.sweepFireCycle({
      ...cyclesOf(library).pdeFire,
      ...running,
      fire: vegetation.pdeFire({ model: bed, temperature: spot(2), until: 0.5, accuracy: false }),
      fuel: vegetation.bedFuel({ moisture: 0.05 }),
      damage: undefined,
      until: 2,
      members: [{}],
    });
  for (const [name, { model, until }] of Object.entries(modelsOf(library)))
    studies[name] = (running) =>
      fire.sweep(model, { ...lineOf(library, model), ...running, until, members: [{}] });
  for (const [name, law] of Object.entries(lawsOf(library)))
    studies[name] = (running) => fire.sweep(law, { ...site, ...running, members: [{}, { x: 70 }] });
  for (const [name, options] of Object.entries(cyclesOf(library))) {
    const members = [{}, { interval: 2 }, { ignition: vegetation.regularFires({ interval: 3 }), until: 4 }];
    studies[`cycle-${name}`] = (running) =>
      vegetation.sweepFireCycle({ ...options, ...running, until: 3, members });
  }
  return studies;
}

function studyCases(library, studies = studiesOf(library)) {
  const executor = library.fire.inProcess();
  return casesOf(studies, (name, study) => ({
    path: `studies/${name}`,
    write: (stateFolder) => study({ stateFolder, executor }),
    tolerance: 0,
    async goOn(path) {
      const stateFolder = mkdtempSync(join(tmpdir(), 'stored-study-'));
      cpSync(path, stateFolder, { recursive: true });
      let resumed;
      const onProgress = (progress) => ({ resumed } = progress);
      const { table } = await study({ stateFolder, executor, onProgress }).finally(() =>
        rmSync(stateFolder, { recursive: true }),
      );
      // As text, which keeps NaN and the order of the columns.
      const rows = table.map((row) => Object.entries(row).map(([column, value]) => `${column}=${value}`));
      return { resumed, table: rows.map((cells) => cells.join(', ')) };
    },
  }));
}

function windBasisCase({ io }) {
  const terrain = (x, y) => 500 + x / 50 + (y * y) / 2e5;
  const read = (path) => io.readWindBasis(readFileSync(path), { terrain });
  return {
    // It is older than this list, and is never written again.
    path: '../wind-basis-v1.npz',
    reopen: (path) => io.encodeWindBasis(read(path)),
    goOn(path) {
      const stations = [{ position: [2500, 3500], wind: [4, -3] }];
      const solved = read(path).solve({ stations, slipCoefficients: [830, -200, 30] });
      const [east, north] = solved.at(3000, 3000);
      return { east, north };
    },
  };
}

function casesOf9f8b131(library) {
  const kinds = [modelCases, lawCases, checkpointCases, vegetationCases, studyCases, windBasisCase];
  return kinds.flatMap((cases) => cases(library));
}

/** A model and the gas that are lit by patches, of which one is still to come when the run is stored. */
function litCases(library) {
  const { fire, gas, io } = library;
  const grid = fire.createGrid({ size: [12], cells: [12] });
  const first = { center: [2], radius: 1.5 };
  const lit = (time) => ({ grid, ignition: [first, { center: [9], radius: 1.5, time }] });
  const runs = {
    model: {
      until: 2,
      start: (span) => fire.simulate(fire.reisch2024(), { ...lit(3), accuracy: false, ...span }),
      resume: (resume, span) => fire.simulate(resume.model, { resume, accuracy: false, ...span }),
    },
    gas: {
      until: 0.02,
      flags: { kind: 'gas' },
      start: (span) => gas.simulateSystem(gas.twoPhaseGas(), { ...lit(0.03), ...span }),
      resume: (resume, span) => gas.simulateSystem(gas.twoPhaseGas(), { resume, ...span }),
    },
  };
  const setup = { grid, ignition: first, members: [{ x: 4, 'wind.x': 0.1 }] };
  const studies = {
    model: (running) => fire.sweep(fire.reisch2024(), { ...setup, ...running, until: 2, accuracy: false }),
    gas: (running) => fire.sweep(gas.twoPhaseGas(), { ...setup, ...running, until: 0.02 }),
  };
  return [...casesOf(runs, checkpointCase(io)), ...studyCases(library, studies)];
}

/** Models with the gradient of a field, a tensor and a convolution. */
function termCases(library) {
  const { fire } = library;
  const { formula, symbol } = fire;
  const withHeating = (heating) =>
    fire.reisch2024().with(fire.createOperator({ name: 'own', kind: 'own', heating }));
  const kernel = formula`exp(-${symbol('distance')} / ${fire.parameter('range', 1.5)})`;
  const glow = fire.convolution(formula`onceIgnited(400, 1e5 * biomass)`, kernel, { dimensions: 2 });
  const conductivity = [
    [3000, 500],
    [500, 1000],
  ];
  return modelCases(library, {
    gradient: { model: withHeating(formula`max(0, -2000 * temperature.dx)`), until: 5 },
    tensor: { model: fire.reisch2024({ conductivity }), until: 5 },
    convolution: { model: withHeating(glow), until: 5 },
  });
}

/** A model, the gas and a front, with sensors that go on when they are resumed. */
function sensorCases(library) {
  const { fire, fronts, gas, io } = library;
  const grid = fire.createGrid({ size: [8, 6], cells: [8, 6] });
  const caseOf = (name, solve, until) => ({
    path: `checkpoints/${name}.npz`,
    async write(path) {
      const sensors = [[4.1, 2.7], { position: [5.2, 3], name: 'mast', at: { every: until / 2 } }];
      const run = await solve({ grid, ignition: { center: [3, 3], radius: 1.8 }, sensors, until });
      writeFileSync(path, io.encodeCheckpoint(run));
    },
    reopen: (path) => io.encodeCheckpoint(io.readCheckpoint(readFileSync(path))),
    async goOn(path) {
      const { sensors } = await solve({ resume: io.readCheckpoint(readFileSync(path)), until: 2 * until });
      const { times, fields } = sensors[1];
      return { times: times.join(), sum: sum(fields.temperature ?? fields.arrivalTime) };
    },
  });
  return [
    caseOf('model', (options) => fire.simulate(fire.reisch2024(), { accuracy: false, ...options }), 2),
    caseOf('gas', (options) => gas.simulateSystem(gas.twoPhaseGas(), options), 0.02),
    caseOf('front', (options) => fronts.levelSetFront(fronts.exponentialLaw({ rate: 0.1 }), options), 10),
  ];
}

/** By their folder in test/fixtures. Each takes the library: its main entry as `fire`, and the subpaths by their names. */
export const storedCases = {
  '9f8b131': casesOf9f8b131,
  lit: litCases,
  terms: termCases,
  sensors: sensorCases,
};
