/** Fire under uncertain readings. Forty winds from one reduced basis, fitted to readings that may be off by 25° and 30%, give a burn probability. */
import { createGrid, latinHypercube, sweep } from 'wildfire-pde';
import { rothermelLaw } from 'wildfire-pde/fronts';
import { plotField } from 'wildfire-pde/plot';
import { type Station, windBasis, windFromBearing } from 'wildfire-pde/wind';

const terrain = (x: number, y: number): number => 200 * Math.exp(-((x - 3000) ** 2 + (y - 3000) ** 2) / 5e5);
const valley = (gain = 1, turn = 0): Station => ({
  position: [1500, 2000],
  wind: windFromBearing({ speed: 5 * gain, fromDegrees: 250 + turn }),
});
const farm = (gain = 1, turn = 0): Station => ({
  position: [4500, 4000],
  wind: windFromBearing({ speed: 6 * gain, fromDegrees: 235 + turn }),
});
const map = createGrid({ size: [6000, 6000], cells: [64, 64] });
const basis = await windBasis({ grid: map, terrain, stations: [valley(), farm()], height: 6.1 });

const grid = createGrid({ origin: [1800, 2200], size: [1400, 1200], cells: [70, 60] });
const law = rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, terrain, windHeight: '20ft', wind: 5 });
const errors = { gain0: [0.7, 1.3], turn0: [-25, 25], gain1: [0.7, 1.3], turn1: [-25, 25] };
const study = await sweep(law, {
  grid,
  ignition: { center: [2100, 2600], radius: 40 },
  until: 1800,
  members: latinHypercube(errors, { count: 40, seed: 1 }),
  derive: ({ gain0, turn0, gain1, turn1 }) => ({
    wind: basis.solve({ stations: [valley(gain0, turn0), farm(gain1, turn1)] }).on(grid),
  }),
});

export default plotField(study.burnProbability, { label: 'Burn probability after half an hour' });
