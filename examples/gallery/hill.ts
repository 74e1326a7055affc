/** A fire on a hill. The wind and the slope both speed the head of the fire. */
import { createGrid, disc, reisch2024, simulate } from 'wildfire-pde';
import { plotArrival } from 'wildfire-pde/plot';

const terrain = (x: number, y: number): number => 4 * Math.exp(-((x - 55) ** 2 + (y - 42) ** 2) / 450);
const run = await simulate(reisch2024({ conductivity: 3000, wind: [0.12, 0], terrain }), {
  grid: createGrid({ size: [90, 60], cells: [360, 240] }),
  initial: { temperature: disc({ center: [15, 27], radius: 3, inside: 700, outside: 300 }) },
  until: 130,
});

export const { warnings } = run;
export default plotArrival(run, { terrain });
