/** What the conditioning of a terrain and that of a mesh have in common. */
import type { Warning } from '../../core/errors.js';
import type { RunResult } from '../../core/result.js';
import type { SolarWeather } from '../../models/fuel/diurnal/weather.js';
import type { Watched } from '../../numerics/run/calculation.js';

/** The weather, and the stretch of it to run through. Times are by its clock, as `'2017-07-04T14:00'`. */
export interface ConditioningOptions extends Watched {
  readonly weather: SolarWeather;
  /** When the fuel is wanted. The last row by default. */
  readonly time?: string;
  /** When to begin. By default three days earlier, or at the first row if that is later. */
  readonly start?: string;
  /** Further times at which to keep the fuel's state. */
  readonly saveAt?: readonly string[];
  /** The litter's at the start, in kg/kg. 0.1 by default. */
  readonly moisture?: number;
  /** The longest step, in s. By default 900 in the twelve hours before `time` and each of `saveAt`, and else 1800. */
  readonly timeStep?: number;
}

export const conditioningNames = [
  'weather',
  'time',
  'start',
  'saveAt',
  'moisture',
  'timeStep',
  'onProgress',
  'signal',
] as const;

/** The fuel's state. */
export interface FuelState<Values> {
  /** The litter's mean, with the liquid that clings to it, in kg of water per kg of dry fuel. NaN on a bare surface. */
  readonly moisture: Values;
  /** The litter's mean, in K; on a bare surface, the surface's. */
  readonly temperature: Values;
  /** In K. */
  readonly surfaceTemperature: Values;
}

/** The state at every step. */
export interface FuelCourse {
  /** By the weather's clock. */
  readonly start: string;
  /** In s since then. */
  readonly time: readonly number[];
  /** At the station, in K. */
  readonly airTemperature: readonly number[];
  /** Over the whole area. */
  readonly mean: FuelState<readonly number[]>;
  /** One for each of the option `probes`. */
  readonly probes: readonly FuelState<readonly number[]>[];
}

/** Fuel that has lain in the weather. */
export interface Conditioned<Values> extends FuelState<Values> {
  /** By the weather's clock. */
  readonly time: string;
  /** All the sunshine that has fallen on the surface since the start, in J/m². */
  readonly insolation: Values;
  /** The share of the view that is sky. */
  readonly skyView: Values;
  /** At the times of `saveAt`, in order. */
  readonly snapshots: readonly (FuelState<Values> & { readonly time: string })[];
  readonly history: FuelCourse;
  /** The litter's budget since the start, as means over the surface in kg/m². The rain is the sum of the other three. */
  readonly water: Readonly<Record<'rain' | 'evaporated' | 'drained' | 'gained', number>>;
  readonly warnings: readonly Warning[];
}

/**
 * What the `RunError` of a conditioning holds. Its time is that of the last whole step, in s since the start. It has no
 * maps for that time, since some patches may have gone on.
 */
export type ConditionedSoFar<Values> = RunResult & Pick<Conditioned<Values>, 'history' | 'snapshots'>;
