import { expect, test } from 'vitest';
import { box, createGrid, disc, inProcess, sweep } from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { expectWithin, total } from '../support.js';

const spreading = {
  wind: [5, 0],
  depth: 4,
  mixingLength: 0.4,
  windCoupling: 0.1,
  radiationLength: 5,
  heatTransfer: 50,
  absorption: 0.25,
  soundSlowing: 4,
};

test('the front of the manual has the same mean speed on two grids', async () => {
  const speeds = [];
  for (const spacing of [1, 0.5]) {
    const { snapshots, warnings } = await simulateSystem(twoPhaseGas(spreading), {
      grid: createGrid({ size: [120], cells: [120 / spacing] }),
      initial: { fuel: 0.6, temperature: box({ from: [8], to: [16], inside: 850, outside: 300 }) },
      until: 100,
      saveAt: [40, 100],
    });
    const [earlier, later] = snapshots.map(({ fields }) => spacing * total(fields.biomass.data));
    speeds.push((earlier - later) / 60);
    expect(warnings).toEqual([]);
  }
  expectWithin(speeds[0], speeds[1], 0.03);
  expectWithin(speeds[1], 0.6, 0.01);
});

test('a patch lights that front too, and a study measures its speed', async () => {
  const { table } = await sweep(twoPhaseGas(spreading), {
    grid: createGrid({ size: [120], cells: [120] }),
    initial: { fuel: 0.6 },
    ignition: { center: [12], radius: 4 },
    until: 100,
    members: [{}],
    direction: [1],
    executor: inProcess(),
  });
  // It pulsates, so a fit to its arrival times is rougher than the mean above.
  expectWithin(table[0].speed, 0.586, 0.1);
});

test('native code and threads give the same bits as WebAssembly', async () => {
  const burn = async (backend, threads) => {
    const grid = createGrid({ size: [141, 37], cells: [141, 37], boundary: { north: 'insulated' } });
    const initial = { temperature: disc({ center: [130, 30], radius: 12, inside: 1000, outside: 300 }) };
    const { fields } = await simulateSystem(twoPhaseGas(spreading), {
      grid,
      initial,
      until: 0.5,
      backend,
      threads,
    });
    return Buffer.from(fields.energy.data.buffer);
  };
  const plain = await burn('wasm', 1);
  expect(plain.equals(await burn('native', 1))).toBe(true);
  expect(plain.equals(await burn('wasm', 2))).toBe(true);
});
