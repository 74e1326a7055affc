import { createGrid } from 'wildfire-pde';
import { conditionFuel, degradeFuel } from 'wildfire-pde/fuel';
import { clearDays } from '../examples/clear-days.js';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

/** A butte with gullies, as large and as high as Big Southern Butte in Idaho. */
function butte(x: number, y: number): number {
  const [distance, bearing] = [Math.hypot(x - 3800, y - 4200), Math.atan2(y - 4200, x - 3800)];
  return 1530 + 770 * Math.exp(-((distance / (1500 + 200 * Math.sin(9 * bearing))) ** 2));
}

/** The time that it takes, in ms, and the memory that it holds in arrays near its end, in bytes. */
async function condition(cells: number[], start: string): Promise<[number, number]> {
  const grid = createGrid({ size: [7576, 8349], cells });
  const before = process.memoryUsage().arrayBuffers;
  let held = 0;
  const onProgress = (): void => void (held = process.memoryUsage().arrayBuffers - before);
  const options = { weather: clearDays(), grid, terrain: butte, start, time: '2020-10-04T14:00', onProgress };
  return [await timeOnce(() => conditionFuel(options)), held];
}

export async function fuel(): Promise<Row[]> {
  const [particle] = await timeEach(51, () => degradeFuel({ until: 10 }));
  const [time, memory] = await condition([245, 270], '2020-10-01T14:00');
  return [
    { name: '`degradeFuel`, a blade of grass', measured: duration(particle), target: '20 ms' },
    {
      name: '`conditionFuel`, three days on 245 × 270 cells',
      measured: `${duration(time)}; ${Math.round(memory / (245 * 270))} bytes for each cell at the end`,
      target: '30 s',
    },
  ];
}
