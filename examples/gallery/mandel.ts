/** Mandel's model in a wind. The fire runs with the wind, and its back goes out. */
import { createGrid, disc, mandel2008, simulate } from 'wildfire-pde';
import { plotField } from 'wildfire-pde/plot';

const run = await simulate(mandel2008({ wind: [0.1, 0] }), {
  grid: createGrid({ size: [160, 120], cells: [320, 240] }),
  initial: { temperature: disc({ center: [50, 60], radius: 8, inside: 1200, outside: 300 }) },
  until: 250,
});

export const { warnings } = run;
export default plotField(run);
