/** A front in patchy fuel. It runs along the grass, and closes round the slow patches of timber. */
import { createField, createGrid, randomFuel } from 'wildfire-pde';
import { levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { plotArrival } from 'wildfire-pde/plot';

const grid = createGrid({ size: [4500, 3000], cells: [150, 100] });
const patches = randomFuel(grid, { scales: [90, 300] });
const grass = 102;
const timber = 183;
const law = rothermelLaw({
  fuelModel: createField(grid, (x, y) => (patches.get((x / 30) | 0, (y / 30) | 0) > 0.42 ? grass : timber)),
  moisture: { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.6, woody: 0.9 },
  wind: [1, 0],
});
const run = await levelSetFront(law, {
  grid,
  ignition: { center: [1000, 1500], radius: 90 },
  until: 9 * 3600,
});

export default plotArrival(run);
