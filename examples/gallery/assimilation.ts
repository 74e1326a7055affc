/** A filter finds the fire. The run was lit 12 m from the true fire, and 144 thermometers bring an ensemble back to it. */
import { createGrid, mandel2008, simulate } from 'wildfire-pde';
import { assimilate } from 'wildfire-pde/inverse';
import { combine, plotField } from 'wildfire-pde/plot';

const model = mandel2008();
const grid = createGrid({ size: [120, 120], cells: [120, 120] });
const lines = Array.from({ length: 12 }, (_, index) => 5 + 10 * index);
const at = [25, 50, 75, 100, 125, 150];
const sensors = lines.flatMap((x) => lines.map((y) => ({ position: [x, y], fields: ['temperature'], at })));
const truth = await simulate(model, { grid, ignition: { center: [60, 60], radius: 8 }, sensors, until: 150 });

const guess = { grid, ignition: { center: [50, 67], radius: 8 }, until: 150 };
const free = await simulate(model, guess);
const filtered = await assimilate(model, {
  ...guess,
  perturbation: { displacement: 10 },
  observations: { sensors: truth.sensors.map((sensor) => ({ ...sensor, uncertainty: 10 })) },
});

const scale = { label: 'Temperature (K)', range: [300, 1100], scheme: 'inferno' } as const;
export const { warnings } = filtered;
export default combine([
  plotField(truth, { ...scale, title: 'The true fire' }),
  plotField(free, { ...scale, title: 'A free run from the guess' }),
  plotField({ grid, values: filtered.mean.temperature }, { ...scale, title: "The filter's mean" }),
  plotField(
    { grid, values: filtered.spread.temperature },
    { label: 'Spread (K)', title: "The filter's spread" },
  ),
]);
