import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  disc,
  inProcess,
  mandel2008,
  reisch2024,
  sweep,
  travellingWave,
} from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { run, warningCodes } from '../../support.js';

const line = (boundary, length = 30) => createGrid({ size: [length], cells: [120], boundary });
const plane = (boundary) => createGrid({ size: [24, 20], cells: [48, 40], boundary });
const hot = { inside: 900, outside: 300 };
const between = (from, to) => box({ from: [from].flat(), to: [to].flat(), ...hot });
const spot = (...center) => disc({ center, radius: 4, ...hot });

/** The edge that is warned of. The fronts of `reisch2024` cover 0.17 m/s. */
function edgeOf(grid, temperature, until, { model = reisch2024(), ...options } = {}) {
  const { warnings } = run(model, { grid, initial: { temperature }, until, accuracy: false, ...options });
  return warnings.find(({ code }) => code === 'reached-edge')?.message.match(/open (\w+) edge/)[1];
}

test.each([
  ['a fire that runs off a line', line(), between(18, 22), 100, 'east'],
  ['one that is still inside', line(), between(13, 17), 60, undefined],
  ['one that has only just arrived', line(), between(18, 22), 46, undefined],
  ['one that is lit near an end', line(), between(1, 5), 60, 'west'],
  ['one between walls', line('insulated'), between(18, 22), 200, undefined],
  ['one on a ring', line('periodic'), between(18, 22), 200, undefined],
  ['a front from one end to the other', line(), between(0, 6), 200, undefined],
  ['a front from a hot edge', line({ west: 1200 }), 300, 250, undefined],
  ['a plane front along one edge', plane(), between([0, 0], [24, 4]), 130, undefined],
  ['a line from edge to edge', plane(), between([10, 0], [14, 20]), 30, undefined],
  ['that line, once it has run off', plane(), between([14, 0], [18, 20]), 60, 'east'],
  ['a spot that runs off', plane(), spot(12, 13), 45, 'north'],
  ['half of a spot', plane(), spot(0, 10), 25, undefined],
  ['a quarter of a spot', plane(), spot(24, 0), 60, undefined],
  ['half of a spot that runs off another edge', plane(), spot(0, 8), 60, 'south'],
  ['a spot that happens to overlap an edge', plane(), spot(3.5, 10), 25, 'west'],
])('%s', (_, grid, temperature, until, edge) => {
  expect(edgeOf(grid, temperature, until)).toBe(edge);
});

test('a wave is a plane front, although the ground behind it is burnt already', () => {
  const initial = travellingWave(reisch2024()).initialAt(20);
  expect(edgeOf(line(), 300, 100, { initial })).toBeUndefined();
});

test('a model without a switch is judged alike', () => {
  const model = mandel2008();
  const grid = line('open', 120);
  expect(edgeOf(grid, between(0, 15), 1500, { model })).toBeUndefined();
  expect(edgeOf(grid, between(20, 35), 400, { model })).toBe('west');
});

test('so are a refined run, and one that is resumed', () => {
  const grid = createGrid({ size: [32], cells: [16] });
  expect(edgeOf(grid, between(20, 24), 100, { tolerance: 0.05 })).toBe('east');
  const options = { accuracy: false, until: 220 };
  const resume = run(reisch2024(), {
    grid: line(),
    initial: { temperature: between(0, 6) },
    ...options,
    until: 9,
  });
  expect(warningCodes(run(reisch2024(), { resume, ...options }))).toEqual([]);
});

test('a study names the members whose fire left the grid', async () => {
  const { table } = await sweep(reisch2024(), {
    grid: line(),
    initial: { temperature: between(13, 17) },
    until: 50,
    members: [{ x: 15 }, { x: 25 }],
    accuracy: false,
    executor: inProcess(),
  });
  expect(table.map(({ warnings }) => warnings)).toEqual(['', 'reached-edge']);
});

test('the gas warns of its edge, and of cells that hold too much fuel', { tags: 'slow' }, async () => {
  const gas = twoPhaseGas({
    wind: [10, 0],
    soundSlowing: 4,
    depth: 4,
    mixingLength: 0.4,
    windCoupling: 0.1,
    radiationLength: 5,
    absorption: 0.25,
    heatTransfer: 50,
  });
  const codesOf = async (cells, fuel, until) => {
    const initial = { fuel, temperature: box({ from: [8], to: [16], inside: 850, outside: 300 }) };
    const fire = await simulateSystem(gas, {
      grid: createGrid({ size: [32], cells: [cells] }),
      initial,
      until,
    });
    return warningCodes(fire).filter((code) => code !== 'slow-sound');
  };
  expect(await codesOf(32, 0.6, 8)).toEqual([]);
  expect(await codesOf(32, 0.6, 40)).toEqual(['reached-edge']);
  expect(await codesOf(8, 0.6, 8)).toEqual(['coarse-grid']);
  expect(await codesOf(32, 3.5, 3)).toEqual(['coarse-grid']);
});
