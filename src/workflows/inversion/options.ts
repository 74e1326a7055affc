/** The options that every fit to an observed fire has, and their checks. */
import type { FireObservations } from '../../analysis/gradients/observations.js';
import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkOptions,
  isRecord,
  suggest,
} from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { checkSupervision } from '../../numerics/run/supervision.js';
import type { FittedValue } from './result.js';

/** What is known of an unknown before the fit. All is in the unknown's own unit, and holds for each component of a vector. */
export interface UnknownOptions {
  /** `[low, high]`, of which either may be infinite. By default all that the parameter or the field may be. */
  readonly bounds?: readonly number[];
  /**
   * How far it is likely to be from its first value: the standard deviation of a normal prior. By default a number has no
   * prior, and a map's spread is learnt from the observations.
   */
  readonly spread?: number;
  /**
   * Whether each cell has a value of its own. By default that is so for an initial field, for a parameter that is a map
   * already, and with a `correlationLength`.
   */
  readonly map?: boolean;
  /** The distance over which a map's departures from its first values are alike, in m. By default the map has several scales, whose shares are learnt. */
  readonly correlationLength?: number;
}

/** How far a fit has come. */
export interface InversionProgress {
  /** The uncertainties are found after the fit. */
  readonly stage: 'fit' | 'uncertainty';
  /** How many steps have lowered the misfit. */
  readonly iterations: number;
  /** How many fires have been tried. */
  readonly trials: number;
  /** The root mean square of the best fire's residuals over their uncertainties. `NaN` before the first has been run. */
  readonly misfit: number;
  /** The best values so far. */
  readonly values: Readonly<Record<string, FittedValue>>;
}

/** What {@link invert} takes beside the options of a run. */
export interface FitOptions {
  /** What to fit: names, or an object that says more of each. The fit starts from the values that the run would have. */
  readonly unknowns: readonly string[] | Readonly<Record<string, UnknownOptions>>;
  readonly observations: FireObservations;
  /** The most steps that the search may take. 100 by default. */
  readonly maxIterations?: number;
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: InversionProgress) => void;
  /** Cancels the fit: the promise rejects with a `RunError` of code `'aborted'`, whose `run` is the best fit so far. */
  readonly signal?: AbortSignal;
}

export const fitOptionNames = ['unknowns', 'observations', 'maxIterations', 'onProgress', 'signal'] as const;

/** An unknown whose options are valid in themselves. Bounds that were left out are infinite. */
export interface CheckedUnknown extends Omit<UnknownOptions, 'bounds'> {
  readonly name: string;
  /** What messages call it. */
  readonly label: string;
  readonly bounds: readonly [low: number, high: number];
}

function checkBounds(label: string, bounds: unknown): [number, number] {
  const [low, high] = Array.isArray(bounds) && bounds.length === 2 ? (bounds as unknown[]) : [];
  if (typeof low === 'number' && typeof high === 'number' && low < high) return [low, high];
  throw invalid(label, '[low, high], with low below high', bounds);
}

function checkUnknown(label: string, name: string, given: unknown): CheckedUnknown {
  if (!isRecord(given)) throw invalid(label, 'an object, such as {} or { bounds: [low, high] }', given);
  const options: UnknownOptions = given;
  checkOptions(label, options, ['bounds', 'spread', 'map', 'correlationLength']);
  const { bounds = [-Infinity, Infinity], spread, map, correlationLength } = options;
  if (spread !== undefined) checkNumber(`${label}.spread`, spread, { positive: true });
  if (map !== undefined) checkChoice(`${label}.map`, map, [true, false]);
  if (correlationLength !== undefined) {
    checkNumber(`${label}.correlationLength (in m)`, correlationLength, { positive: true });
    if (map === false)
      throw invalid(`${label}.correlationLength`, 'left out for a number', correlationLength);
  }
  return {
    name,
    label,
    bounds: checkBounds(`${label}.bounds`, bounds),
    spread,
    map: map ?? (correlationLength === undefined ? undefined : true),
    correlationLength,
  };
}

function checkUnknowns(label: string, unknowns: unknown, known: readonly string[]): CheckedUnknown[] {
  const entries: [unknown, unknown][] = Array.isArray(unknowns)
    ? [...new Set(unknowns)].map((name) => [name, {}])
    : Object.entries(isRecord(unknowns) ? unknowns : {});
  if (entries.length === 0)
    throw invalid(label, "one or more names, such as ['wind'] or { wind: { bounds: [-1, 1] } }", unknowns);
  return entries.map(([name, options]) => {
    if (typeof name === 'string' && known.includes(name))
      return checkUnknown(`${label}.${name}`, name, options);
    throw new WildfireError(
      'unknown-parameter',
      `${label} names ${describe(name)}, which is nothing that can be fitted. ${suggest(String(name), known)}`,
    );
  });
}

/** Checks all but the observations, which need a grid. `known` lists the names that can be fitted. */
export function checkFitOptions(
  label: string,
  options: FitOptions,
  known: readonly string[],
): { unknowns: CheckedUnknown[]; maxIterations: number } {
  checkSupervision(label, options);
  return {
    unknowns: checkUnknowns(`${label}: unknowns`, options.unknowns, known),
    maxIterations: checkInteger(`${label}: maxIterations`, options.maxIterations ?? 100, 0),
  };
}
