/** Levels of a refined run. Small cells follow the front of a wind-driven fire, and cold ground keeps the grid's own. */
import { createGrid, disc, reisch2024, simulate } from 'wildfire-pde';
import { plotLevels } from 'wildfire-pde/plot';

const run = await simulate(reisch2024({ conductivity: 3000, wind: [0.3, 0.15] }), {
  grid: createGrid({ size: [192, 128], cells: [96, 64] }),
  initial: { temperature: disc({ center: [40, 45], radius: 5, inside: 900, outside: 300 }) },
  until: 180,
  tolerance: 0.02,
  accuracy: false,
});

export default plotLevels(run, { width: 520 });
