import { expect, test } from 'vitest';
import { inProcess, localPool, reisch2024 } from 'wildfire-pde';
import {
  ctem,
  lumpedFire,
  regularFires,
  relativeFuel,
  sweepFireCycle,
  triffid,
} from 'wildfire-pde/vegetation';
import { expectRejection } from '../../support.js';

const growth = triffid({ plants: ['shrub'] });
const setup = {
  growth,
  productivity: 0.5,
  initial: { plants: { shrub: { cover: 0.5, leafAreaIndex: 2 } } },
  fire: lumpedFire({ model: reisch2024(), temperature: 470 }),
  fuel: relativeFuel({ referenceLoad: 0.67 }),
  until: 7,
  executor: inProcess(),
};
const every = (interval) => regularFires({ interval });
const column = async (name, options) =>
  (await sweepFireCycle({ ...setup, ...options })).table.map((row) => row[name]);
const [name] = Object.keys(growth.parameters).filter((each) => /disturbance/i.test(each));
const values = { [name]: 3 * growth.parameters[name] };

test('a member names a parameter of growth', async () => {
  const members = [values, { growth: growth.set(values) }, {}];
  const [named, set, usual] = await column('shrubCover', { fireRegime: every(9), members });
  expect(named).toBe(set);
  expect(named).toBeLessThan(usual);
  const misspelt = sweepFireCycle({ ...setup, members: [{ [`${name}s`]: 1 }] });
  await expectRejection(misspelt, 'unknown-parameter', new RegExp(`Did you mean '${name}'`));
});

test('the pool gives the same', { tags: 'slow' }, async () => {
  const options = { fireRegime: every(3), members: [values] };
  const pooled = await column('shrubCover', { ...options, executor: localPool({ workers: 1 }) });
  expect(pooled).toEqual(await column('shrubCover', options));
});

test('a law from derive is left as it is', async () => {
  const options = { fireRegime: every(9), derive: () => ({ growth }) };
  const [named, usual] = await column('shrubCover', { ...options, members: [values, {}] });
  expect(named).toBe(usual);
});

test.each(['fireRegime', 'ignition'])(
  "a member's regime replaces the study's %s, by any name",
  async (given) => {
    const members = [{}, { fireRegime: every(2) }, { ignition: every(3) }, { interval: 2 }];
    expect(await column('fires', { [given]: every(5), members })).toEqual([1, 3, 2, 3]);
    const derive = () => ({ [given]: every(5) });
    expect(await column('fires', { members, derive })).toEqual([1, 1, 1, 1]);
  },
);

test('each member has the columns of its own plants, also when it fails', async () => {
  const grass = { growth: ctem({ plants: ['c3Grass'] }), initial: {} };
  const members = [{}, grass, { ...grass, until: -1 }];
  const { table } = await sweepFireCycle({ ...setup, fireRegime: every(9), members });
  const covers = table.map((row) => Object.keys(row).filter((key) => key.endsWith('Cover')));
  expect(covers).toEqual([['shrubCover'], ['c3GrassCover'], ['c3GrassCover']]);
  expect(table[2].c3GrassCover).toBeNaN();
});
