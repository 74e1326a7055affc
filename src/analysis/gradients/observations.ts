/** What has been seen of a fire, and its checks. */
import { checkNumber, checkNumbers, checkOptions, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { checkPoint, pointWeights } from '../../core/point-weights.js';
import type { ObservedPlace } from './front-view.js';
import { perimeterPoints } from './perimeter-points.js';

/** When the fire reached a point. */
export interface ObservedArrival {
  /** `[x, y]`, or `[x]` in 1D, in m. */
  readonly position: readonly number[];
  /** In s. `Infinity` says that the fire had not come by the end of the run. */
  readonly time: number;
  /** The standard deviation of the time's error, in s. */
  readonly uncertainty: number;
}

/**
 * Where the fire's edge was at one time, in m. Give it as a patch of `ignition` is given, or spread the result of
 * `loadShapes` into it, or give the `curves` of `lagrangianFront`.
 */
export interface ObservedPerimeter {
  /** In s. */
  readonly time: number;
  /** The standard deviation of the error in the edge's place, in m. */
  readonly uncertainty: number;
  /**
   * Corners that are closer than this, in m, share their error and count as one observation. By default it is three times
   * the uncertainty, and at least a cell.
   */
  readonly spacing?: number;
  readonly polygon?: readonly (readonly number[])[];
  /** Unburnt islands within the polygon. */
  readonly holes?: readonly (readonly (readonly number[])[])[];
  readonly polygons?: readonly {
    readonly polygon: readonly (readonly number[])[];
    readonly holes?: readonly (readonly (readonly number[])[])[];
  }[];
  /** Closed curves. */
  readonly curves?: readonly (readonly (readonly number[])[])[];
  readonly center?: readonly number[];
  readonly radius?: number;
  /** Stretches of the edge. They count only if no closed outline is given. */
  readonly lines?: readonly (readonly (readonly number[])[])[];
  /** Single points of the edge. They count only if no closed outline is given. */
  readonly points?: readonly (readonly number[])[];
}

/** What a sensor has recorded: an item of `run.sensors`, with an uncertainty. */
export interface ObservedSensor {
  readonly name?: string;
  /** `[x, y]`, or `[x]` in 1D, in m. */
  readonly position: readonly number[];
  /** In s, increasing. */
  readonly times: ArrayLike<number>;
  /** By the name of each field, its value at each of the times. `NaN` marks a gap. */
  readonly fields: Readonly<Record<string, ArrayLike<number>>>;
  /** The standard deviation of each reading's error, in the field's unit. Given by name, it picks the fields that count. */
  readonly uncertainty: number | Readonly<Record<string, number>>;
}

/** What has been seen of a fire. The errors are taken to be independent and normal. */
export interface FireObservations {
  readonly arrivals?: readonly ObservedArrival[];
  readonly perimeters?: readonly ObservedPerimeter[];
  readonly sensors?: readonly ObservedSensor[];
}

/** An arrival, or a point of a perimeter. */
export interface TimedPlace extends ObservedPlace {
  readonly label: string;
  readonly time: number;
  readonly uncertainty: number;
}

export interface ObservedReading {
  readonly field: string;
  /** Which of its sensor's times. */
  readonly index: number;
  readonly value: number;
  readonly uncertainty: number;
}

export interface CheckedSensor extends ObservedPlace {
  readonly label: string;
  readonly times: readonly number[];
  readonly readings: readonly ObservedReading[];
}

/** Residuals come in this order: one for each arrival, each point of a perimeter, and each reading. */
export interface CheckedObservations {
  readonly arrivals: readonly TimedPlace[];
  readonly perimeters: readonly TimedPlace[];
  readonly sensors: readonly CheckedSensor[];
}

export const observationKinds = ['arrivals', 'perimeters', 'sensors'] as const;

/** Its error may put an arrival this many uncertainties outside the run. */
export const mostStray = 5;

function placeOf(label: string, grid: Grid, point: unknown): ObservedPlace {
  return { position: checkPoint(label, grid, point), ...pointWeights(label, grid, point) };
}

function checkArrival(label: string, arrival: Record<string, unknown>, grid: Grid): TimedPlace {
  checkOptions(label, arrival, ['position', 'time', 'uncertainty']);
  const { time } = arrival;
  const uncertainty = checkNumber(`${label}.uncertainty (in s)`, arrival.uncertainty, { positive: true });
  if (typeof time !== 'number' || !(time >= -mostStray * uncertainty))
    throw invalid(`${label}.time (in s)`, 'a number of at least 0, or Infinity for "not reached"', time);
  return {
    ...placeOf(`${label}.position`, grid, arrival.position),
    label,
    time,
    uncertainty,
  };
}

const shapeKeys = ['polygon', 'holes', 'polygons', 'curves', 'center', 'radius', 'lines', 'points'];
/** What comes along with the shapes of a file or of a front. */
const companionKeys = ['warnings', 'enclosedArea'];

function checkPerimeter(label: string, perimeter: Record<string, unknown>, grid: Grid): TimedPlace[] {
  checkOptions(label, perimeter, ['time', 'uncertainty', 'spacing', ...shapeKeys, ...companionKeys]);
  const time = checkNumber(`${label}.time (in s)`, perimeter.time, { positive: true });
  const uncertainty = checkNumber(`${label}.uncertainty (in m)`, perimeter.uncertainty, { positive: true });
  const spacing = checkNumber(
    `${label}.spacing (in m)`,
    perimeter.spacing ?? Math.max(3 * uncertainty, ...grid.spacing),
    { positive: true },
  );
  return perimeterPoints(label, perimeter, grid, spacing).map((point) => ({
    ...placeOf(label, grid, point),
    label,
    time,
    uncertainty,
  }));
}

function checkReadings(
  label: string,
  sensor: Record<string, unknown>,
  field: string,
  count: number,
): ObservedReading[] {
  const given = (sensor.fields as Record<string, unknown>)[field];
  const where = `${label}.fields.${field}`;
  const isList = Array.isArray(given) || ArrayBuffer.isView(given);
  const values = isList ? Array.from(given as ArrayLike<unknown>) : [];
  if (values.length !== count) throw invalid(where, `an array of ${count} numbers, one for each time`, given);
  const uncertainty = isRecord(sensor.uncertainty)
    ? checkNumber(`${label}.uncertainty.${field}`, sensor.uncertainty[field], { positive: true })
    : checkNumber(`${label}.uncertainty`, sensor.uncertainty, { positive: true });
  return values.flatMap((value, index) =>
    Number.isNaN(value) ? [] : { field, index, value: checkNumber(`${where}[${index}]`, value), uncertainty },
  );
}

function checkSensor(label: string, sensor: Record<string, unknown>, grid: Grid): CheckedSensor {
  checkOptions(label, sensor, ['name', 'position', 'times', 'fields', 'uncertainty']);
  const place = placeOf(`${label}.position`, grid, sensor.position);
  const given = ArrayBuffer.isView(sensor.times) ? Array.from(sensor.times as Float64Array) : sensor.times;
  const times = checkNumbers(`${label}.times (in s)`, given, { minimum: 0 });
  const late = times.findIndex((time, index) => index > 0 && time <= times[index - 1]);
  if (late > 0) throw invalid(`${label}.times[${late}]`, `later than ${times[late - 1]}`, times[late]);
  if (!isRecord(sensor.fields))
    throw invalid(`${label}.fields`, 'an object such as { temperature: [300, 450] }', sensor.fields);
  const names = Object.keys(isRecord(sensor.uncertainty) ? sensor.uncertainty : sensor.fields);
  const readings = names.flatMap((field) => checkReadings(label, sensor, field, times.length));
  if (readings.length === 0) throw invalid(label, 'a record with at least one reading', sensor);
  return { ...place, label, times, readings };
}

export function checkFireObservations(label: string, observations: unknown, grid: Grid): CheckedObservations {
  const name = `${label}: observations`;
  if (!isRecord(observations)) throw invalid(name, '{ arrivals, perimeters, sensors }', observations);
  checkOptions(name, observations, observationKinds);
  function each<Checked>(
    kind: string,
    check: (label: string, item: Record<string, unknown>, grid: Grid) => Checked,
  ): Checked[] {
    const items = (observations as Record<string, unknown>)[kind] ?? [];
    if (!Array.isArray(items)) throw invalid(`${name}.${kind}`, 'an array', items);
    return Array.from(items as unknown[], (item, index) => {
      if (!isRecord(item)) throw invalid(`${name}.${kind}[${index}]`, 'an object', item);
      return check(`${name}.${kind}[${index}]`, item, grid);
    });
  }
  const checked = {
    arrivals: each('arrivals', checkArrival),
    perimeters: each('perimeters', checkPerimeter).flat(),
    sensors: each('sensors', checkSensor),
  };
  if (observationKinds.some((kind) => checked[kind].length > 0)) return checked;
  throw invalid(name, 'at least one of arrivals, perimeters and sensors', observations);
}
