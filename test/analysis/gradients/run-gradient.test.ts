import { describe, expect, test } from 'vitest';
import * as w from 'wildfire-pde';
import { expectRejection, expectWithin, hurryClock, total, warningCodes } from '../../support.js';
import { dot, hotSpot, moved, slopeBy, slopeOf } from './differences.js';

const { temperature, biomass, x, time } = w.symbols;
const gridWith = (boundary) => w.createGrid({ size: [7, 9], cells: [27, 35], boundary });
const grid = gridWith('open');
const windy = (more) => w.reisch2024({ wind: [0.1, -0.05], ...more });
/** The fire lies over a corner, so the edges take part. */
const corner = { grid, initial: { temperature: hotSpot(2.1, 1.3), biomass: 0.9 }, until: 3, timeStep: 0.1 };
const line = {
  grid: w.createGrid({ size: [30], cells: [121] }),
  initial: { temperature: hotSpot(3.1) },
  until: 30,
  timeStep: 0.1,
};
const pattern = w.createField(grid, (east, north) => 1 + 0.5 * Math.sin(east + 1) * Math.cos(0.7 * north));
const ofBurning = (model, options) => w.runGradient(model, { ...options, objective: 'burntFraction' });
const burnt = async (model, options) =>
  (await w.simulate(model, { ...options, accuracy: false })).burntFraction;
const term = (parts) => w.createOperator({ name: 'own', kind: 'own', ...parts });

describe('the slopes are those of differences', () => {
  test.each(['open', 'periodic', 'insulated', 310])(
    'with %s edges, by a number, a map and a field',
    async (edge) => {
      const options = { ...corner, grid: gridWith(edge) };
      const model = windy({ conductivity: (_, north) => 2000 + 20 * north });
      const { parameters, initial } = await ofBurning(model, options);
      expectWithin(parameters.cooling, await slopeBy('cooling', model, options), 1e-4);
      const conducting = (change) =>
        burnt(
          model.set({ conductivity: moved(grid, model.parameters.conductivity, pattern, change) }),
          options,
        );
      expectWithin(dot(parameters.conductivity, pattern), await slopeOf(conducting, 1e-3), 1e-4);
      const fuelled = (change) =>
        burnt(model, {
          ...options,
          initial: { ...options.initial, biomass: moved(grid, 0.9, pattern, change) },
        });
      expectWithin(dot(initial.biomass, pattern), await slopeOf(fuelled, 1e-6), 1e-4);
    },
  );

  test("with a user's integrator", async () => {
    const heun = {
      name: 'heun',
      order: 2,
      step(start, terms) {
        const first = terms.change(start);
        return start.plus(first.plus(terms.change(start.plus(first))).times(1 / 2));
      },
    };
    const options = { ...line, integrator: heun };
    const model = w.reisch2024({ wind: 0.05 });
    const { parameters } = await ofBurning(model, options);
    expectWithin(parameters.wind, await slopeBy('wind', model, options), 1e-4);
  });

  test('by a wind and an optical length that are zero, though the run leaves their terms out', async () => {
    const model = w.reisch2024({ wind: 0 });
    const { value, parameters } = await ofBurning(model, line);
    const longer = await burnt(model.set({ opticalLength: 1e-7 }), line);
    expectWithin(parameters.opticalLength, (longer - value) / 1e-7, 1e-3);
    expectWithin(parameters.wind, await slopeOf((wind) => burnt(model.set({ wind }), line), 1e-7), 1e-3);
  });

  test('by calm air, to which a fire in the middle is indifferent even with upwind differences', async () => {
    const options = { ...line, initial: { temperature: hotSpot(15) }, scheme: 'upwind' };
    expect((await ofBurning(w.reisch2024({ wind: 0 }), options)).parameters.wind).toBeCloseTo(0, 9);
  });

  test('of a field that remembers the greatest temperature', async () => {
    const hottest = w.symbol('hottest');
    const model = w
      .reisch2024()
      .with(term({ fields: { hottest: {} }, updates: { hottest: hottest.max(temperature) } }));
    const { parameters } = await w.runGradient(model, { ...line, objective: hottest });
    const read = (run) => total(run.fields.hottest.data) / 121;
    expectWithin(parameters.cooling, await slopeBy('cooling', model, line, { read }), 1e-4);
  });

  test('by the terrain, which acts only through its gradient', { tags: 'slow' }, async () => {
    const hill = (east, north) => 0.2 * east * Math.sin(north / 3);
    const model = windy({ terrain: hill, slopeFactor: 0.3 });
    const { parameters } = await ofBurning(model, corner);
    const raised = (change) => burnt(model.set({ terrain: moved(grid, hill, pattern, change) }), corner);
    expectWithin(dot(parameters.terrain, pattern), await slopeOf(raised, 1e-6), 1e-3);
    expect(Math.abs(total(parameters.terrain.data))).toBeLessThan(1e-15);
  });

  test('by a wind that varies in time, for a change that is the same at all times', async () => {
    const gusts = (change) =>
      w.reisch2024({ wind: { times: [0, 20], values: [0.1 + change, -0.05 + change] } });
    const { parameters } = await ofBurning(gusts(0), line);
    expectWithin(parameters.wind[0], await slopeOf((change) => burnt(gusts(change), line), 1e-7), 1e-3);
  });

  test(
    'by the entries of a tensor, with half of the slope on each side of its diagonal',
    { tags: 'slow' },
    async () => {
      const tensor = (along, across) =>
        windy({
          conductivity: [
            [2000 + along, 500 + across],
            [500 + across, 1500],
          ],
        });
      const { conductivity } = (await ofBurning(tensor(0, 0), corner)).parameters;
      expectWithin(
        conductivity[0][0],
        await slopeOf((change) => burnt(tensor(change, 0), corner), 1e-3),
        1e-3,
      );
      expectWithin(
        2 * conductivity[0][1],
        await slopeOf((change) => burnt(tensor(0, change), corner), 1e-3),
        1e-3,
      );
      expect(conductivity[1][0]).toBe(conductivity[0][1]);
    },
  );

  test.each([w.sspRk3(), w.strang()])(
    'by the source and the kernel of a convolution, under $name',
    async (integrator) => {
      const source = w.formula`${w.parameter('glow', 500)} * (temperature - 300) * biomass`;
      const kernel = w.formula`exp(-${w.symbol('distance')} / ${w.parameter('range', 0.7)})`;
      const model = w.reisch2024().with(term({ heating: w.convolution(source, kernel) }));
      const options = { ...line, until: 5, integrator };
      const { parameters } = await ofBurning(model, options);
      for (const name of ['glow', 'range', 'cooling'])
        expectWithin(parameters[name], await slopeBy(name, model, options, { change: 1e-5 }), 1e-4);
    },
  );

  test('through patches, whose temperature the library takes from the parameters', async () => {
    const ignition = [
      { center: [3], radius: 2 },
      { center: [20], radius: 2, time: 4 },
    ];
    const options = { grid: line.grid, ignition, until: 10, timeStep: 0.1 };
    const model = w.reisch2024();
    const { parameters } = await ofBurning(model, options);
    for (const name of ['ambientTemperature', 'ignitionTemperature', 'heatingValue'])
      expectWithin(parameters[name], await slopeBy(name, model, options), 1e-4);
  });

  test('from where an earlier run ended', { tags: 'slow' }, async () => {
    const options = { resume: await w.simulate(w.reisch2024(), { ...line, until: 10 }), until: 20 };
    const { parameters } = await ofBurning(w.reisch2024(), options);
    expectWithin(parameters.cooling, await slopeBy('cooling', w.reisch2024(), options), 1e-4);
  });

  test('over more steps than the checkpoints hold in one round', async () => {
    const options = { ...line, timeStep: 0.005 };
    const { parameters, run } = await ofBurning(w.reisch2024(), options);
    expect(run.stats.steps).toBe(6000);
    expectWithin(parameters.cooling, await slopeBy('cooling', w.reisch2024(), options), 1e-5);
  });
});

describe('the objective', () => {
  test('may be an arrival between cells, at which stopWhen may end the run', async () => {
    const read = ({ arrivalTime }) => (arrivalTime.get(30) + arrivalTime.get(31)) / 2;
    const stopWhen = (state) => read(state) < Infinity;
    const objective = { arrivalAt: [(31 * 30) / 121] };
    const { value, parameters, run } = await w.runGradient(w.reisch2024(), { ...line, stopWhen, objective });
    expect(run.endedBy).toBe('stopWhen');
    expectWithin(value, read(run), 1e-12);
    expectWithin(
      parameters.conductivity,
      await slopeBy('conductivity', w.reisch2024(), line, { read }),
      1e-4,
    );
  });

  test(
    'holds automatic steps as they were, where a slightly larger conductivity would get shorter ones',
    { tags: 'slow' },
    async () => {
      const model = windy({ wind: [0.1, 0.05] });
      const options = {
        grid: w.createGrid({ size: [14, 10], cells: [56, 40] }),
        initial: { temperature: hotSpot(4, 4) },
        until: 20,
      };
      const { parameters, run } = await w.runGradient(model, {
        ...options,
        objective: { arrivalAt: [10.125, 6.125] },
      });
      const read = ({ arrivalTime }) => arrivalTime.get(40, 24);
      const other = await w.simulate(model.set({ conductivity: 2002 }), { ...options, accuracy: false });
      expect(other.stats.steps).toBeGreaterThan(run.stats.steps);
      expectWithin(parameters.conductivity, await slopeBy('conductivity', model, options, { read }), 1e-3);
    },
  );

  test('may be a mean, whose slopes for a warm field that only cools are known exactly', async () => {
    const model = w.reisch2024().without('reaction');
    const options = {
      grid: gridWith('insulated'),
      initial: { temperature: hotSpot(3, 4) },
      until: 5,
      timeStep: 0.05,
    };
    const { value, parameters, initial } = await w.runGradient(model, { ...options, objective: temperature });
    const left = Math.exp((-4000 * 5) / 40000);
    expectWithin(parameters.cooling, (-(value - 300) * 5) / 40000, 1e-6);
    expectWithin(parameters.ambientTemperature, 1 - left, 1e-6);
    for (const slope of initial.temperature.data) expectWithin(slope, left / (27 * 35), 1e-6);
  });

  test('may hold a gradient, which conduction wears down at a known rate', async () => {
    const ring = w.createGrid({ size: [2 * Math.PI], cells: [200], boundary: 'periodic' });
    const options = { grid: ring, initial: { temperature: (east) => 400 + Math.sin(east) }, until: 2 };
    const objective = w.formula`temperature.dx^2`;
    const { value, parameters } = await w.runGradient(w.reisch2024().without('reaction', 'cooling'), {
      ...options,
      objective,
    });
    expectWithin(value, Math.exp(-2 * 0.05 * 2) / 2, 1e-3);
    expectWithin(parameters.conductivity, (-value * 2 * 2) / 40000, 1e-3);
  });

  test('may read the place and the parameters', async () => {
    const objective = w.formula`${w.symbol('cooling')} * x * temperature`;
    const read = (run) =>
      (run.model.parameters.cooling *
        total(run.temperature.data.map((value, cell) => value * (cell + 0.5))) *
        30) /
      121 ** 2;
    const { value, parameters, run } = await w.runGradient(w.reisch2024(), { ...line, objective });
    expectWithin(value, read(run), 1e-12);
    expectWithin(parameters.cooling, await slopeBy('cooling', w.reisch2024(), line, { read }), 1e-4);
  });

  test("may be the misfit to sensors and arrivals, and leaves the user's own sensors in their places", async () => {
    const observations = {
      sensors: [
        { position: [6.3], times: [5.03, 17, 30], fields: { temperature: [400, 600, 500] }, uncertainty: 10 },
      ],
      arrivals: [{ position: [7], time: 12, uncertainty: 1 }],
    };
    const misfit = (cooling) =>
      w.runGradient(w.reisch2024({ cooling }), { ...line, sensors: [[9]], objective: { observations } });
    const { parameters, run } = await misfit(4000);
    expect(run.sensors[0].position).toEqual([9]);
    expectWithin(
      parameters.cooling,
      await slopeOf(async (change) => (await misfit(4000 + change)).value, 1e-3),
      1e-4,
    );
  });
});

test(
  'the misfit of a resumed run reads its own times, whatever sensors the earlier run had',
  { tags: 'slow' },
  async () => {
    const model = w.reisch2024();
    const sensor = { position: [6.3], fields: ['temperature'] };
    const resume = await w.simulate(model, { ...line, until: 10, sensors: [sensor, [2]] });
    const truth = await w.simulate(model, { resume, until: 20, saveAt: [15] });
    const { times, fields } = truth.sensors[0];
    const readings = [fields.temperature[times.indexOf(15)] + 3, fields.temperature.at(-1) - 4];
    const sensors = [{ position: [6.3], times: [15, 20], fields: { temperature: readings }, uncertainty: 1 }];
    const { value } = await w.runGradient(model, {
      resume,
      until: 20,
      objective: { observations: { sensors } },
    });
    expectWithin(value, (3 ** 2 + 4 ** 2) / 2, 1e-6);
  },
);

describe('the sweep', () => {
  const wide = {
    grid: w.createGrid({ size: [40, 24], cells: [160, 96] }),
    initial: { temperature: hotSpot(9, 9) },
    until: 8,
  };
  const numbersOf = ({ parameters, initial }) => [
    parameters.wind,
    parameters.cooling,
    initial.temperature.data,
  ];

  test('leaves the run as simulate gives it, and has the same bits on any number of threads', async () => {
    const one = await ofBurning(windy(), { ...wide, threads: 1 });
    const three = await ofBurning(windy(), { ...wide, threads: 3 });
    expect(three.run.stats.threads).toBe(3);
    expect(numbersOf(three)).toEqual(numbersOf(one));
    const plain = await w.simulate(windy(), { ...wide, accuracy: false });
    expect(one.run.temperature.data).toEqual(plain.temperature.data);
    expect(one.run.arrivalTime.data).toEqual(plain.arrivalTime.data);
  });

  test('gives the same in JavaScript', { tags: 'slow' }, async () => {
    const js = await ofBurning(windy(), { ...corner, backend: 'js' });
    const wasm = await ofBurning(windy(), corner);
    expect(js.run.stats.backend).toBe('js');
    for (const name of ['cooling', 'conductivity'])
      expectWithin(js.parameters[name], wasm.parameters[name], 1e-7);
  });

  test.each([
    ['the burnt fraction', 'burntFraction'],
    ['an arrival', { arrivalAt: [12.5, 9] }],
    ['a mean over resting ground too', temperature],
  ])('skips only what does not count for %s', { tags: 'slow' }, async (_, objective) => {
    const skipping = await w.runGradient(windy(), { ...wide, objective });
    const whole = await w.runGradient(windy(), { ...wide, objective, quietTolerance: 0 });
    expect(skipping.run.stats.cellSteps).toBeLessThan(whole.run.stats.cellSteps / 2);
    for (const name of ['cooling', 'conductivity', 'ignitionTemperature', 'ambientTemperature'])
      expectWithin(
        skipping.parameters[name],
        whole.parameters[name],
        name === 'ambientTemperature' ? 1e-3 : 1e-5,
      );
    expectWithin(total(skipping.initial.biomass.data), total(whole.initial.biomass.data), 1e-5);
  });

  test('keeps resting ground that a parameter would wake', async () => {
    const model = windy().with(
      term({ sources: { biomass: w.parameter('decay', 0).times(biomass).negate() } }),
    );
    const { value, parameters } = await ofBurning(model, wide);
    expectWithin(parameters.decay, 8 * (1 - value), 0.01);
  });

  test('follows a front that is pulled by its faint edge', async () => {
    const growth = w.formula`${w.parameter('growth', 4e4)} * (temperature - 300) * (400 - temperature) / 100`;
    const model = w
      .reisch2024()
      .without('reaction', 'cooling')
      .with(term({ heating: growth }));
    const options = {
      grid: w.createGrid({ size: [60], cells: [600] }),
      initial: { temperature: hotSpot(0, 0, 100) },
      until: 40,
      timeStep: 0.05,
      quietTolerance: 1e-14,
    };
    const read = (run) => total(run.temperature.data) / 600;
    const { parameters } = await w.runGradient(model, { ...options, objective: temperature });
    expectWithin(parameters.growth, await slopeBy('growth', model, options, { read, change: 1e-3 }), 0.01);
  });

  test('gives only the parameters that are named', async () => {
    const all = await ofBurning(windy(), corner);
    const { parameters } = await ofBurning(windy(), { ...corner, parameters: ['wind'] });
    expect(Object.keys(parameters)).toEqual(['wind']);
    expectWithin(parameters.wind[1], all.parameters.wind[1], 1e-9);
  });

  test('reports progress, and can be cancelled on its way back', async () => {
    hurryClock();
    const fractions = [];
    await ofBurning(windy(), { ...corner, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.5 && controller.abort();
    const error = await ofBurning(windy(), { ...corner, onProgress, signal: controller.signal }).catch(
      (each) => each,
    );
    expect(error.code).toBe('aborted');
    expect(error.run.burntFraction).toBe(await burnt(windy(), corner));
  });
});

describe('the share of a jump', () => {
  const far = { ...line, until: 60 };

  test('of the flag wet is in the slopes, and coarse steps draw a warning', async () => {
    const model = w.reisch2024({ wind: 0.1 }).with(w.moisture({ moisture: 0.06 }));
    const options = { ...far, initial: { temperature: hotSpot(0, 0, 700) }, timeStep: 0.02, accuracy: false };
    const gradient = await ofBurning(model, options);
    const trend = await slopeBy('moisture', model, options, { change: 0.03 });
    expectWithin(gradient.parameters.moisture, trend, 0.04);
    // A tread of the staircase is far steeper.
    expect((await slopeBy('moisture', model, options, { change: 1e-8 })) / trend).toBeGreaterThan(1.5);
    expect(warningCodes(gradient)).toEqual([]);
    const { warnings } = await ofBurning(model, { ...options, timeStep: undefined });
    expect(warnings.find(({ code }) => code === 'rough-objective').message).toMatch(/the flag wet/);
  });

  test('is nothing for wet fuel in calm air, which draws no warning', async () => {
    const model = w.reisch2024().with(w.moisture({ moisture: 0.02 }));
    const gradient = await ofBurning(model, { ...far, accuracy: false });
    expectWithin(gradient.parameters.moisture, await slopeBy('moisture', model, far), 1e-4);
    expect(warningCodes(gradient)).not.toContain('rough-objective');
  });

  test('of a flag that is latched by max is in the slope of what it starts', { tags: 'slow' }, async () => {
    const lit = w.symbol('lit');
    const timer = term({
      fields: { lit: {}, since: {} },
      sources: { since: lit },
      updates: { lit: lit.max(temperature.atLeast(400)) },
    });
    const model = w.reisch2024().with(timer);
    const { parameters } = await w.runGradient(model, { ...line, objective: w.symbol('since') });
    const read = (run) => total(run.fields.since.data) / 121;
    expectWithin(parameters.cooling, await slopeBy('cooling', model, line, { read, change: 0.03 }), 0.03);
  });

  test(
    'of a heating that starts at a temperature draws a warning until the steps are short',
    { tags: 'slow' },
    async () => {
      const model = w
        .reisch2024()
        .with(term({ heating: w.where(temperature.above(w.parameter('from', 550)), 3e5, 0) }));
      const [coarse, fine] = await Promise.all(
        [0.2, 0.004].map((timeStep) => ofBurning(model, { ...far, timeStep, accuracy: false })),
      );
      expect(coarse.warnings.find(({ code }) => code === 'rough-objective').message).toMatch(
        /a comparison in a source/,
      );
      expectWithin(
        fine.parameters.from,
        await slopeBy('from', model, { ...far, timeStep: 0.004 }, { change: 0.01 }),
        0.05,
      );
    },
  );

  test('is nothing for a rate that sets in smoothly at the ambient temperature, which a wind makes cells cross', async () => {
    const model = w.mandel2008({ wind: 0.2 });
    const initial = { temperature: w.box({ from: [40], to: [60], inside: 1200, outside: 300 }) };
    const options = {
      grid: w.createGrid({ size: [200], cells: [200] }),
      initial,
      until: 100,
      timeStep: 0.1,
      accuracy: false,
    };
    const gradient = await ofBurning(model, options);
    expectWithin(gradient.parameters.consumptionRate, await slopeBy('consumptionRate', model, options), 1e-4);
    expect(warningCodes(gradient)).toEqual([]);
  });

  test('of a rate that stops is exact for fuel that burns down to a residue', async () => {
    const rate = w.where(biomass.above(w.parameter('residue', 0.4)), w.parameter('rate', 0.03), 0);
    const model = w
      .reisch2024()
      .without('reaction')
      .with(term({ sources: { biomass: rate.negate() } }));
    const { parameters } = await ofBurning(model, { ...line, timeStep: 0.07 });
    expectWithin(parameters.residue, -1, 1e-6);
    expect(Math.abs(parameters.rate)).toBeLessThan(0.1);
  });

  test('of the ignition switch counts where a level field goes out all at once', async () => {
    const model = w.reisch2024({ cooling: 20000 });
    const options = {
      grid: w.createGrid({ size: [10], cells: [4] }),
      initial: { temperature: 600 },
      until: 30,
      timeStep: 0.01,
    };
    const { parameters } = await ofBurning(model, options);
    const exact = w.lumpedSensitivity(model, 'cooling', { temperature: 600 }, { until: 30 });
    expectWithin(parameters.cooling, -exact.terminalBiomass, 0.01);
  });

  test('is NaN, with a warning, for a number that says when it happens', async () => {
    const heating = w.where(w.parameter('off', 3).above(time), w.parameter('power', 1e5), 0);
    const model = w.reisch2024().with(term({ heating }));
    const gradient = await ofBurning(model, { ...line, accuracy: false });
    expect(gradient.parameters.off).toBeNaN();
    expect(gradient.warnings.find(({ code }) => code === 'undefined-slope').message).toMatch(/by off is/);
    expectWithin(gradient.parameters.power, await slopeBy('power', model, line), 1e-4);
  });
});

test('a plane front that falls into step with the cells draws a warning, whose remedy works', async () => {
  const model = w.reisch2024();
  const options = {
    grid: w.createGrid({ size: [50], cells: [148] }),
    ignition: { center: [0], radius: 4 },
    until: 150,
    accuracy: false,
  };
  const trend = await slopeBy('ignitionTemperature', model, options, { change: 0.0125 });
  const locked = await ofBurning(model, options);
  expect(Math.abs(locked.parameters.ignitionTemperature / trend - 1)).toBeGreaterThan(0.3);
  const { message } = locked.warnings.find(({ code }) => code === 'rough-objective');
  const free = await ofBurning(model, {
    ...options,
    timeStep: Number(/timeStep of (\S+) s/.exec(message)[1]),
  });
  expectWithin(free.parameters.ignitionTemperature, trend, 0.05);
  expect(warningCodes(free)).toEqual([]);
  const round = await ofBurning(model, {
    ...corner,
    initial: { temperature: hotSpot(3.5, 4.5) },
    timeStep: undefined,
    accuracy: false,
  });
  expect(warningCodes(round)).not.toContain('rough-objective');
});

describe('refusals', () => {
  const base = w.reisch2024();
  const wet = base.with(w.moisture({ moisture: 0.02 }));
  const isHot = temperature.above(600);

  test.each([
    ['the pointwise switch', base, { ignitionSwitch: 'pointwise' }, /staircase.*'subcell'/],
    ['a switch without conduction', base.without('diffusion'), {}, /no heat is conducted/],
    ['an event', base.with(term({ events: [{ run() {} }] })), {}, /'own' has an event/],
    ['a plain function', base.with(term({ heating: () => 0 })), {}, /plain function/],
    ['a tolerance', base, { tolerance: 0.05, timeStep: undefined }, /tolerance/],
    ['an implicit integrator', base, { integrator: w.imex() }, /imex is not explicit/],
    [
      'a conductivity that jumps',
      base.with(term({ conductivity: w.where(isHot, 500, 0) })),
      {},
      /coefficient.*may jump/,
    ],
    [
      'a flag in the conductivity',
      wet.with(term({ conductivity: w.symbol('wet').times(9) })),
      {},
      /flag wet.*own cell/,
    ],
    ['a thermostat', base.with(term({ heating: w.where(isHot, -1e7, 0) })), {}, /thermostat/],
    ['an objective that jumps', base, { objective: isHot }, /objective holds a comparison/],
    ['an objective that reads a flag', wet, { objective: w.symbol('wet') }, /reads the flag wet/],
    [
      'a place that the fire does not reach',
      base,
      { objective: { arrivalAt: [29] } },
      /not reached.*Raise until/,
    ],
    [
      'an end that moves',
      base,
      { stopWhen: (state) => state.burntFraction > 0.05 },
      /stopWhen ended the run/,
    ],
    [
      'a parameter that is a formula',
      base.set({ cooling: x.plus(4000) }),
      { parameters: ['cooling'] },
      /cooling is a formula/,
    ],
  ])('%s', async (_, model, changes, message) => {
    const options = { ...line, objective: 'burntFraction', ...changes };
    await expectRejection(w.runGradient(model, options), 'not-applicable', message);
  });

  test.each([
    [{ objective: undefined }, 'invalid-value', /objective must be 'burntFraction'/],
    [{ objective: (run) => run.burntFraction }, 'invalid-value', /plain function cannot/],
    [{ objective: { arrivalAt: [31] } }, 'invalid-value', /arrivalAt must be a point of the grid/],
    [{ objective: w.symbol('biomas') }, 'unknown-parameter', /Did you mean 'biomass'/],
    [{ parameters: ['colling'] }, 'unknown-parameter', /Did you mean 'cooling'/],
    [
      {
        objective: {
          observations: {
            sensors: [{ position: [5], times: [9], fields: { peakTemperature: [500] }, uncertainty: 1 }],
          },
        },
      },
      'invalid-value',
      /peakTemperature/,
    ],
    [{ parameters: 'cooling' }, 'invalid-value', /an array of names/],
  ])('bad options %#', async (changes, code, message) => {
    await expectRejection(
      w.runGradient(base, { ...line, objective: 'burntFraction', ...changes }),
      code,
      message,
    );
  });
});

describe('against the wave', () => {
  test("the slopes of a front's speed converge to those of the exact one", { tags: 'slow' }, async () => {
    const model = w.reisch2024({ wind: 0.05 });
    const names = ['cooling', 'conductivity', 'wind', 'ignitionTemperature'];
    const exact = w.travellingWave(model).speedDerivatives(names);
    const errorsOn = async (cells) => {
      const options = {
        ...line,
        grid: w.createGrid({ size: [40], cells: [cells] }),
        until: 160,
        timeStep: undefined,
      };
      const [near, far] = await Promise.all(
        [20, 32].map((place) => w.runGradient(model, { ...options, objective: { arrivalAt: [place] } })),
      );
      const slope = (name) =>
        (-12 * (far.parameters[name] - near.parameters[name])) / (far.value - near.value) ** 2;
      return Math.max(...names.map((name) => Math.abs(slope(name) / exact[name] - 1)));
    };
    const errors = [await errorsOn(160), await errorsOn(320), await errorsOn(640), await errorsOn(1280)];
    expect(errors[3]).toBeLessThan(errors[0] / 8);
    expect(errors[3]).toBeLessThan(3e-3);
  });
});
