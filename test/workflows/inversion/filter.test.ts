import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import * as w from 'wildfire-pde';
import { assimilate } from 'wildfire-pde/inverse';
import { createFieldSampler, createNormal } from '../../../src/workflows/inversion/filter/random-fields.js';
import { distance, expectRejection, hurryClock, largest, run, total, warningCodes } from '../../support.js';

const rms = (first, second) =>
  Math.sqrt(total(first.data.map((value, cell) => (value - second.data[cell]) ** 2)) / first.data.length);

/** A run's records with seeded noise, as observations. */
function observed({ sensors }, uncertainty, seed = 1) {
  const normal = createNormal(1000 + seed);
  const noisy = ({ temperature }) => ({
    temperature: temperature.map((value) => value + uncertainty * normal()),
  });
  return { sensors: sensors.map((sensor) => ({ ...sensor, fields: noisy(sensor.fields), uncertainty })) };
}

describe('on the heat equation', () => {
  const heat = w.createModel({ density: 1, specificHeat: 1, ambientTemperature: 300 }, [
    w.diffusion({ conductivity: 0.2 }),
  ]);
  const grid = w.createGrid({ size: [2 * Math.PI], cells: [128], boundary: 'periodic' });
  const centres = w.cellCenters(grid);
  const modes = (x) => [1, Math.cos(x), Math.sin(x), Math.cos(2 * x), Math.sin(2 * x)];
  const normal = createNormal(5);
  const amplitudes = Array.from({ length: 8 }, () => [300, 10, 0, 0, 0].map((mean) => mean + 2 * normal()));
  const members = amplitudes.map((own) => ({
    initial: { temperature: (x) => total(modes(x).map((mode, index) => mode * own[index])) },
  }));

  test('the filter is the exact Kalman filter of the Fourier modes', async () => {
    const times = [0, 0.5, 1.5];
    const sensors = [
      { position: [1], times, fields: { temperature: [307, 305, 304] }, uncertainty: 1 },
      { position: [3], times, fields: { temperature: [291, NaN, 294] }, uncertainty: 2 },
      { position: [6.27], times, fields: { temperature: [309, 310, 306] }, uncertainty: 0.5 },
    ];
    const exactly = { localisationRadius: Infinity, relaxation: 0, inflation: 1.1 };
    const { analyses } = await assimilate(heat, { grid, members, observations: { sensors }, ...exactly });

    const draws = new Matrix(amplitudes);
    let mean = Matrix.columnVector(draws.mean('column'));
    const departures = draws.clone().center('column');
    let covariance = departures
      .transpose()
      .mmul(departures)
      .div(amplitudes.length - 1);
    const onGrid = new Matrix(centres.map(modes));
    times.forEach((time, index) => {
      const lapse = time - (times[index - 1] ?? 0);
      const decay = Matrix.diag([0, 1, 1, 4, 4].map((square) => Math.exp(-0.2 * square * lapse)));
      mean = decay.mmul(mean);
      covariance = decay
        .mmul(covariance)
        .mmul(decay)
        .mul(1.1 ** 2);
      const present = sensors.filter(({ fields }) => !Number.isNaN(fields.temperature[index]));
      const reading = new Matrix(present.map(({ position }) => modes(position[0])));
      const expected = reading.mmul(covariance).mmul(reading.transpose());
      expected.add(Matrix.diag(present.map(({ uncertainty }) => uncertainty ** 2)));
      const gain = covariance.mmul(reading.transpose()).mmul(inverse(expected));
      const misses = Matrix.columnVector(present.map(({ fields }) => fields.temperature[index])).sub(
        reading.mmul(mean),
      );
      mean.add(gain.mmul(misses));
      covariance.sub(gain.mmul(reading).mmul(covariance));

      const analysis = analyses[index];
      const spread = onGrid.mmul(covariance).mmul(onGrid.transpose()).diag().map(Math.sqrt);
      const squares = misses.to1DArray().map((miss, row) => miss ** 2 / expected.get(row, row));
      expect(analysis).toMatchObject({ time, readings: present.length });
      // What is left is the grid's error, and that of interpolating to the sensors.
      expect(distance(analysis.mean.temperature.data, onGrid.mmul(mean).to1DArray())).toBeLessThan(0.01);
      expect(distance(analysis.spread.temperature.data, spread)).toBeLessThan(0.003);
      expect(analysis.innovationRatio).toBeCloseTo(Math.sqrt(total(squares) / squares.length), 2);
    });
  });

  test("a reading's effect fades by Gaspari and Cohn's taper, also across a periodic edge", async () => {
    const level = [298, 300, 302].map((temperature) => ({ initial: { temperature } }));
    const sensors = [{ position: [centres[2]], times: [0], fields: { temperature: [301] }, uncertainty: 2 }];
    const options = {
      grid,
      members: level,
      observations: { sensors },
      localisationRadius: 20 * grid.spacing[0],
    };
    const { mean, spread } = await assimilate(heat, options);
    // The gain is a half, and the taper is 5/24 at half the radius.
    for (const [cell, rise] of [
      [2, 0.5],
      [12, 5 / 48],
      [120, 5 / 48],
      [22, 0],
      [64, 0],
    ])
      expect(mean.temperature.get(cell)).toBeCloseTo(300 + rise, 10);
    // Half of the spread that the analysis took is given back.
    expect(spread.temperature.get(2)).toBeCloseTo((2 + Math.SQRT2) / 2, 10);
  });
});

test.each(['open', 'periodic'])(
  'random fields have their variance and correlation between %s edges',
  (boundary) => {
    const draw = createFieldSampler(
      w.createGrid({ size: [20, 12], cells: [20, 6], boundary }),
      2,
      createNormal(3),
    );
    const fields = Array.from({ length: 2000 }, draw);
    const covariance = (first, second) =>
      total(fields.map((field) => field[first] * field[second])) / fields.length;
    const wrapped = boundary === 'periodic' ? Math.exp(-1 / 8) : 0;
    for (const [first, second, expected] of [
      [0, 0, 1],
      [67, 67, 1],
      [5, 7, Math.exp(-0.5)],
      [5, 27, Math.exp(-1)],
      [0, 19, wrapped],
    ])
      expect(Math.abs(covariance(first, second) - expected)).toBeLessThan(0.09);
  },
);

describe('on a line of fire', () => {
  const model = w.mandel2008();
  const grid = w.createGrid({ size: [120], cells: [120] });
  const at = [20, 40, 60, 80];
  const sensors = Array.from({ length: 20 }, (_, index) => ({ position: [3 + 6 * index], at }));
  const spot = (x) => ({ temperature: w.disc({ center: [x], radius: 6, inside: 1200, outside: 300 }) });
  const truth = run(model, { grid, initial: spot(60), sensors, until: 80 });
  const observations = observed(truth, 10);
  const options = {
    grid,
    initial: spot(52),
    perturbation: { displacement: 8 },
    members: 10,
    observations,
    accuracy: false,
  };
  let known;
  const whole = () => (known ??= assimilate(model, options));
  const numbersOf = ({ analyses, members }) => [
    analyses.map(({ mean, spread }) => [mean.temperature.data, spread.biomass.data]),
    members.map(({ temperature, arrivalTime }) => [temperature.data, arrivalTime.data]),
  ];

  test('the members find the fire, and forget the one that they began with', async () => {
    const { mean, members, warnings, settings } = await whole();
    const free = run(model, { grid, initial: spot(52), until: 80 });
    expect(rms(mean.temperature, truth.temperature)).toBeLessThan(
      rms(free.temperature, truth.temperature) / 5,
    );
    const wrongCells = ({ arrivalTime }) =>
      arrivalTime.data.filter(
        (time, cell) => Number.isFinite(time) !== Number.isFinite(truth.arrivalTime.data[cell]),
      ).length;
    expect(wrongCells(free)).toBe(16);
    // No sensor reads the fuel, so a stray member may keep a cold scar.
    expect(members.map(wrongCells).sort((a, b) => a - b)[7]).toBeLessThan(4);
    for (const { temperature, biomass } of members) {
      expect(Math.min(...temperature.data)).toBeGreaterThan(299.99);
      expect(biomass.data.every((share) => share >= 0 && share <= 1)).toBe(true);
    }
    expect(warnings).toEqual([]);
    expect(settings).toEqual({ seed: 1, localisationRadius: 15, inflation: 1, relaxation: 0.5 });
  });

  test(
    'the result depends on the seed, and not on threads or the order of the sensors',
    { tags: 'slow' },
    async () => {
      const reversed = { sensors: observations.sensors.toReversed() };
      const again = await assimilate(model, { ...options, observations: reversed, threads: 2 });
      expect(numbersOf(again)).toEqual(numbersOf(await whole()));
      const other = await assimilate(model, { ...options, seed: 2, until: 20 });
      expect(other.mean.temperature.data).not.toEqual(again.analyses[0].mean.temperature.data);
    },
  );

  test('cancelling keeps the last whole analysis, from which it goes on', async () => {
    const expected = numbersOf(await whole());
    hurryClock();
    const controller = new AbortController();
    const fractions = [];
    const onProgress = ({ time, fraction }) => {
      fractions.push(fraction);
      if (time > 45) controller.abort();
    };
    const cancelled = assimilate(model, { ...options, onProgress, signal: controller.signal });
    const { run: resume } = await expectRejection(cancelled, 'aborted', /cancelled at time 40 s/);
    expect(resume.analyses).toHaveLength(2);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(numbersOf(await assimilate(model, { resume, observations, accuracy: false }))).toEqual(expected);
    const late = {
      sensors: [{ position: [5], times: [30], fields: { temperature: [300] }, uncertainty: 1 }],
    };
    await expectRejection(
      assimilate(model, { resume, observations: late }),
      'invalid-value',
      /new readings at 30 s/,
    );
  });

  test('a later end adds a forecast by the model alone', async () => {
    const resume = await whole();
    const later = await assimilate(model, { resume, observations, until: 90, accuracy: false });
    expect(later.members[3].temperature.data).toEqual(
      run(model, { resume: resume.members[3], until: 90 }).temperature.data,
    );
  });

  test('a member that fails is named, and the analyses before it are kept', async () => {
    const heatLoss = { atTime: (time) => (time > 30 ? NaN : 5e-5) };
    const members = [{}, { parameters: { heatLoss } }];
    const error = await expectRejection(
      assimilate(model, { ...options, members }),
      'invalid-value',
      /member 1 failed.*heatLoss/,
    );
    expect(error.run.time).toBe(20);
  });

  test('perturbations leave a break without fuel, and a later patch is still lit', async () => {
    const biomass = w.box({ from: [70], to: [80], inside: 0, outside: 0.8 });
    const ignition = [
      { center: [52], radius: 6 },
      { center: [100], radius: 6, time: 10 },
    ];
    const perturbation = { displacement: 5, fields: { biomass: 0.1 } };
    const { mean, spread } = await assimilate(model, {
      ...options,
      initial: { biomass },
      ignition,
      perturbation,
      members: 30,
      until: 15,
    });
    expect(mean.biomass.get(75)).toBe(0);
    expect(mean.biomass.get(5)).toBeCloseTo(0.8, 2);
    expect(Math.abs(spread.biomass.get(5) - 0.1)).toBeLessThan(0.05);
    expect(mean.temperature.get(100)).toBeGreaterThan(700);
  });

  test.each([
    [
      'a fire that no member is near',
      { initial: spot(20), perturbation: { displacement: 1 } },
      'ensemble-collapsed',
    ],
    ['members that are all the same', { initial: spot(60), perturbation: {} }, 'ensemble-collapsed'],
    [
      'cells that are too large',
      { grid: w.createGrid({ size: [120], cells: [24] }), accuracy: true },
      'coarse-grid',
    ],
  ])('it warns of %s', async (_, changes, code) => {
    expect(warningCodes(await assimilate(model, { ...options, members: 3, ...changes }))).toContain(code);
  });

  test('it warns of readings that lie far outside a spread which is not small', async () => {
    const members = [310, 320, 330].map((temperature) => ({ initial: { temperature } }));
    const sensors = [{ position: [5], times: [0], fields: { temperature: [380] }, uncertainty: 1 }];
    expect(warningCodes(await assimilate(model, { grid, members, observations: { sensors } }))).toContain(
      'filter-diverged',
    );
  });

  const oxygen = { position: [5], times: [1], fields: { oxygen: [1] }, uncertainty: 1 };
  test.each([
    [{ tolerance: 0.05 }, 'not-applicable', /same cells/],
    [{ initial: 5 }, 'invalid-value', /initial must be an object/],
    [{ ignition: 'pointwise' }, 'invalid-value', /as ignitionSwitch/],
    [{ members: 1 }, 'invalid-value', /members must be a whole number from 2/],
    [{ members: [{}, { intial: {} }] }, 'unknown-option', /members\[1\].*Did you mean 'initial'/],
    [{ localizationRadius: 5 }, 'unknown-option', /Did you mean 'localisationRadius'/],
    [{ localisationRadius: 0 }, 'invalid-value', /Infinity for no localisation/],
    [{ inflation: 0.1 }, 'invalid-value', /inflation must be a number from 1 to 3/],
    [{ perturbation: { fields: { fuel: 1 } } }, 'unknown-option', /perturbation.fields has no option 'fuel'/],
    [{ observations: undefined }, 'invalid-value', /observations must be \{ sensors \}/],
    [{ observations: { sensors: [oxygen] } }, 'invalid-value', /sensors\[0\] reads "oxygen"/],
    [
      { observations: { arrivals: [{ position: [5], time: 1, uncertainty: 1 }] } },
      'not-applicable',
      /with invert/,
    ],
    [{ startTime: 30 }, 'invalid-value', /times\[0\] must be at least the startTime/],
    [{ grid: w.createGrid({ size: [120], cells: [1e7] }) }, 'too-large', /10 members and 4 analyses/],
    [{ resume: {} }, 'invalid-value', /the result of assimilate/],
  ])('it refuses %j', async (changes, code, message) => {
    await expectRejection(assimilate(model, { ...options, ...changes }), code, message);
  });
});

test('a cell that is part of the way through boiling takes its correction as heat', async () => {
  const source = w.createOperator({ name: 'lamp', kind: 'lamp', heating: w.parameter('power', 1e6) });
  const water = w.moisture({ moisture: 0.2, variant: 'S3M', boilingWidth: 0, ignitionTemperature: 500 });
  const model = w.createModel({ density: 10, specificHeat: 1000, ambientTemperature: 300 }, [water, source]);
  const members = [1e6, 1.2e6, 2e5].map((power) => ({ parameters: { power } }));
  const sensors = [{ position: [0.5], times: [3], fields: { temperature: [360] }, uncertainty: 100 }];
  const start = { grid: w.createGrid({ size: [1], cells: [1] }), until: 3 };
  const [boiling, , cool] = (await assimilate(model, { ...start, members, observations: { sensors } }))
    .members;
  const alone = run(model, { ...start, initial: {} });
  expect(boiling.temperature.get(0)).toBeCloseTo(373, 9);
  expect(cool.temperature.get(0)).toBeLessThan(350);
  const change = Math.abs(boiling.resumeState.enthalpy[0] - alone.resumeState.enthalpy[0]);
  expect(change).toBeGreaterThan(0.01);
  expect(change).toBeLessThan(2);
});

test.each([1, 2, 3])(
  "in a twin experiment on mandel2008 the error is under a fifth of a free run's, with seed %i",
  { tags: 'slow', timeout: 120_000 },
  async (seed) => {
    const model = w.mandel2008();
    const grid = w.createGrid({ size: [120, 120], cells: [120, 120] });
    const spot = (center) => ({ temperature: w.disc({ center, radius: 8, inside: 1200, outside: 300 }) });
    const lines = Array.from({ length: 12 }, (_, index) => 5 + 10 * index);
    const at = [25, 50, 75, 100, 125, 150];
    const sensors = lines.flatMap((x) => lines.map((y) => ({ position: [x, y], at })));
    const truth = run(model, { grid, initial: spot([60, 60]), sensors, until: 150 });
    const guess = { grid, initial: spot([50, 67]), until: 150 };
    const free = run(model, guess);
    const observations = observed(truth, 10, seed);
    const { mean, spread, warnings } = await assimilate(model, {
      ...guess,
      observations,
      perturbation: { displacement: 10 },
      seed,
    });
    for (const name of ['temperature', 'biomass'])
      expect(rms(mean[name], truth[name])).toBeLessThan(rms(free[name], truth[name]) / 5);
    expect(largest(spread.temperature.data)).toBeGreaterThan(10);
    expect(warnings).toEqual([]);
  },
);
