/**
 * A plane front that crosses a cell in a few steps falls into step with them. Its speed then ripples with each parameter,
 * and a slope follows the ripple. Along a curved front the ripples average out.
 */
import { brief, type Warning } from '../../core/errors.js';
import type { Arrivals } from '../../core/result.js';
import { indexAfter } from '../../core/series.js';

/**
 * Of 366 plane fronts with Arrhenius's and Heaviside's reactions, a tenth of those with under 4.5 steps to a cell had slopes
 * that were 20 to 110% off the trend. With more steps, nine tenths were within 4%.
 */
const fewestSteps = 5;
/** Two arrivals are at once if they are within this share of a step. */
const atOnce = 0.01;

function median(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** @param times - Where the steps ended, in s, with the start. */
export function lockingWarnings({ grid, arrivalTime }: Arrivals, times: readonly number[]): Warning[] {
  const [columns, rows = 1] = grid.cells;
  const { data } = arrivalTime;
  const lags: number[] = [];
  const crossings: number[] = [];
  let plane = 0;
  for (let cell = 0; cell < data.length; cell++) {
    const north = rows > 1 ? cell + columns : cell;
    const arrivals = [data[cell], data[cell + 1], data[north]];
    if (cell % columns === columns - 1 || !arrivals.every((time) => time > times[0] && time < Infinity))
      continue;
    const next = Math.min(indexAfter(times, data[cell]), times.length - 1);
    const step = times[next] - times[next - 1];
    const across = Math.abs(data[cell + 1] - data[cell]);
    const along = Math.abs(data[north] - data[cell]);
    const lag = Math.max(across, along);
    if (Math.min(across, along, Math.abs(across - along)) < atOnce * step) plane++;
    lags.push(lag);
    crossings.push(lag / step);
  }
  // Cells that a source lights together are no front.
  const steps = median(crossings);
  if (!(plane > lags.length / 2 && steps > 0.5 && steps < fewestSteps)) return [];
  return [
    {
      code: 'rough-objective',
      message:
        `The front is plane and crosses a cell in only ${brief(steps, 2)} steps, so its speed ripples with each parameter. ` +
        `The slopes follow that ripple, and may be off the trend by half. Use a timeStep of ${brief(median(lags) / (2 * fewestSteps), 2)} s or less.`,
    },
  ];
}
