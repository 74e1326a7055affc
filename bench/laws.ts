/** The laws of PDE models. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createGrid, fuelBed, randomFuel, reisch2024, travellingWave } from 'wildfire-pde';
import { fuelBedLaw, levelSetFront } from 'wildfire-pde/fronts';
import { duration, type Row, timeEach } from './timing.js';

const height = (x: number, y: number): number =>
  1800 + 250 * Math.sin(x / 700) * Math.cos(y / 900) + 30 * Math.sin((x + y) / 230);

/** A mountain forest of 502 × 515 cells of 30 m, and three days of hourly weather. It returns the command's arguments. */
function writeForest(folder: string): string[] {
  const patches = randomFuel(createGrid({ size: [502 * 30, 515 * 30], cells: [502, 515] }), {
    scales: [90, 300, 1000],
  });
  const kinds = [102, 122, 161, 165, 165, 183, 185, 188];
  const save = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const map = (name: string, at: (i: number, j: number) => number): string => {
    const rows = Array.from({ length: 515 }, (_, j) =>
      Array.from({ length: 502 }, (_, i) => at(i, j)).join(' '),
    );
    return save(
      name,
      `ncols 502\nnrows 515\nxllcorner 492470\nyllcorner 4492275\ncellsize 30\n${rows.join('\n')}`,
    );
  };
  const hours = Array.from({ length: 72 }, (_, row) => {
    const warmth = Math.sin(((row - 9) * Math.PI) / 12);
    const air = [68 + 16 * warmth, 45 - 27 * warmth, 0, 5 + 3 * warmth, 250 + 30 * Math.sin(row), 0];
    return `2024 8 ${1 + Math.floor(row / 24)} ${row % 24}00 ${air.map(Math.round).join(' ')}`;
  });
  const options = {
    fuel: map('fuel.asc', (i, j) => kinds[Math.floor(kinds.length * patches.get(i, j))]),
    elevation: map('height.asc', (i, j) => Math.round(height(30 * i, 30 * j))),
    weather: save(
      'station.wxs',
      `RAWS_ELEVATION: 5900\nRAWS_UNITS: English\nRAWS: 72\n${hours.join('\n')}\n`,
    ),
    crs: 'EPSG:32611',
    ignition: '-117,40.65',
    start: '2024-08-03T12:00',
    until: '8h',
    output: join(folder, 'fire'),
  };
  const canopy = ['--canopy', 'cover=50', '--canopy', 'height=20'];
  return [...Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]), ...canopy, '--quiet'];
}

/** In ms, each in a new process. */
async function timeCommands(): Promise<number[]> {
  const folder = mkdtempSync(join(tmpdir(), 'wildfire-bench-'));
  try {
    const command = ['dist/command.js', 'spread', ...writeForest(folder)];
    const run = (law: string) => (): unknown =>
      execFileSync(process.execPath, [...command, '--law', law], { stdio: 'pipe' });
    return await timeEach(3, run('rothermel'), run('fuel-bed'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** How many waves a fire adds to those solved before, on a square of so many cells that it fills. */
async function newWaves(cells: number): Promise<number> {
  let count = 0;
  const law = fuelBedLaw({
    fuelModel: 'GR2',
    moisture: { dead1h: (x, y) => 0.07 + 0.03 * Math.sin(x / 130 + y / 170), herbaceous: 0.6 },
    wind: [1, 0],
    terrain: (x, y) => height(4 * x, 4 * y) / 4,
    onProgress: ({ fronts }) => (count = fronts),
  });
  const grid = createGrid({ size: [30 * cells, 30 * cells], cells: [cells, cells] });
  await levelSetFront(law, { grid, ignition: { center: [450, 450], radius: 60 }, until: 1000 * cells });
  return count;
}

export async function laws(): Promise<Row[]> {
  const base = reisch2024();
  const bed = fuelBed({
    surfaceToVolume: 5700,
    depth: 0.05,
    packingRatio: 0.03,
    particleDensity: 510,
    moisture: 0.07,
    wind: 2,
  });
  const guess = travellingWave(bed.set({ wind: 1.8 }));
  const [ofBase, near, fresh] = await timeEach(
    101,
    () => travellingWave(base),
    () => travellingWave(bed, { guess }),
    () => travellingWave(bed),
  );
  const [rothermel, pde] = await timeCommands();
  const small = await newWaves(30);
  const large = await newWaves(95);
  return [
    {
      name: "A wave of `fuelBed` from one in 10% less wind, against the base model's",
      measured: `${duration(near)}, or ${(near / ofBase).toFixed(2)} times as long (${(fresh / ofBase).toFixed(1)} from nothing)`,
      target: 'at most 1',
    },
    {
      name: '`spread --law fuel-bed` against `rothermel`: 8 h in a mountain forest, from a cold start',
      measured: `${duration(pde)}, or ${(pde / rothermel).toFixed(1)} times as long`,
      target: 'at most 3',
    },
    {
      name: 'Waves that a fire of ten times the area adds',
      measured: `${large}, to ${small}`,
      target: 'none',
    },
  ];
}
