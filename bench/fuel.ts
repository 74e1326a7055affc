import { createGrid } from 'wildfire-pde';
import { conditionFuel, degradeFuel } from 'wildfire-pde/fuel';
import { clearDays } from '../examples/clear-days.js';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

/** A butte with gullies, as large and as high as Big Southern Butte in Idaho. */
function butte(x: number, y: number): number {
  const distance = Math.hypot(x - 3800, y - 4200);
  const bearing = Math.atan2(y - 4200, x - 3800);
  return 1530 + 770 * Math.exp(-((distance / (1500 + 200 * Math.sin(9 * bearing))) ** 2));
}

export async function fuel(): Promise<Row[]> {
  const [particle] = await timeEach(51, () => degradeFuel({ until: 10 }));
  const grid = createGrid({ size: [7576, 8349], cells: [245, 270] });
  const days = { weather: clearDays(), start: '2020-10-01T14:00', time: '2020-10-04T14:00' };
  const time = await timeOnce(() => conditionFuel({ ...days, grid, terrain: butte }));
  return [
    { name: '`degradeFuel`, a blade of grass', measured: duration(particle), target: '20 ms' },
    {
      name: '`conditionFuel`, three days on 245 × 270 cells',
      measured: duration(time),
      target: '30 s',
    },
  ];
}
