/** Two laws on one hillside. In the same grass and wind, the PDE's fire is longer than Rothermel's, and about as wide. */
import { createGrid } from 'wildfire-pde';
import { fuelBedLaw, levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { plotArrival } from 'wildfire-pde/plot';

const terrain = (x: number, y: number): number =>
  90 * Math.exp(-((x - 700) ** 2 + (y - 520) ** 2) / 300 ** 2);
const hillside = {
  fuelModel: 'GR4',
  moisture: { dead1h: (x: number, y: number) => 0.05 + y / 20_000, herbaceous: 0.5 },
  wind: [3, 0],
  windHeight: '20ft',
  terrain,
} as const;
const grid = createGrid({ size: [1200, 800], cells: [80, 54] });
const start = { grid, ignition: { center: [200, 350], radius: 30 }, until: 1500 };
const byPde = await levelSetFront(fuelBedLaw(hillside), start);
const byRothermel = await levelSetFront(rothermelLaw(hillside), start);

export const { warnings } = byPde;
export default plotArrival(byPde, {
  terrain,
  compare: byRothermel,
  names: ['fuelBedLaw', 'rothermelLaw'],
  times: [480, 960, 1440],
});
