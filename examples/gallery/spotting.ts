/** PhyFire with spotting. Flames cannot cross the bare strip, but firebrands do. */
import { createField, createGrid, disc, phyFire, semiLagrangian, simulate, spotting } from 'wildfire-pde';
import { plotArrival } from 'wildfire-pde/plot';

const grid = createGrid({ size: [1200, 750], cells: [160, 100], boundary: 303.15 });
const fuel = createField(grid, (x) => (x < 400 ? 3 : x < 500 ? 0 : 5));
const model = phyFire({ fuel, radiation: 'thin', wind: [4, 0] }).with(spotting({ seed: 1, interval: 60 }));
const run = await simulate(model, {
  grid,
  initial: { temperature: disc({ center: [200, 375], radius: 30, inside: 500, outside: 303.15 }) },
  until: 1500,
  integrator: semiLagrangian(),
  timeStep: 30,
});

export const { warnings } = run;
export default plotArrival(run, { fuel: createField(grid, (x) => (x < 400 || x >= 500 ? 1 : 0)) });
