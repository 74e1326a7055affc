import ndarray from 'ndarray';
import ops from 'ndarray-ops';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  box,
  createField,
  createGrid,
  createModel,
  createOperator,
  createSimulation,
  disc,
  heaviside,
  parameter,
  reisch2024,
  RunError,
  simulate,
  symbol,
  symbols,
} from 'wildfire-pde';
import {
  distance,
  expectRefusal,
  expectRejection,
  expectWithin,
  lineFire,
  run,
  warningCodes,
} from '../../support.js';

const plane = {
  grid: createGrid({ size: [9, 8], cells: [31, 24] }),
  initial: { temperature: disc({ center: [4, 4], radius: 2, inside: 600, outside: 300 }) },
  until: 10,
};
const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const oneCell = createGrid({ size: [1], cells: [1] });

afterEach(() => vi.unstubAllGlobals());

describe('watching a run', () => {
  test('snapshots are taken at exactly the times asked for', async () => {
    const { snapshots } = await simulate(reisch2024(), { ...plane, saveAt: [Math.PI, 0, 10] });
    expect(snapshots.map(({ time }) => time)).toEqual([0, Math.PI, 10]);
    expect(snapshots[1].temperature.data).toEqual(
      run(reisch2024(), { ...plane, until: Math.PI }).temperature.data,
    );
  });

  test('an observer keeps its own schedule', () => {
    const times = [];
    run(reisch2024(), {
      ...plane,
      until: 0.35,
      observers: [{ at: { every: 0.1 }, observe: ({ time }) => times.push(time) }],
    });
    expect(times).toEqual([0, 0.1, 0.2, 0.3]);
  });

  test('stopWhen ends it early', async () => {
    const result = await simulate(reisch2024(), {
      ...plane,
      until: 100,
      stopWhen: ({ burntFraction }) => burntFraction > 0.1,
    });
    expect(result.endedBy).toBe('stopWhen');
    expect(result.burntFraction).toBeGreaterThan(0.1);
    expect(result.burntFraction).toBeLessThan(0.11);
  });

  test('progress runs from 0 to 1', async () => {
    const fractions = [];
    await simulate(reisch2024(), { ...plane, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  });

  test('a cancelled run hands over its state, from which it goes on', async () => {
    const controller = new AbortController();
    const observers = [{ observe: ({ time }) => time > 3 && controller.abort() }];
    const error = await expectRejection(
      simulate(reisch2024(), { ...plane, observers, signal: controller.signal }),
      'aborted',
      /cancelled at time 3/,
    );
    const resumed = await simulate(reisch2024(), { resume: error.run, until: 10 });
    expect(resumed.temperature.data).toEqual(run(reisch2024(), plane).temperature.data);
  });

  test('a state that is read too late is refused', () => {
    const simulation = createSimulation(reisch2024(), plane);
    const { state } = simulation;
    simulation.step();
    expectRefusal(() => state.temperature, 'not-applicable', /moved on/);
  });

  test('a continued run equals one that never stopped', () => {
    const whole = run(reisch2024({ wind: [0.2, 0] }), { ...plane, saveAt: [4] });
    const first = run(whole.model, { ...plane, until: 4 });
    const second = run(whole.model, { resume: first, until: 10 });
    for (const name of ['temperature', 'biomass', 'arrivalTime', 'peakTemperature'])
      expect(second[name].data).toEqual(whole[name].data);
    expect([second.burntFraction, second.stats.steps]).toEqual([whole.burntFraction, whole.stats.steps]);
  });
});

describe('what a run records', () => {
  test('arrival is interpolated within the step, and the peak is kept', () => {
    const heater = createOperator({
      name: 'heater',
      kind: 'source',
      heating: symbols.time.times(-4e4).plus(8e5),
    });
    const model = createModel(material, [
      heater,
      heaviside({ reactionRate: 1e-9, heatingValue: 0, ignitionTemperature: 450 }),
    ]);
    const { arrivalTime, peakTemperature, temperature } = run(model, {
      grid: oneCell,
      initial: {},
      until: 30,
      timeStep: 0.16,
    });
    // T = 300 + 20 t − t²/2.
    expect(arrivalTime.get(0)).toBeCloseTo(10, 2);
    expect(peakTemperature.get(0)).toBeCloseTo(500, 6);
    expect(temperature.get(0)).toBeCloseTo(450, 6);
  });

  test('the burnt fraction counts mass', () => {
    const model = createModel({ ...material, density: (x) => (x < 1 ? 30 : 10) }, [
      heaviside({ reactionRate: 1, heatingValue: 0, ignitionTemperature: 400 }),
    ]);
    const result = run(model, {
      grid: createGrid({ size: [2], cells: [2] }),
      initial: { temperature: (x) => (x < 1 ? 500 : 300), biomass: 0.5 },
      until: 40,
      timeStep: 0.1,
      ignition: 'pointwise',
    });
    expect(result.burntFraction).toBeCloseTo(0.75, 9);
    expect([...result.arrivalTime.data]).toEqual([0, Infinity]);
  });

  test('fields go to and from ndarray-ops, in any layout', () => {
    const transposed = ndarray(new Float32Array(31 * 24), [24, 31])
      .transpose(1, 0)
      .step(-1, 1);
    ops.assign(transposed, createField(plane.grid, plane.initial.temperature));
    const [given, expected] = [{ temperature: transposed }, plane.initial].map((initial) =>
      run(reisch2024(), { ...plane, initial }),
    );
    expect(ops.equals(given.temperature, expected.temperature)).toBe(true);
  });

  test('inputs are not changed', () => {
    const temperature = createField(plane.grid, plane.initial.temperature);
    const before = temperature.data.slice();
    run(reisch2024(), { ...plane, initial: { temperature } });
    expect(temperature.data).toEqual(before);
  });
});

describe('equivalent inputs', () => {
  const model = reisch2024({ wind: [0.3, -0.2], opticalLength: 2 });
  const expected = () => run(model, { ...plane, timeStep: 0.05 }).temperature.data;

  test.each(Object.keys(model.parameters))('%s gives the same fire as a number and cell by cell', (name) => {
    const value = model.parameters[name];
    const cells =
      name === 'wind' ? value.map((part) => createField(plane.grid, part)) : createField(plane.grid, value);
    expect(
      distance(run(model.set({ [name]: cells }), { ...plane, timeStep: 0.05 }).temperature.data, expected()),
    ).toBeLessThan(1e-6);
  });

  test('a source gives the same fire as a formula and as a function', () => {
    const heating = ({ temperature, ambientTemperature }) => 4000 * (ambientTemperature - temperature);
    const own = model.without('cooling').with(createOperator({ name: 'own', kind: 'cooling', heating }));
    expect(distance(run(own, { ...plane, timeStep: 0.05 }).temperature.data, expected())).toBeLessThan(1e-6);
  });

  test('without WebAssembly the JavaScript kernels run', () => {
    const wanted = expected();
    expect(run(model, plane).stats.backend).toBe('wasm');
    vi.stubGlobal('WebAssembly', undefined);
    const fallback = run(model, { ...plane, timeStep: 0.05 });
    expect(fallback.stats.backend).toBe('js');
    expect(distance(fallback.temperature.data, wanted)).toBeLessThan(1e-6);
  });
});

describe("a user's operator", () => {
  test('adds a field', () => {
    const smoke = createOperator({
      name: 'smoke',
      kind: 'tracer',
      fields: { smoke: { initial: 2, minimum: 0 } },
      sources: { smoke: symbol('smoke').times(parameter('decay', 0.1)).negate() },
    });
    expectWithin(run(reisch2024().with(smoke), plane).fields.smoke.get(3, 3), 2 / Math.E, 1e-5);
  });

  test('lights a fire by an event', () => {
    const match = createOperator({
      name: 'match',
      kind: 'ignition',
      events: [{ every: 2.5, run: ({ time, fields }) => time === 5 && fields.temperature.set(0, 600) }],
    });
    const result = run(reisch2024().with(match), { grid: oneCell, initial: {}, until: 10 });
    expect(result.arrivalTime.get(0)).toBe(5);
    expect(result.burntFraction).toBeGreaterThan(0.1);
  });

  test.each([0.01, 30])('takes up all of its latent heat, with steps of %f s', (timeStep) => {
    const melting = createOperator({
      name: 'melting',
      kind: 'moisture',
      heating: 4e4,
      latentHeat: [{ from: 310, to: 310.1, heat: 4e5 }],
    });
    const { temperature } = run(createModel(material, [melting]), {
      grid: oneCell,
      initial: {},
      until: 30,
      timeStep,
    });
    expect(temperature.get(0)).toBeCloseTo(320, 8);
  });
});

describe('bad input', () => {
  const start =
    (options, model = reisch2024()) =>
    () =>
      createSimulation(model, { ...plane, ...options });

  test.each([
    [
      { initial: { biomass: 1.2 } },
      'invalid-value',
      /initial\.biomass must be a number from 0 to 1, but got 1\.2/,
    ],
    [{ initial: { temperature: () => NaN } }, 'invalid-value', /temperature in cell \(0, 0\).*NaN/],
    [{ initial: { temprature: 400 } }, 'unknown-option', /Did you mean 'temperature'/],
    [{ initial: { biomass: createField(oneCell, 1) } }, 'shape-mismatch', /shape \[1\].*\[31, 24\]/],
    [
      { initial: { temperature: box({ from: [1], to: [2], inside: 500, outside: 300 }) } },
      'shape-mismatch',
      /1D box/,
    ],
    [{ timestep: 1 }, 'unknown-option', /Did you mean 'timeStep'/],
    [{ timeStep: 5 }, 'unstable-time-step', /5 s, above the stability limit of 0\.\d+ s/],
    [{ scheme: 'weno4' }, 'invalid-value', /one of 'upwind'/],
    [{ integrator: 'rk4' }, 'invalid-value', /Import one/],
    [{ saveAt: [11] }, 'invalid-value', /saveAt\[0\].*from 0 to 10/],
    [{ saveAt: { every: 1e-6 } }, 'too-large', /snapshots.*GiB/],
    [{ until: 1e300 }, 'too-large', /billion/],
  ])('%j', (options, code, message) => {
    expectRefusal(start(options), code, message);
  });

  test('a 1D wind on a 2D grid', () => {
    expectRefusal(start({}, reisch2024({ wind: 1 })), 'shape-mismatch', /\[east, north\]/);
  });

  test('a grid too large for memory', () => {
    expectRefusal(() => createGrid({ size: [1, 1], cells: [1e5, 1e5] }), 'too-large', /36 million/);
    const fields = Object.fromEntries([...'abcdefghij'].map((name) => [name, {}]));
    const heavy = reisch2024().with(createOperator({ name: 'heavy', kind: 'tracer', fields }));
    expectRefusal(
      start({ grid: createGrid({ size: [1, 1], cells: [6000, 6000] }) }, heavy),
      'too-large',
      /4 GiB/,
    );
  });

  test('a run that turns non-finite says when, where and what, and keeps its last good state', async () => {
    const heating = ({ time, x }) => (time > 2 && x > 8.8 ? NaN : 0);
    const model = reisch2024().with(createOperator({ name: 'broken', kind: 'source', heating }));
    const error = await expectRejection(
      simulate(model, plane),
      'non-finite',
      /At time 2\.\d+ s, (temperature|biomass) is NaN in cell \(\d+, 0\), x = /,
    );
    expect(error).toBeInstanceOf(RunError);
    expect(error.run.time).toBeCloseTo(2, 0);
    expect(error.run.temperature.data.every(Number.isFinite)).toBe(true);
  });
});

describe('warnings', () => {
  test('a sound run has none', () => {
    expect(run(reisch2024(), lineFire(2000, 1)).warnings).toEqual([]);
  });

  test('the spacing advised for a coarse grid is enough', () => {
    const [{ code, message }] = run(reisch2024(), lineFire(500, 1)).warnings;
    const advised = Number(/spacing of ([\d.]+) m/.exec(message)[1]);
    expect(code).toBe('coarse-grid');
    const { arrivalTime, warnings, grid } = run(reisch2024(), lineFire(Math.ceil(500 / advised)));
    expect(warnings).toEqual([]);
    const [from, to] = [300, 380].map((x) => Math.round(x / grid.spacing[0]));
    expectWithin(
      ((to - from) * grid.spacing[0]) / (arrivalTime.get(to) - arrivalTime.get(from)),
      0.16759,
      0.02,
    );
  });

  test('a fire that never ignites', () => {
    expect(warningCodes(run(reisch2024(), { ...lineFire(2000, 1), initial: { temperature: 350 } }))).toEqual([
      'no-ignition',
    ]);
  });

  test.each([
    [{ ambientTemperature: 25 }, /°C/],
    [{ ignitionTemperature: 127 }, /°C/],
    [{ specificHeat: 1 }, /kJ/],
    [{ heatingValue: 4000 }, /kJ/],
    [{ cooling: 4 }, /kW/],
    [{ conductivity: 2 }, /kW/],
  ])('%j is in the wrong unit', (values, unit) => {
    const { warnings } = run(reisch2024(values), lineFire(10, 0));
    expect(warnings.find(({ code }) => code === 'suspicious-units').message).toMatch(unit);
  });
});

const failLater = () => Promise.reject(new Error('The disk is full.'));

test.each([
  ['observer', { observers: [{ observe: failLater }] }],
  ['onProgress', { onProgress: failLater }],
])('an async %s that throws fails the run', (_, more) => {
  const options = { grid: createGrid({ size: [1], cells: [1] }), initial: { temperature: 900 }, until: 5 };
  return expect(simulate(reisch2024(), { ...options, ...more })).rejects.toThrow('The disk is full.');
});
