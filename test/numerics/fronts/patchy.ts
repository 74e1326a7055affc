import { createGrid } from 'wildfire-pde';
import { levelSetFront, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { createRandom } from '../../../src/core/random.js';
import { total } from '../../support.js';
import { dijkstra, travelTime } from './dijkstra.js';
import { rectangle } from './support.js';

export const moisture = { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.6, woody: 0.9 };

/** Squares of 30 m, each of a fuel drawn at random, but for those of the first fuel around (210, 210). */
export function mosaic({ fuels, wind, seed = 1, ...more }) {
  const random = createRandom(seed);
  const drawn = Array.from({ length: 100 * 100 }, () => fuels[Math.floor(random() * fuels.length)]);
  const fuelAt = (x, y) =>
    Math.max(Math.abs(x - 210), Math.abs(y - 210)) < 60
      ? fuels[0]
      : drawn[100 * Math.floor(y / 30) + Math.floor(x / 30)];
  return { fuelAt, law: rothermelLaw({ fuelModel: fuelAt, moisture, wind, ...more }) };
}

/** The mean relative error of the arrival times after the first fifth of a run, and of the count of burnt cells. */
export async function compareWithDijkstra({ cells, until, points, ...setting }) {
  const { law, fuelAt } = mosaic(setting);
  const grid = createGrid({ size: cells.map((count) => 30 * count), cells });
  const timeIn = (cell) => {
    const fuelModel = fuelAt(30 * (cell % cells[0]) + 15, 30 * Math.floor(cell / cells[0]) + 15);
    return fuelModel === 98 ? null : travelTime(surfaceSpread({ fuelModel, moisture, wind: setting.wind }));
  };
  const isLit = (x, y) => Math.max(Math.abs(x - 210), Math.abs(y - 210)) <= 30;
  const exact = dijkstra(grid, timeIn, isLit, 1.1 * until, points);
  const { data } = (await levelSetFront(law, { grid, ignition: rectangle(180, 180, 240, 240), until }))
    .arrivalTime;
  const errors = [...data].flatMap((time, cell) =>
    time > until / 5 && time <= until ? Math.min(1, Math.abs(time / exact[cell] - 1)) : [],
  );
  const count = (times) => times.filter((time) => time <= until).length;
  return {
    cells: count(exact),
    meanError: total(errors) / errors.length,
    areaError: count(data) / count(exact) - 1,
  };
}
