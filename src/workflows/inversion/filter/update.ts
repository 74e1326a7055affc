/** The analysis of the serial square-root filter of Whitaker and Hamill (2002). It knows no fire. */
import type { Grid } from '../../../core/grid.js';
import type { Steps } from '../../../core/steps.js';
import type { EnsembleField } from './ensemble.js';
import { neighbourhoodOf } from './localisation.js';
import type { SensorReading } from './readings.js';
import type { FilterSettings } from './result.js';

export type EnsembleFields = Readonly<Record<string, EnsembleField>>;

/** What the members expect a sensor to read. */
export interface ExpectedReading {
  readonly mean: number;
  readonly variance: number;
  /** Of each member, from the mean. */
  readonly departures: Float64Array;
}

export function predict(fields: EnsembleFields, { field, place }: SensorReading): ExpectedReading {
  const values = fields[field].at(place);
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  const departures = values.map((value) => value - mean);
  const variance = departures.reduce((sum, each) => sum + each * each, 0) / (values.length - 1);
  return { mean, variance, departures };
}

/** A reading whose spread is below this share of its uncertainty would change that spread by under 1e-8 of itself. */
const negligibleSpread = 1e-4;

/** Moves each member at the sensor as Kalman's formulas move the mean and the variance, and all else by regression on that. */
function absorb(fields: EnsembleFields, reading: SensorReading, grid: Grid, radius: number): void {
  const { mean, variance, departures } = predict(fields, reading);
  const noise = reading.uncertainty ** 2;
  if (variance <= negligibleSpread ** 2 * noise) return;
  const size = departures.length;
  const shift = (variance / (variance + noise)) * (reading.value - mean);
  const shrinking = Math.sqrt(noise / (variance + noise)) - 1;
  const increments = departures.map((departure) => shift + shrinking * departure);
  const { cells, tapers } = neighbourhoodOf(grid, reading.position, radius);
  for (const { values } of Object.values(fields)) {
    for (let index = 0; index < cells.length; index++) {
      const start = cells[index] * size;
      const first = values[start];
      let sum = 0;
      for (let member = 1; member < size; member++)
        sum += (values[start + member] - first) * departures[member];
      if (sum === 0) continue;
      const slope = (tapers[index] * sum) / ((size - 1) * variance);
      for (let member = 0; member < size; member++) values[start + member] += slope * increments[member];
    }
  }
}

export function inflate(fields: EnsembleFields, factor: number): void {
  for (const field of Object.values(fields))
    for (let cell = 0; cell < field.cells; cell++) field.stretch(cell, factor);
}

/** Corrects the members by some readings, and then relaxes their spread towards what it was (Whitaker and Hamill, 2012). */
export function* correct(
  fields: EnsembleFields,
  readings: readonly SensorReading[],
  grid: Grid,
  { localisationRadius, relaxation }: FilterSettings,
): Steps<void> {
  const all = Object.values(fields);
  const before = all.map((field) =>
    Float64Array.from({ length: field.cells }, (_, cell) => field.spread(cell)),
  );
  for (const reading of readings) yield absorb(fields, reading, grid, localisationRadius);
  all.forEach((field, index) => {
    for (let cell = 0; cell < field.cells; cell++) {
      const spread = field.spread(cell);
      if (spread > 0) field.stretch(cell, 1 + relaxation * (before[index][cell] / spread - 1));
    }
  });
}
