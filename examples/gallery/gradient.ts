/** Which fuel brings the fire to a place. One gradient says how much later it comes to (17, 9) for the fuel taken from each cell. */
import { createField, createGrid, reisch2024, runGradient } from 'wildfire-pde';
import { combine, plotArrival, plotField } from 'wildfire-pde/plot';

const grid = createGrid({ size: [24, 16], cells: [144, 96] });
const { run, initial, warnings } = await runGradient(reisch2024({ wind: [0.05, 0] }), {
  grid,
  ignition: { center: [9, 7], radius: 2 },
  initial: { biomass: 0.9 },
  until: 35,
  objective: { arrivalAt: [17, 9] },
});

const [width, height] = grid.spacing;
const delay = createField(grid, 0);
delay.data.set(initial.biomass.data.map((slope) => -slope / (width * height)));

export { warnings };
export default combine([
  plotArrival(run, { title: 'The fire' }),
  plotField(
    { grid, values: delay },
    { label: 'Delay (s per m² of full fuel)', title: 'The fuel that matters' },
  ),
]);
