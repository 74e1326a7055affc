/** Burn probability. Sixteen fires start from one spot, in winds of uncertain strength and direction. */
import { createGrid, disc, inProcess, latinHypercube, reisch2024, sweep } from 'wildfire-pde';
import { plotField } from 'wildfire-pde/plot';

const study = await sweep(reisch2024({ conductivity: 4000 }), {
  grid: createGrid({ size: [48, 40], cells: [160, 134] }),
  initial: { temperature: disc({ center: [14, 20], radius: 3, inside: 700, outside: 300 }) },
  until: 50,
  members: latinHypercube({ strength: [0.05, 0.3], angle: [-0.7, 0.7] }, { count: 16, seed: 1 }),
  derive: ({ strength, angle }) => ({ wind: [strength * Math.cos(angle), strength * Math.sin(angle)] }),
  executor: inProcess(),
});

export const { warnings } = study;
export default plotField(study.burnProbability, { label: 'Burn probability' });
