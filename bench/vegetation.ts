import { createGrid } from 'wildfire-pde';
import { growVegetation, spinUp, triffidEquilibrium } from 'wildfire-pde/vegetation';
import { duration, type Row, timeEach } from './timing.js';

const grid = createGrid({ size: [2000, 2000], cells: [200, 200] });
/** No two cells of a row are alike. */
const productivity = (x: number, y: number): number => 0.6 + 0.3 * Math.sin(x / 200) * Math.cos(y / 300);

export async function vegetation(): Promise<Row[]> {
  const [century, equilibria, together] = await timeEach(
    3,
    () => growVegetation({ grid, productivity, until: 100 }),
    () => {
      for (let index = 0; index < 1000; index++)
        triffidEquilibrium({ plant: 'shrub', productivity: 0.3 + index / 2000 });
    },
    () => spinUp({ productivity: 0.5 }),
  );
  return [
    {
      name: 'A century of five plant types on 200² cells',
      measured: duration(century),
      target: 'under 10 s',
    },
    { name: '`triffidEquilibrium`', measured: duration(equilibria / 1000), target: 'under 1 ms' },
    { name: '`spinUp` of five plant types at a point', measured: duration(together) },
  ];
}
