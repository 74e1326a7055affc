import { createGrid, type Grid } from 'wildfire-pde';
import { layerWind, planWind, sliceWind, windBasis } from 'wildfire-pde/wind';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

const hill = (x: number, y: number): number => Math.exp(-2e-6 * (x * x + y * y));
const terrain = (x: number, y: number): number =>
  200 * hill(x - 2000, y - 3500) + 150 * hill(x - 4000, y - 2500);
const square = (cells: number): Grid => createGrid({ size: [6000, 6000], cells: [cells, cells] });

const stations = [
  { position: [1000, 1000], wind: [5, 1] },
  { position: [1000, 5000], wind: [6, 0] },
  { position: [5000, 1000], wind: [4, 2] },
  { position: [5000, 5000], wind: [5, -1] },
];

const cases: Record<string, (cells: number) => unknown> = {
  '`layerWind`, a given wind': (cells) => layerWind({ grid: square(cells), terrain, wind: [5, 1] }),
  '`layerWind`, four stations': (cells) => layerWind({ grid: square(cells), terrain, stations }),
  '`planWind`, four stations': (cells) => planWind({ grid: square(cells), stations }),
  '`sliceWind`, over two hills': (cells) =>
    sliceWind({
      grid: createGrid({ size: [6000], cells: [cells] }),
      terrain: (x) => terrain(x, 3000),
      top: 2000,
      layers: cells,
      guess: [5, 0],
    }),
};

/** The paper's first example, with the ranges of its slip coefficients. The offline stage takes minutes. */
export async function reducedBasis(cells = 256): Promise<Row[]> {
  const site = { grid: square(cells), terrain, stations, roughness: (x: number) => (x < 3000 ? 0.1 : 1) };
  const training = windBasis({
    ...site,
    slipCoefficients: [
      [800, 1000],
      [-400, -200],
      [25, 50],
    ],
  });
  const offline = await timeOnce(() => training);
  const basis = await training;
  const asked = { stations, slipCoefficients: [850, -330, 40] };
  const [twenty, full, coarse] = await timeEach(
    3,
    () => Array.from({ length: 20 }, () => basis.solve(asked).errorBound),
    () => layerWind({ ...site, ...asked, fitCells: cells }),
    () => layerWind({ ...site, ...asked }),
  );
  const online = twenty / 20;
  const times = (other: number): string => `${((20 * other) / twenty).toFixed(0)}×`;
  return [
    {
      name: `\`windBasis\`, four stations, ${cells}² cells`,
      measured: `${duration(offline)} for ${basis.size} vectors`,
    },
    {
      name: 'A wind from that basis',
      measured: `${duration(online)}; ${times(full)} faster than the full fit, and ${times(coarse)} than the fit on 96² cells`,
      target: 'at least 40×',
    },
  ];
}

export async function wind(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, solve] of Object.entries(cases)) {
    const [small, middle, large] = await timeEach(3, ...[256, 512, 1024].map((cells) => () => solve(cells)));
    const ratios = [middle / small, large / middle].map((ratio) => `${ratio.toFixed(1)}×`);
    rows.push({
      name: `${name}, 512² cells`,
      measured: `${duration(middle)}; ${ratios[0]} that of 256², and 1024² takes ${ratios[1]} as long`,
      target: 'under 2 s; at most 6×',
    });
  }
  return rows;
}
