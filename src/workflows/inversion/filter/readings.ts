import { checkFireObservations } from '../../../analysis/gradients/observations.js';
import { isRecord, suggest } from '../../../core/checks.js';
import { brief, describe, invalid, WildfireError } from '../../../core/errors.js';
import type { Grid } from '../../../core/grid.js';
import type { PointWeights } from '../../../core/point-weights.js';
import { label } from './options.js';
import type { Assimilation } from './result.js';

/** One number that a sensor gave. */
export interface SensorReading {
  readonly field: string;
  readonly position: readonly number[];
  readonly place: PointWeights;
  readonly value: number;
  /** Its standard deviation. */
  readonly uncertainty: number;
}

/** All the readings of one time. */
export interface ReadingBatch {
  readonly time: number;
  readonly readings: SensorReading[];
}

/** With localisation the order of the readings matters a little, so it must not be the order of the user's list. */
function compareReadings(first: SensorReading, second: SensorReading): number {
  return (
    first.position[0] - second.position[0] ||
    first.position[1] - second.position[1] ||
    Number(first.field > second.field) - Number(first.field < second.field) ||
    first.value - second.value
  );
}

/** The readings of some observations, in order of time. `fields` are the model's, and `earliest` is in s. */
export function batchesOf(
  observations: unknown,
  grid: Grid,
  fields: readonly string[],
  earliest: number,
): ReadingBatch[] {
  const name = `${label}: observations`;
  if (!isRecord(observations)) throw invalid(name, '{ sensors }', observations);
  const { sensors, arrivals, perimeters } = checkFireObservations(label, observations, grid);
  if (arrivals.length + perimeters.length > 0)
    throw new WildfireError(
      'not-applicable',
      `${name} can only be sensors, which read the state at one time. Fit arrivals and perimeters with invert.`,
    );
  const byTime = new Map<number, SensorReading[]>();
  for (const sensor of sensors) {
    const { position } = sensor;
    const place = { cells: [...sensor.cells], weights: [...sensor.weights] };
    for (const { field, index, value, uncertainty } of sensor.readings) {
      if (!fields.includes(field))
        throw new WildfireError(
          'invalid-value',
          `${sensor.label} reads ${describe(field)}, which is no field of the model. ${suggest(field, fields)}`,
        );
      const time = sensor.times[index];
      if (time < earliest)
        throw invalid(`${sensor.label}.times[${index}]`, `at least the startTime, ${earliest}`, time);
      const readings = byTime.get(time) ?? [];
      byTime.set(time, readings);
      readings.push({ field, position, place, value, uncertainty });
    }
  }
  return [...byTime]
    .map(([time, readings]) => ({ time, readings: readings.sort(compareReadings) }))
    .sort((first, second) => first.time - second.time);
}

/** Those that an earlier result has not used. One that its members have passed cannot be used any more. */
export function unusedBatches(
  batches: readonly ReadingBatch[],
  { analyses, time }: Assimilation,
): ReadingBatch[] {
  const used = new Map(analyses.map((analysis) => [analysis.time, analysis.readings]));
  const unused = batches.filter((batch) => batch.readings.length > (used.get(batch.time) ?? 0));
  const late = unused.find((batch) => batch.time < time || used.has(batch.time));
  if (!late) return unused;
  throw new WildfireError(
    'invalid-value',
    `${label}: observations has new readings at ${brief(late.time, 7)} s, but resume is at ${brief(time, 7)} s and has passed them. ` +
      'Leave them out, or go on from an earlier result.',
  );
}
