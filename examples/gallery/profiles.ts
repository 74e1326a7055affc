/** A fire on a line. Two fronts run outwards from the lit middle, as in Figure 8 of Reisch et al. (2024). */
import { box, createGrid, reisch2024, simulate } from 'wildfire-pde';
import { plotProfiles } from 'wildfire-pde/plot';

const run = await simulate(reisch2024(), {
  grid: createGrid({ size: [500], cells: [2000] }),
  initial: { temperature: box({ from: [225], to: [275], inside: 470, outside: 300 }) },
  until: 750,
  saveAt: { every: 150 },
});

export const { warnings } = run;
export default plotProfiles(run);
