/** A risk map. Each square shows how long a fire from there takes to burn a twentieth of the fuel. */
import { createGrid, disc, fullGrid, inProcess, reisch2024, riskMap } from 'wildfire-pde';
import { plotRiskMap } from 'wildfire-pde/plot';

const places = [5, 15, 25, 35];
const map = await riskMap(reisch2024(), {
  grid: createGrid({ size: [40, 40], cells: [160, 160] }),
  initial: { biomass: (x, y) => 0.6 + (x + y) / 200 },
  ignitions: fullGrid({ x: places, y: places }).map(({ x, y }) =>
    disc({ center: [x, y], radius: 2, inside: 900, outside: 300 }),
  ),
  burntFraction: 0.05,
  until: 200,
  executor: inProcess(),
});

export const { warnings } = map;
export default plotRiskMap(map);
