import { createField, createGrid, type Grid, randomFuel, reisch2024 } from 'wildfire-pde';
import {
  exponentialLaw,
  lagrangianFront,
  levelSetFront,
  modelLaw,
  rothermelLaw,
  type SpreadLaw,
} from 'wildfire-pde/fronts';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

const grid = createGrid({ size: [549 * 30, 613 * 30], cells: [549, 613] });

/** Hills under patches of grass, brush and timber litter, with ponds and a river. */
function landscape(cells: Grid): SpreadLaw {
  const patches = randomFuel(grid, { scales: [90, 300, 1000] });
  const kinds = [98, 98, 3, 2, 5, 8, 9, 10, 9, 7, 2, 91];
  const fuelModel = createField(cells, (x, y) => {
    const i = Math.floor(x / 30);
    const j = Math.floor(y / 30);
    if (Math.abs(30 * i + 15 - 13_000 - 900 * Math.sin((30 * j + 15) / 1500)) < 45) return 98;
    return kinds[Math.floor(kinds.length * patches.get(i, j))];
  });
  return rothermelLaw({
    fuelModel,
    terrain: (x, y) => 150 * Math.sin(x / 700) * Math.cos(y / 900) + 30 * Math.sin((x + y) / 230),
    moisture: { dead1h: 0.04, dead10h: 0.05, dead100h: 0.06, herbaceous: 0.6, woody: 0.7 },
    wind: [1.6, 1.2],
  });
}

function ring(radius: number): Promise<unknown> {
  return lagrangianFront(exponentialLaw({ rate: 1, curvatureLength: 3 }), {
    grid: createGrid({ size: [10_000, 10_000], cells: [100, 100] }),
    ignition: { center: [5000, 5000], radius },
    spacing: 1,
    timeStep: 0.1,
    until: 5,
  });
}

export async function fronts(): Promise<Row[]> {
  const split = createGrid({ size: grid.size, cells: grid.cells.map((count) => 3 * count) });
  const areas: number[] = [];
  const burn = (cells: Grid, until: number, index: number): (() => Promise<void>) => {
    const law = landscape(cells);
    const ignition = { center: [4000, 5000], radius: 90 };
    return async () => {
      areas[index] = (await levelSetFront(law, { grid: cells, ignition, until })).burntArea;
    };
  };
  const [day, whole, inNine] = await timeEach(
    3,
    burn(grid, 86_400, 0),
    burn(grid, 21_600, 1),
    burn(split, 21_600, 2),
  );
  const [short, long] = await timeEach(
    3,
    () => ring(125),
    () => ring(1000),
  );
  const table = await timeOnce(() =>
    levelSetFront(modelLaw(reisch2024({ wind: [0.2, 0] })), {
      grid,
      ignition: { center: [4000, 5000], radius: 90 },
      until: 1,
    }),
  );
  return [
    {
      name: '`levelSetFront`: 24 h on 549 × 613 cells of 30 m',
      measured: `${duration(day)}, burning ${Math.round(areas[0] / 1e4)} ha`,
      target: 'under 5 s',
    },
    {
      name: 'Its first 6 h with each cell split in nine',
      measured: `${(inNine / whole).toFixed(1)} times as long, and ${(100 * (areas[2] / areas[1] - 1)).toFixed(1)}% more area`,
      target: 'under 10.8 times, and within 3%',
    },
    {
      name: '`lagrangianFront`: 8 times the nodes',
      measured: `${(long / short).toFixed(1)} times as long`,
      target: 'about 8',
    },
    { name: '`modelLaw`: its table, across the threshold', measured: duration(table) },
  ];
}
