import { expect, test } from 'vitest';
import {
  createField,
  createGrid,
  createOperator,
  formula,
  parameter,
  reisch2024,
  RunError,
  runGradient,
  simulate,
} from 'wildfire-pde';
import { invert } from 'wildfire-pde/inverse';
import { encodeGeoJson } from 'wildfire-pde/io';
import { expectRejection, expectWithin, hurryClock, run, warningCodes } from '../../../support.js';
import { arrivalsOf, errorWhereBurnt, latticeOver } from '../support.js';

const line = {
  grid: createGrid({ size: [16], cells: [64] }),
  ignition: { center: [0], radius: 2.5 },
  until: 50,
  accuracy: false,
};
const square = {
  grid: createGrid({ size: [16, 16], cells: [40, 40] }),
  ignition: { center: [7, 8], radius: 2 },
  until: 25,
  accuracy: false,
};

function observed(model, options, { uncertainty = 0.5, seed } = {}) {
  return { arrivals: arrivalsOf(run(model, options), latticeOver(options.grid, 1), uncertainty, seed) };
}

const onLine = { ...line, observations: observed(reisch2024(), line) };

test('a number is recovered, with the uncertainty that differences of whole runs give', async () => {
  const fit = await invert(reisch2024({ cooling: 1000 }), { ...onLine, unknowns: ['cooling'] });
  const positions = onLine.observations.arrivals.map(({ position }) => position);
  const [late, early] = [3995, 3955].map((cooling) =>
    arrivalsOf(run(reisch2024({ cooling }), line), positions, 1),
  );
  const slopes = late.map(({ time }, index) => (time - early[index].time) / 40);
  expectWithin(fit.values.cooling, 4000, 1e-3);
  // On these cells, the local slopes ripple by 7% as the front passes from one to the next.
  expectWithin(fit.uncertainties.cooling, 0.5 / Math.hypot(...slopes), 0.1);
  // The default cooling lies just where the time step changes, and a fit that starts there does not move.
  const unmoved = await invert(reisch2024(), { ...onLine, unknowns: ['cooling'] });
  expectWithin(unmoved.uncertainties.cooling, 0.5 / Math.hypot(...slopes), 0.1);
  expect(fit).toMatchObject({ converged: true, undetermined: [], informed: {} });
  expect(warningCodes(fit)).toEqual(['rough-objective']);
  expect(fit.run.arrivalTime.data).toEqual(run(fit.model, line).arrivalTime.data);
});

test('a start whose fire goes out, and trials that do, do not end the fit', { tags: 'slow' }, async () => {
  const dead = reisch2024({ cooling: 60_000 });
  expect(run(dead, line).arrivalTime.get(12)).toBe(Infinity);
  expectWithin((await invert(dead, { ...onLine, unknowns: ['cooling'] })).values.cooling, 4000, 1e-3);
  const hot = { ...line, ignition: undefined, initial: { temperature: (x) => (x < 2.5 ? 700 : 300) } };
  const observations = observed(reisch2024({ cooling: 10_000 }), hot);
  const weak = await invert(reisch2024({ cooling: 500 }), { ...hot, observations, unknowns: ['cooling'] });
  expectWithin(weak.values.cooling, 10_000, 1e-3);
  await expectRejection(
    invert(dead, { ...onLine, unknowns: { cooling: { bounds: [5e4, 7e4] } } }),
    'not-applicable',
    /does not spread/,
  );
});

test(
  'a fit that failing trials keep from its goal goes as far as it can, and says why',
  { tags: 'slow' },
  async () => {
    const observations = observed(reisch2024({ conductivity: 9000 }), { ...line, until: 30 });
    const options = { ...line, timeStep: 0.2, observations, unknowns: ['conductivity'] };
    const fit = await invert(reisch2024({ conductivity: 1000 }), options);
    expect(fit.values.conductivity).toBeGreaterThan(6000);
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0].message).toMatch(/A trial failed: .*timeStep/);
  },
);

test('a point that was not reached holds the fire back', { tags: 'slow' }, async () => {
  const arrivals = [{ position: [8], time: Infinity, uncertainty: 0.1 }];
  const fit = await invert(reisch2024(), {
    ...line,
    unknowns: { cooling: { spread: 2000 } },
    observations: { arrivals },
  });
  expect(run(reisch2024(), line).arrivalTime.get(32)).toBeLessThan(35);
  expect(fit.run.arrivalTime.get(32)).toBeGreaterThan(49);
});

test('a uniform initial field and a parameter are fitted to sensors', { tags: 'slow' }, async () => {
  const sensors = [[4], [7]].map((position) => ({ position, at: { every: 2 } }));
  const truth = run(reisch2024(), { ...line, initial: { biomass: 0.7 }, sensors });
  const fit = await invert(reisch2024({ conductivity: 3000 }), {
    ...line,
    unknowns: { conductivity: {}, biomass: { map: false } },
    observations: {
      sensors: truth.sensors.map((sensor) => ({ ...sensor, uncertainty: { temperature: 5 } })),
    },
    sensors: [[10]],
    saveAt: [20],
  });
  expectWithin(fit.values.conductivity, 2000, 1e-3);
  expectWithin(fit.initial.biomass, 0.7, 1e-3);
  expect(warningCodes(fit)).toEqual(['overstated-uncertainty', 'rough-objective']);
  expect(fit.run.sensors.map(({ position }) => position)).toEqual([[10], [4], [7]]);
  expect(fit.run.snapshots).toHaveLength(1);
});

test(
  'it warns of a bound, a poor fit, an early end, and numbers that stand in for each other',
  { tags: 'slow' },
  async () => {
    const start = reisch2024({ cooling: 2000 });
    const bounded = await invert(start, { ...onLine, unknowns: { cooling: { bounds: [1000, 3000] } } });
    expect(bounded.values.cooling).toBe(3000);
    expect(warningCodes(bounded)).toEqual(['poor-fit', 'at-bound', 'rough-objective']);
    const early = await invert(start, { ...onLine, unknowns: ['cooling'], maxIterations: 1 });
    expect(early).toMatchObject({ converged: false, iterations: 1 });
    expect(warningCodes(early)).toContain('no-convergence');
    // These three enter the equations only as ρC and H/C.
    const tied = await invert(start, { ...onLine, unknowns: ['density', 'specificHeat', 'heatingValue'] });
    expect(tied.undetermined).toEqual(['density', 'specificHeat', 'heatingValue']);
    expect(tied.uncertainties.density).toBe(Infinity);
    expect(warningCodes(tied)).toContain('undetermined');
  },
);

test('a prior pulls a number as far as the product of two normal laws says', { tags: 'slow' }, async () => {
  const free = await invert(reisch2024(), { ...onLine, unknowns: ['cooling'] });
  const spread = free.uncertainties.cooling;
  const fit = await invert(reisch2024({ cooling: 4100 }), { ...onLine, unknowns: { cooling: { spread } } });
  expect(Math.abs(fit.values.cooling - 4050)).toBeLessThan(5);
  expectWithin(fit.uncertainties.cooling, spread / Math.SQRT2, 0.03);
});

test('a map is recovered from its upper bound, and is not informed where the fire never came', async () => {
  const fuel = createField(line.grid, (x) => 0.8 + 0.1 * Math.sin(x / 1.5));
  const wide = { ...line, until: 45 };
  const observations = observed(
    reisch2024(),
    { ...wide, initial: { biomass: fuel } },
    { uncertainty: 0.05, seed: 1 },
  );
  const fit = await invert(reisch2024(), { ...wide, observations, unknowns: ['biomass'] });
  for (const cell of [16, 22, 28]) {
    expect(Math.abs(fit.values.biomass.get(cell) - fuel.get(cell))).toBeLessThan(0.02);
    expect(fit.informed.biomass.get(cell)).toBeGreaterThan(0.9);
  }
  expect(fit.informed.biomass.get(63)).toBeLessThan(0.1);
  expect(fit.uncertainties.biomass.get(63)).toBeGreaterThan(5 * fit.uncertainties.biomass.get(22));
  expect(Math.max(...fit.values.biomass.data)).toBeLessThanOrEqual(1);
  expect(run(fit.model, { ...wide, initial: fit.initial }).arrivalTime.data).toEqual(
    fit.run.arrivalTime.data,
  );
});

test('cancelling keeps the best fit so far', async () => {
  hurryClock();
  const controller = new AbortController();
  const reports = [];
  const onProgress = (progress) => {
    reports.push(progress);
    if (progress.iterations === 2) controller.abort();
  };
  const options = { ...onLine, unknowns: ['cooling'], onProgress, signal: controller.signal };
  const error = await expectRejection(
    invert(reisch2024({ cooling: 1000 }), options),
    'aborted',
    /best fit so far/,
  );
  expect(error).toBeInstanceOf(RunError);
  expect(reports[0]).toMatchObject({ stage: 'fit', misfit: NaN, values: { cooling: 1000 } });
  expect(error.run).toMatchObject({
    converged: false,
    values: reports.at(-1).values,
    uncertainties: { cooling: NaN },
  });
  expect(error.run.misfit.rms).toBeLessThan(reports.find(({ misfit }) => misfit > 0).misfit / 2);
  expect(error.run.run.arrivalTime.data).toEqual(run(error.run.model, line).arrivalTime.data);
});

const smoke = { position: [4], times: [1], fields: { smoke: [1] }, uncertainty: 1 };

test.each([
  [{ unknowns: ['coolng'] }, 'unknown-parameter', /Did you mean 'cooling'/],
  [{ unknowns: [] }, 'invalid-value', /one or more names/],
  [{ unknowns: { cooling: [1, 2] } }, 'invalid-value', /bounds: \[low, high\]/],
  [{ unknowns: { cooling: { bounds: [1, 2] } } }, 'invalid-value', /starts at 4000.*bounds of 1 to 2/],
  [{ unknowns: { wind: { map: true } } }, 'invalid-value', /Give it a spread/],
  [{ unknowns: ['temperature'] }, 'not-applicable', /set by ignition/],
  [
    { unknowns: { biomass: { map: false } }, initial: { biomass: (x) => x / 20 } },
    'invalid-value',
    /is a map/,
  ],
  [{ observations: { sensors: [smoke] } }, 'invalid-value', /observations.sensors\[0\].fields has "smoke"/],
  [{ until: 20 }, 'invalid-value', /Raise until/],
  [{ stopWhen: () => false }, 'invalid-value', /every trial must last as long/],
  [{ ignitionSwitch: 'pointwise' }, 'not-applicable', /invert: the run has no gradient/],
  [{ tolerance: 0.05 }, 'not-applicable', /invert: the run has no gradient/],
  [{ maxIteration: 3 }, 'unknown-option', /Did you mean 'maxIterations'/],
])('refuses %o', async (changes, code, message) => {
  await expectRejection(
    invert(reisch2024(), { ...onLine, unknowns: ['cooling'], ...changes }),
    code,
    message,
  );
});

test('refuses an unknown that varies in time', async () => {
  const model = reisch2024({ wind: { times: [0, 10], values: [0, 0.1] } });
  await expectRejection(invert(model, { ...onLine, unknowns: ['wind'] }), 'not-applicable', /varies in time/);
});

test('refuses first values at which there is no slope', async () => {
  const heating = formula`sqrt(${parameter('glow', 0, { minimum: 0 })}) * (300 - temperature)`;
  const model = reisch2024({ cooling: 3000 }).with(
    createOperator({ name: 'glowing', kind: 'glowing', heating }),
  );
  await expectRejection(invert(model, { ...onLine, unknowns: ['glow'] }), 'not-applicable', /no slope.*glow/);
});

const windy = reisch2024({ wind: [0.08, -0.03] });

test('the wind is recovered from a perimeter at the end of the run', { tags: 'slow' }, async () => {
  const later = await simulate(windy, { ...square, until: 35 });
  const [{ geometry }] = JSON.parse(encodeGeoJson(later, { times: [25] })).features;
  const perimeters = [{ polygon: geometry.coordinates.flat()[0], time: 25, uncertainty: 0.1 }];
  const fit = await invert(reisch2024({ cooling: 6000 }), {
    ...square,
    unknowns: ['wind', 'cooling'],
    observations: { perimeters },
  });
  expect(Math.hypot(fit.values.wind[0] - 0.08, fit.values.wind[1] + 0.03)).toBeLessThan(0.002);
  expectWithin(fit.values.cooling, 4000, 0.03);
});

test('a parameter is recovered in every cell', { tags: 'slow' }, async () => {
  const cooling = createField(square.grid, (x, y) => 4000 + 1500 * Math.sin(x / 2) * Math.cos(y / 3));
  const observations = observed(reisch2024({ cooling }), square, { uncertainty: 0.1, seed: 1 });
  const fit = await invert(reisch2024(), { ...square, observations, unknowns: { cooling: { map: true } } });
  const before = errorWhereBurnt(createField(square.grid, 4000), cooling, fit.run);
  expect(errorWhereBurnt(fit.model.parameters.cooling, cooling, fit.run)).toBeLessThan(before / 3);
  expect(fit.warnings).toEqual([]);
});

test(
  'the slopes of the misfit agree with differences, for a fire that falls short',
  { tags: 'slow' },
  async () => {
    const truth = run(windy, {
      ...square,
      sensors: [{ position: [10, 8], at: { every: 5 }, fields: ['temperature'] }],
    });
    const observations = {
      arrivals: arrivalsOf(truth, latticeOver(square.grid, 2), 0.5, 1),
      perimeters: [{ center: [9, 7], radius: 5, time: 25, uncertainty: 0.2 }],
      sensors: truth.sensors.map((sensor) => ({ ...sensor, uncertainty: 10 })),
    };
    const at = (cooling) =>
      runGradient(reisch2024({ cooling }), { ...square, timeStep: 0.25, objective: { observations } });
    const middle = await at(5000);
    const above = await at(5000.01);
    const below = await at(4999.99);
    expectWithin(middle.parameters.cooling, (above.value - below.value) / 0.02, 1e-4);
    expect(middle.value).toBeGreaterThan(100);
  },
);
