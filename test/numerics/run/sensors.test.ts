import v8 from 'node:v8';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test, vi } from 'vitest';
import * as w from 'wildfire-pde';
import { exponentialLaw, levelSetFront } from 'wildfire-pde/fronts';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { Workspace } from '../../../src/numerics/kernel/workspace.js';
import { expectRefusal, expectRejection, hurryClock, run } from '../../support.js';

const model = w.reisch2024();
const grid = w.createGrid({ size: [12, 9], cells: [24, 18] });
const fire = { grid, ignition: { center: [5, 4], radius: 2 }, accuracy: false };
const versionOf = (bytes) => JSON.parse(strFromU8(unzipSync(bytes)['run.json'])).version;

describe('sensors', () => {
  test('follow a decaying sine, across a periodic edge too', () => {
    const heat = w.createModel({ density: 1, specificHeat: 1, ambientTemperature: 300 }, [
      w.diffusion({ conductivity: 0.5 }),
    ]);
    const { sensors } = run(heat, {
      grid: w.createGrid({ size: [2 * Math.PI], cells: [128], boundary: 'periodic' }),
      initial: { temperature: (x) => 300 + 10 * Math.sin(x) },
      sensors: [[0.01], { position: [2], name: 'mast', fields: ['temperature'], at: { every: 0.5 } }],
      until: 1,
    });
    expect(sensors[0]).toMatchObject({ name: '(0.01)', position: [0.01] });
    expect(Object.keys(sensors[0].fields)).toEqual(['temperature', 'biomass']);
    expect(Object.keys(sensors[1])).toEqual(['name', 'position', 'times', 'fields']);
    expect(sensors[1]).toMatchObject({ name: 'mast', times: [0, 0.5, 1] });
    for (const { position, times, fields } of sensors)
      times.forEach((time, index) =>
        expect(fields.temperature[index]).toBeCloseTo(
          300 + 10 * Math.sin(position[0]) * Math.exp(-time / 2),
          2,
        ),
      );
  });

  test.each([
    ['a uniform grid', {}],
    [
      'levels',
      {
        tolerance: 0.05,
        grid: w.createGrid({ size: [60], cells: [40] }),
        ignition: { center: [5], radius: 3 },
      },
    ],
  ])('change no bit of a run on %s, with latent heat that varies in time', (_, more) => {
    const wet = model
      .with(w.moisture({ moisture: 0.02 }))
      .set({ specificHeat: { times: [0, 9], values: [1000, 1100] } });
    const options = { ...fire, ...more, until: 6 };
    const position = [8.1, 4.2].slice(0, options.grid.cells.length);
    const sensors = [position, { position, fields: ['arrivalTime', 'peakTemperature'] }];
    const plain = run(wet, options);
    const watched = run(wet, { ...options, sensors });
    expect(watched.sensors[0].times).toHaveLength(plain.stats.steps + 1);
    expect(watched.stats).toEqual(plain.stats);
    for (const name of ['temperature', 'biomass', 'arrivalTime', 'peakTemperature'])
      expect(watched[name].data).toEqual(plain[name].data);
    expect(plain.sensors).toEqual([]);
  });

  test('copy no field', () => {
    const wet = model.with(w.moisture({ moisture: 0.02 }));
    const simulation = w.createSimulation(wet, { ...fire, sensors: [[7, 4]] });
    const read = vi.spyOn(Workspace.prototype, 'read');
    simulation.advanceTo(2);
    expect(read).not.toHaveBeenCalled();
    void simulation.state.temperature;
    expect(read).toHaveBeenCalled();
    read.mockRestore();
  });

  test('read the finest level of a run with a tolerance, and the grid where it has none', () => {
    const wet = model.with(w.moisture({ moisture: 0.02 }));
    const line = { grid: w.createGrid({ size: [300], cells: [200] }), ignition: { center: [5], radius: 3 } };
    const options = { ...line, tolerance: 0.03, accuracy: false, until: 20 };
    const finest = w.finestState(run(wet, options));
    const cell = finest.arrivalTime.data.findLastIndex(Number.isFinite);
    const position = [(cell + 0.25) * finest.grid.spacing[0]];
    const fields = ['temperature', 'biomass', 'arrivalTime'];
    const { sensors, temperature } = run(wet, { ...options, sensors: [{ position, fields }, [290]] });
    expect(finest.level.get(cell)).toBeGreaterThan(1);
    for (const name of fields) {
      const expected = 0.25 * finest[name].get(cell - 1) + 0.75 * finest[name].get(cell);
      expect(sensors[0].fields[name].at(-1)).toBeCloseTo(expected, 8);
    }
    expect(sensors[1].fields.temperature.at(-1)).toBe(temperature.get(193));
  });

  test('give a front its time of arrival', async () => {
    const options = { grid, ignition: fire.ignition, sensors: [[9, 4]], until: 30 };
    const front = await levelSetFront(exponentialLaw({ rate: 0.1 }), options);
    const { arrivalTime } = front.sensors[0].fields;
    expect(arrivalTime[0]).toBe(Infinity);
    expect(Math.abs(arrivalTime.at(-1) - 20)).toBeLessThan(0.5);
  });

  test.each([
    [[[13, 4]], 'invalid-value', /sensors\[0\] must be a point of the grid, with x from 0 to 12 m/],
    [
      [{ position: [1, -1], name: 'mast' }],
      'invalid-value',
      /sensors\[0\].position, of "mast", must be a point/,
    ],
    [[7, 4], 'invalid-value', /such as \[\[10, 5\]\]/],
    [[[7]], 'invalid-value', /\[x, y\]/],
    [[null], 'invalid-value', /sensors\[0\] must be a point/],
    [[{ position: [1, 1], field: [] }], 'unknown-option', /Did you mean 'fields'/],
    [[{ position: [1, 1], fields: ['temprature'] }], 'invalid-value', /Did you mean 'temperature'/],
    [[{ position: [1, 1], at: [2] }], 'invalid-value', /sensors\[0\].at\[0\]/],
    [[{ position: [1, 1], at: { every: 1e-8 } }], 'too-large', /sensors ask for 300000003 numbers/],
  ])('refuse %j', (sensors, code, message) => {
    expectRefusal(() => run(model, { ...fire, sensors, until: 1 }), code, message);
  });

  test('are refused where there is no grid, and in a study', async () => {
    await expectRejection(
      simulateSystem(twoPhaseGas(), { sensors: [[0]], until: 1 }),
      'not-applicable',
      /need a grid/,
    );
    const study = w.sweep(model, { ...fire, sensors: [[7, 4]], until: 1, members: [{}] });
    await expectRejection(study, 'unknown-option', /no option 'sensors'/);
  });
});

describe('the sensors of a run that goes on', () => {
  const sensors = [[7, 4], { position: [6, 3], at: [0.5, 1.5] }, { position: [6, 5], at: { every: 0.4 } }];
  const whole = () => run(model, { ...fire, sensors, until: 2 });

  test('are kept when it is cancelled, and go on through a checkpoint', async () => {
    hurryClock();
    const controller = new AbortController();
    const observers = [{ observe: ({ time }) => time > 0.6 && controller.abort() }];
    const options = { ...fire, sensors, observers, signal: controller.signal, until: 2 };
    const { run: part } = await expectRejection(w.simulate(model, options), 'aborted', /cancelled/);
    expect(part.sensors[1].times).toEqual([0.5]);
    const resume = readCheckpoint(encodeCheckpoint(part));
    expect(resume.sensors).toEqual(part.sensors);
    const rest = { resume, until: 2, accuracy: false };
    expect(run(model, rest).sensors).toEqual(whole().sensors);
    expect(run(model, { ...rest, sensors }).sensors).toEqual(whole().sensors);
    expect(resume.sensors).toEqual(part.sensors);
  });

  test('stop, and keep their records, when others are listed', () => {
    const resume = whole();
    const later = run(model, { resume, sensors: [[1, 1], sensors[0]], until: 3, accuracy: false });
    const last = run(model, { resume: later, until: 4, accuracy: false });
    expect(last.sensors.map(({ times }) => [times[0], times.at(-1)])).toEqual([
      [2, 4],
      [0, 4],
      [0.5, 1.5],
      [0, 2],
    ]);
  });

  test('are kept when it fails', () => {
    const cooling = { atTime: (time) => (time > 1 ? NaN : 4000) };
    const { run: failed } = expectRefusal(
      () => run(model.set({ cooling }), { ...fire, sensors, until: 2 }),
      'invalid-value',
      /cooling/,
    );
    expect(failed.sensors[0].times.at(-1)).toBe(failed.time);
    expect(failed.time).toBeGreaterThan(0.5);
  });

  test('end it, with all that they have, once they fill the memory', async () => {
    const full = vi.spyOn(v8, 'getHeapStatistics').mockReturnValue({ heap_size_limit: 1, used_heap_size: 1 });
    const many = Array.from({ length: 300 }, () => [7, 4]);
    const simulation = w.createSimulation(model, { ...fire, sensors: many, timeStep: 1e-3 });
    full.mockRestore();
    const error = expectRefusal(
      () => simulation.advanceTo(10),
      'too-large',
      /sensors have filled the memory/,
    );
    expect(error.run.sensors[299].times).toHaveLength(error.run.stats.steps);
  });

  test('raise the version of a checkpoint only if there are any', () => {
    expect(versionOf(encodeCheckpoint(whole()))).toBe(4);
    expect(versionOf(encodeCheckpoint(run(model, { ...fire, sensors: [], until: 1 })))).toBe(1);
  });
});
