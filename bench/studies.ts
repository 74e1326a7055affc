import { createGrid, disc, fullGrid, localPool, monteCarlo, reisch2024, sweep } from 'wildfire-pde';
import { duration, type Row, timeEach } from './timing.js';

const model = reisch2024({ conductivity: 3000, wind: [0.2, 0.1] });
const setup = {
  grid: createGrid({ size: [150, 150], cells: [200, 200] }),
  initial: { temperature: disc({ center: [0, 0], radius: 8, inside: 600, outside: 300 }) },
  accuracy: false,
};

/** The most memory that the process held during each quarter of a long study of short runs, in MB. */
async function memoryByQuarter(count: number): Promise<number[]> {
  const peaks = [0, 0, 0, 0];
  await sweep(model, {
    ...setup,
    until: 1,
    members: monteCarlo({ x: [40, 80], y: [40, 80] }, { count }),
    executor: localPool({ workers: 2 }),
    onProgress({ fraction }) {
      const quarter = Math.ceil(4 * fraction) - 1;
      peaks[quarter] = Math.max(peaks[quarter], Math.round(process.memoryUsage.rss() / 1e6));
    },
  });
  return peaks;
}

export async function studies(): Promise<Row[]> {
  const count = 1000;
  const peaks = await memoryByQuarter(count);
  const places = [40, 50, 60, 70, 80];
  const study = { ...setup, until: 600, members: fullGrid({ x: places, y: places }) };
  const [one, two] = await timeEach(
    3,
    ...[1, 2].map((workers) => () => sweep(model, { ...study, executor: localPool({ workers }) })),
  );
  return [
    {
      name: '25 fires on 200² cells: two workers against one, with their start',
      measured: `${(one / two).toFixed(2)}× (${duration(two)} against ${duration(one)})`,
      target: 'at least 1.7×',
    },
    {
      name: `Peak memory in each quarter of ${count} members`,
      measured: `${peaks.join(', ')} MB`,
      target: 'level; their fields would take 1280 MB',
    },
  ];
}
