import { WildfireError } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { type ScheduledRecord, scheduledRecord, type SensorRecord } from '../../numerics/run/sensors.js';
import type { Schedule } from '../../numerics/time/schedule.js';
import { decodeOwnNpy, encodeNpy } from '../npy.js';
import { type Files, refuse } from './archive.js';

/** A sensor. Its numbers are the file sensors/N.npy, whose rows are the times and then each field. */
export interface SavedSensor extends Pick<SensorRecord, 'name' | 'position'> {
  readonly fields: readonly string[];
  readonly count: number;
  readonly at?: Schedule;
}

/** Nothing for a run without sensors, whose checkpoint earlier releases can read. */
export function encodeSensors(
  sensors: readonly ScheduledRecord[] = [],
  files: Files,
): SavedSensor[] | undefined {
  if (sensors.length === 0) return undefined;
  return sensors.map(({ name, position, times, fields, at }, index) => {
    const rows = [times, ...Object.values(fields)];
    if (rows.some(({ length }) => length !== times.length))
      throw new WildfireError(
        'shape-mismatch',
        `encodeCheckpoint: sensors[${index}] has been changed, and no longer has a value of each field for each time.`,
      );
    const numbers = new Float64Array(rows.length * times.length);
    rows.forEach((values, row) => numbers.set(values, row * times.length));
    if (times.length > 0)
      files[`sensors/${index}.npy`] = encodeNpy(toField(numbers, [times.length, rows.length]));
    return { name, position, fields: Object.keys(fields), count: times.length, at };
  });
}

export function decodeSensors(saved: readonly SavedSensor[] = [], files: Files): SensorRecord[] {
  return saved.map(({ name, position, fields, count, at }, index) => {
    const file = files[`sensors/${index}.npy`];
    const numbers = file ? decodeOwnNpy(file) : new Float64Array(0);
    if (numbers.length !== count * (1 + fields.length)) throw refuse(`it has no record of sensors[${index}]`);
    const row = (place: number): number[] => Array.from(numbers.subarray(place * count, (place + 1) * count));
    const series = Object.fromEntries(fields.map((field, place) => [field, row(1 + place)]));
    return scheduledRecord({ name, position, times: row(0), fields: series }, at);
  });
}
