import { checkAxes, checkNumber } from '../../core/checks.js';
import { brief, invalid, type Warning } from '../../core/errors.js';
import { lethalTemperature, type TemperatureHistory } from '../../models/vegetation/medfate/heat-damage.js';
import { checkRun, type Run } from '../../numerics/run/result.js';

/** The temperature of a run at a position in m, from its snapshots. It warns if they miss part of the fire. */
export function temperatureHistory(run: Run, position: readonly number[]): TemperatureHistory {
  const label = 'temperatureHistory';
  checkRun(`${label}: run`, run);
  const { grid, snapshots } = run;
  if (snapshots.length < 2)
    throw invalid(
      `${label}: the run's snapshots`,
      'at least two',
      snapshots,
      'Simulate with saveAt: { every }.',
    );
  if (checkAxes(`${label}: position`, position).length !== grid.cells.length)
    throw invalid(`${label}: position`, 'one number for each axis of the grid', position);
  const cell = position.map((place, axis) => {
    const minimum = grid.origin[axis];
    const maximum = grid.origin[axis] + grid.size[axis];
    checkNumber(`${label}: position[${axis}] (in m)`, place, { minimum, maximum });
    return Math.min(grid.cells[axis] - 1, Math.floor((place - minimum) / grid.spacing[axis]));
  });
  const temperature = snapshots.map((snapshot) => snapshot.temperature.get(...cell));
  const seen = temperature.reduce((a, b) => Math.max(a, b));
  const peak = run.peakTemperature.get(...cell);
  const last = temperature[temperature.length - 1];
  const warnings: Warning[] = [];
  if (peak > lethalTemperature && seen < 0.97 * peak) {
    const message = `The snapshots reach ${brief(seen)} K there, but the fire reached ${brief(peak)} K. Save more often.`;
    warnings.push({ code: 'coarse-history', message });
  }
  if (last > lethalTemperature) {
    const message = `The place is still at ${brief(last)} K in the last snapshot, so damage is understated. Run for longer.`;
    warnings.push({ code: 'fire-not-out', message });
  }
  return { time: snapshots.map(({ time }) => time), temperature, warnings };
}
