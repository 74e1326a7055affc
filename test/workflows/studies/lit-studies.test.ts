// Studies of a model and of the gas that are lit as a front is. A member must give what the single run gives.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGrid, disc, inProcess, localPool, reisch2024, riskMap, simulate, sweep } from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { expectRejection, largest } from '../../support.js';

const grid = createGrid({ size: [16], cells: [16] });
const ignition = { center: [4], radius: 2 };
const here = { executor: inProcess() };

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lit-study-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The first moment tells where the heat is, which the other columns do not. */
const measure = ({ temperature }) => ({
  moment: temperature.data.reduce((sum, value, cell) => sum + value * cell, 0),
});

const rowOf = (run) => ({
  time: run.time,
  burntArea: run.burntArea,
  burntFraction: run.burntFraction,
  peakTemperature: largest(run.peakTemperature.data),
  ...measure(run),
  error: '',
});

describe.each([
  ['a model', reisch2024(), simulate, { until: 4, accuracy: false }, { cooling: 3000 }, { biomass: 0.8 }],
  [
    'the gas',
    twoPhaseGas({ soundSlowing: 10 }),
    simulateSystem,
    { until: 0.2 },
    { drag: 0.2 },
    { fuel: 0.3 },
  ],
])('%s', (_, source, solve, settings, values, fields) => {
  const setup = { grid, ...settings };
  const two = [ignition, { center: [12], radius: 1, time: settings.until / 2 }];
  const members = [{}, { x: 9 }, { ignition: two }, { ...values, 'wind.x': 0.2 }, fields];
  const study = (more) => sweep(source, { ...setup, ignition, members, measure, ...here, ...more });

  test('each member gives what its run gives, and is found again in a state folder', async () => {
    const runs = [
      await solve(source, { ...setup, ignition }),
      await solve(source, { ...setup, ignition: { ...ignition, center: [9] } }),
      await solve(source, { ...setup, ignition: two }),
      await solve(source.set({ ...values, wind: [0.2, 0] }), { ...setup, ignition }),
      await solve(source, { ...setup, ignition, initial: fields }),
    ];
    const stateFolder = newFolder();
    const { table, burnProbability } = await study({ stateFolder });
    expect(table).toMatchObject(runs.map(rowOf));
    expect(new Set(table.map(({ moment }) => moment)).size).toBe(5);
    expect(burnProbability.values.get(4)).toBe(0.8);
    let resumed;
    const again = await study({ stateFolder, onProgress: (progress) => ({ resumed } = progress) });
    expect([again.table, resumed]).toEqual([table, 5]);
  });

  test('the pool gives the same', { tags: 'slow' }, async () => {
    expect((await study({ executor: localPool({ workers: 1 }) })).table).toEqual((await study()).table);
  });

  test('a risk map takes patches beside hot starts', async () => {
    const hot = disc({ center: [11], radius: 2, inside: 1100, outside: 300 });
    const burntFraction = 0.002;
    const map = await riskMap(source, { ...setup, ...here, ignitions: [ignition, hot], burntFraction });
    expect(map.table.map(({ x }) => x)).toEqual([4, 11]);
    expect(map.model ?? map.gas).toBe(source);
    expect(map.table[0]).not.toHaveProperty('ignition');
    const starts = [{ ignition }, { initial: { temperature: hot } }];
    for (const [index, start] of starts.entries()) {
      const run = await solve(source, { ...setup, ...start, until: map.times[index] });
      expect(run.burntFraction / burntFraction).toBeCloseTo(1, 0);
    }
  });

  test('a bad patch or name is refused', async () => {
    await expectRejection(
      study({ ignition: { center: [4, 4], radius: 1 } }),
      'invalid-value',
      /since the grid is 1D/,
    );
    await expectRejection(study({ members: [{ x: 99 }] }), 'invalid-value', /outside the grid/);
    await expectRejection(study({ members: [{ wnd: 1 }] }), 'unknown-parameter', /Did you mean 'wind'/);
  });
});

test('the mode of the switch has two names, and one job', async () => {
  const options = { grid, until: 4, accuracy: false, measure, stateFolder: newFolder(), ...here };
  const members = [{ ignition: 'pointwise' }, { ignitionSwitch: 'pointwise' }, {}];
  const { table } = await sweep(reisch2024(), { ...options, ignition, members });
  const run = await simulate(reisch2024(), { grid, until: 4, ignition, ignitionSwitch: 'pointwise' });
  expect(table).toMatchObject([rowOf(run), rowOf(run), { moment: expect.not.closeTo(table[0].moment) }]);
  const shared = await sweep(reisch2024(), { ...options, ignition: 'pointwise', members: [{ ignition }] });
  expect(shared.table).toMatchObject([rowOf(run)]);
  expect(readdirSync(options.stateFolder)).toHaveLength(2);
});

test('x moves the patch beside what derive sets, unless that is the patch', async () => {
  const derived = [{ ignition: 'subcell' }, { temperature: 310 }, { ignition }];
  const { table } = await sweep(reisch2024(), {
    grid,
    ignition,
    until: 1,
    accuracy: false,
    members: derived.map((_, which) => ({ which, x: 9 })),
    derive: ({ which }) => derived[which],
    measure: ({ arrivalTime }) => ({ moved: Number(arrivalTime.get(9) === 0) }),
    ...here,
  });
  expect(table.map(({ moved }) => moved)).toEqual([1, 1, 0]);
});

test(
  'the error of a lit member that was stored without one is measured later',
  { tags: 'slow' },
  async () => {
    const options = {
      grid: createGrid({ size: [40], cells: [80] }),
      ignition,
      until: 30,
      members: [{}],
      ...here,
    };
    const stateFolder = newFolder();
    await sweep(reisch2024(), { ...options, stateFolder, accuracy: false });
    const late = await sweep(reisch2024(), { ...options, stateFolder });
    const fresh = await sweep(reisch2024(), options);
    expect(late.table[0].speedError).toBeCloseTo(fresh.table[0].speedError, 3);
  },
);

test('a changed copy of the gas runs here alone, and a system that does not burn is refused', async () => {
  const gas = twoPhaseGas({ soundSlowing: 10 });
  const options = { grid, ignition, until: 0.1, members: [{}], ...here };
  expect((await sweep({ ...gas }, options)).table).toEqual((await sweep(gas, options)).table);
  await expectRejection(
    sweep({ ...gas }, { ...options, stateFolder: newFolder() }),
    'not-serialisable',
    /your own code/,
  );
  await expectRejection(
    sweep({ fields: ['u'], stages: [] }, options),
    'not-applicable',
    /a system that burns/,
  );
});
