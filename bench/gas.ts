import { createGrid, disc } from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { median, type Row } from './timing.js';

const cells = 256;
const grid = createGrid({ size: [cells, cells], cells: [cells, cells] });
const initial = { temperature: disc({ center: [128, 128], radius: 30, inside: 1200, outside: 300 }) };

export async function gas(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const backend of ['wasm', 'native'] as const) {
    for (const soundSlowing of [undefined, 4]) {
      const clock: number[] = [];
      const observers = [{ observe: () => void clock.push(performance.now()) }];
      const options = {
        grid,
        initial,
        until: 10,
        backend,
        threads: 1,
        observers,
        stopWhen: () => clock.length > 150,
      };
      await simulateSystem(twoPhaseGas({ wind: [2, -2], soundSlowing }), options);
      const step = median(clock.slice(1).map((time, index) => time - clock[index]));
      rows.push({
        name: `The ${soundSlowing ? 'low-Mach' : 'compressible'} gas model on 256² cells, one thread, ${backend}`,
        measured: `${Math.round((1e6 * step) / cells ** 2)} ns per cell and step`,
        target: 'at most 300 ns',
      });
    }
  }
  return rows;
}
