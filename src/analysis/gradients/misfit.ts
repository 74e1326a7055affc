/** How far a fire is from what was observed, and the slopes of that by the results of its run. */
import { suggest } from '../../core/checks.js';
import { brief, describe, errorAbout, invalid } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import type { Arrivals } from '../../core/result.js';
import type { ReadingSeed, Seeds } from '../../numerics/adjoint/seeds.js';
import type { SensorOptions, SensorRecord } from '../../numerics/run/sensors.js';
import { FrontView } from './front-view.js';
import {
  type CheckedObservations,
  checkFireObservations,
  type CheckedSensor,
  mostStray,
} from './observations.js';

/** A fire of any kind. Its sensors, if any were observed, must begin with those that its misfit asks for. */
export interface TrialFire extends Arrivals {
  readonly sensors?: readonly SensorRecord[];
}

export interface Residuals {
  /**
   * The trial less the observation, over the uncertainty, in the order of the observations. A fire that is late, or falls
   * short of a perimeter, has positive ones.
   */
  readonly values: Float64Array;
  /** The slopes of the sum of the residuals, each times its weight. */
  seeds(weights: ArrayLike<number>): Seeds;
}

export interface Misfit {
  readonly observations: CheckedObservations;
  /** The option `sensors` of a trial run. */
  readonly sensors: SensorOptions[];
  /** Refuses observations from before a run's start or after its end, in s. */
  checkSpan(start: number, until: number): void;
  /** Refuses readings of fields other than these. */
  checkFields(names: readonly string[]): void;
  residuals(fire: TrialFire): Residuals;
  /** Half the sum of the squares of the residuals, and its slopes. */
  measure(fire: TrialFire): { value: number; seeds: Seeds };
}

export function halfSumOfSquares(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value * value, 0) / 2;
}

function checkSpan(
  { arrivals, perimeters, sensors }: CheckedObservations,
  start: number,
  until: number,
): void {
  const check = (label: string, time: number, slack = 0): void => {
    if (time > until + slack)
      throw invalid(label, `within the run, which ends at ${brief(until, 9)} s`, time, 'Raise until.');
    if (time < start - slack)
      throw invalid(label, `within the run, which starts at ${brief(start, 9)} s`, time);
  };
  for (const { label, time, uncertainty } of arrivals)
    if (time < Infinity) check(`${label}.time`, Math.max(time, start), mostStray * uncertainty);
  for (const { label, time } of perimeters) check(`${label}.time`, time);
  for (const { label, times } of sensors)
    for (const index of [0, times.length - 1]) check(`${label}.times[${index}]`, times[index]);
}

function checkFields({ sensors }: CheckedObservations, names: readonly string[]): void {
  for (const { label, readings } of sensors) {
    const stray = readings.find(({ field }) => !names.includes(field))?.field;
    if (stray === undefined) continue;
    const problem = `has ${describe(stray)}, which is no field of the model. ${suggest(stray, names)}`;
    throw errorAbout('invalid-value', `${label}.fields`, problem);
  }
}

function sensorResiduals({ readings, times }: CheckedSensor, record: SensorRecord): number[] {
  // In a resumed run, the record may begin with that of an earlier sensor at the same place.
  const first = record.times.length - times.length;
  return readings.map(
    ({ field, index, value, uncertainty }) => (record.fields[field][first + index] - value) / uncertainty,
  );
}

function readingSeeds(
  sensors: readonly CheckedSensor[],
  weightOf: (reading: number) => number,
): ReadingSeed[] {
  let count = 0;
  return sensors.flatMap(({ cells, weights, times, readings }) =>
    readings.map(({ field, index, uncertainty }) => {
      const factor = weightOf(count++) / uncertainty;
      return { time: times[index], field, cells, weights: weights.map((weight) => factor * weight) };
    }),
  );
}

function residualsOf(observations: CheckedObservations, fire: TrialFire): Residuals {
  const { arrivals, perimeters, sensors } = observations;
  checkSpan(observations, 0, fire.time);
  const view = new FrontView(fire);
  const { tape } = view;
  const terms = [
    ...arrivals.map((arrival) => {
      const { time, uncertainty } = arrival;
      if (time === Infinity) return tape.linear([view.timeBurnt(arrival)], [-1 / uncertainty]);
      return tape.linear([view.arrivalAt(arrival)], [1 / uncertainty], -time / uncertainty);
    }),
    ...perimeters.map((point) => tape.linear([view.distanceAt(point, point.time)], [1 / point.uncertainty])),
  ];
  return {
    values: Float64Array.from([
      ...terms.map(({ value }) => value),
      ...sensors.flatMap((sensor, index) => sensorResiduals(sensor, fire.sensors![index])),
    ]),
    seeds: (weights) => ({
      ...(terms.length > 0 && { arrivalTime: tape.slopesOf(terms, weights) }),
      readings: readingSeeds(sensors, (reading) => weights[terms.length + reading]),
    }),
  };
}

/** Checks the option `observations` of the function `label`. */
export function misfitOf(label: string, given: unknown, grid: Grid): Misfit {
  const observations = checkFireObservations(label, given, grid);
  return {
    observations,
    sensors: observations.sensors.map(({ position, times, readings }) => ({
      position,
      fields: [...new Set(readings.map(({ field }) => field))],
      at: times,
    })),
    checkSpan: (start, until) => checkSpan(observations, start, until),
    checkFields: (names) => checkFields(observations, names),
    residuals: (fire) => residualsOf(observations, fire),
    measure(fire) {
      const residuals = residualsOf(observations, fire);
      return { value: halfSumOfSquares(residuals.values), seeds: residuals.seeds(residuals.values) };
    },
  };
}
