/** A fuel map from a fire. Arrival times on every metre give back the wind and the fuel, but only where the fire has been. */
import { createField, createGrid, type Field, reisch2024, simulate } from 'wildfire-pde';
import { invert } from 'wildfire-pde/inverse';
import { combine, plotArrival, plotField } from 'wildfire-pde/plot';

const grid = createGrid({ size: [24, 24], cells: [72, 72] });
const fuel = createField(
  grid,
  (x, y) => 0.8 + 0.12 * Math.sin(x / 2.5) * Math.cos(y / 3) + 0.06 * Math.sin((x + y) / 4),
);
const burn = { grid, ignition: { center: [10, 11], radius: 2.5 }, until: 50 };
const truth = await simulate(reisch2024({ wind: [0.04, 0.015] }), { ...burn, initial: { biomass: fuel } });

// Every third cell, by a clock that is read to the second.
const lines = Array.from({ length: 24 }, (_, metre) => 3 * metre + 1);
const arrivals = lines
  .flatMap((i) =>
    lines.map((j) => ({
      position: [(i + 0.5) / 3, (j + 0.5) / 3],
      time: Math.round(truth.arrivalTime.get(i, j)),
      uncertainty: 0.3,
    })),
  )
  .filter(({ time }) => time < Infinity);
const fit = await invert(reisch2024(), {
  ...burn,
  initial: { biomass: 0.8 },
  unknowns: ['wind', 'biomass'],
  observations: { arrivals },
});

const scale = { label: 'Initial biomass', range: [0.6, 1], scheme: 'greens' } as const;
export const { warnings } = fit;
export default combine([
  plotField({ grid, values: fuel }, { ...scale, title: 'The true fuel' }),
  plotField({ grid, values: fit.values.biomass as Field }, { ...scale, title: 'The fitted fuel' }),
  plotArrival(truth, { compare: fit.run, names: ['True', 'Fitted'], title: 'The two fires' }),
  plotField(
    { grid, values: fit.informed.biomass as Field },
    { label: 'Informed', range: [0, 1], title: 'Where the data speak' },
  ),
]);
