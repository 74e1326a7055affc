/** What every fit to an observed fire reports. */
import { halfSumOfSquares } from '../../analysis/gradients/misfit.js';
import { type CheckedObservations, observationKinds } from '../../analysis/gradients/observations.js';
import { finiteRange, summarised } from '../../core/display.js';
import { brief, type Warning } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { FireResult, RunResult } from '../../core/result.js';
import type { WarningList } from '../../core/warning-list.js';
import { RunError } from '../../numerics/run/error.js';

/** A number, the components of a vector, a map, or a map of each component. Its type is open, so that it can be used as what it is. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a union would need a cast at every use
export type FittedValue = any;

/** How far a fire is from the observations. Each residual is the fire's value less the observed one, over its uncertainty. */
export interface MisfitReport {
  /** The root mean square of the residuals. It is near 1 if the model and the uncertainties are right. */
  readonly rms: number;
  /** Half the sum of their squares. */
  readonly value: number;
  readonly count: number;
  /** In the order of the observations. A fire that is late, or falls short of a perimeter, has positive ones. */
  readonly residuals: Readonly<Record<'arrivals' | 'perimeters' | 'sensors', number[]>>;
}

/** What the results of {@link invert} have in common. Their `time` is that of their `run`. */
export interface FireFit<Fire extends FireResult = FireResult> extends RunResult {
  /** By the name of each unknown: a number, an array for a vector, a field for a map, or an array of fields. */
  readonly values: Readonly<Record<string, FittedValue>>;
  /**
   * The standard deviation of each value, in the same shape, with all other unknowns free. It is linearised, and takes the
   * observations' uncertainties as given. `Infinity` where other values fit equally well, and `NaN` in a cancelled fit.
   */
  readonly uncertainties: Readonly<Record<string, FittedValue>>;
  /** The unknowns of which the observations say next to nothing. Their fitted values mean little. */
  readonly undetermined: readonly string[];
  /** The fire that the fitted values give. */
  readonly run: Fire;
  readonly misfit: MisfitReport;
  /** Whether the search ended because further steps would change nothing that matters. */
  readonly converged: boolean;
  /** How many steps lowered the misfit. */
  readonly iterations: number;
  /** How many fires were tried. */
  readonly trials: number;
  /** `'poor-fit'`, `'overstated-uncertainty'`, `'no-convergence'`, `'at-bound'`, `'undetermined'`, and those of the run. */
  readonly warnings: WarningList;
}

export function misfitReport(observations: CheckedObservations, residuals: Float64Array): MisfitReport {
  const all = Array.from(residuals);
  const value = halfSumOfSquares(residuals);
  return {
    rms: Math.sqrt((2 * value) / residuals.length),
    value,
    count: residuals.length,
    residuals: {
      arrivals: all.splice(0, observations.arrivals.length),
      perimeters: all.splice(0, observations.perimeters.length),
      sensors: all,
    },
  };
}

/** Uncertainties are seldom known better than by this factor. */
const tolerableFactor = 1.5;

/** The root mean square that `count` standard normal numbers exceed once in a thousand times, after Wilson and Hilferty (1931). */
function rarelyExceeded(count: number): number {
  const variance = 2 / (9 * count);
  return (1 - variance + 3.09 * Math.sqrt(variance)) ** 1.5;
}

/** Warns of each kind of observation that is missed by more than its uncertainty allows. */
export function misfitWarnings({ residuals }: MisfitReport): Warning[] {
  return observationKinds.flatMap((kind): Warning[] => {
    // A point that neither fire has reached would only dilute the others.
    const values = residuals[kind].filter((value) => value !== 0);
    if (values.length === 0) return [];
    const rms = Math.sqrt((2 * halfSumOfSquares(Float64Array.from(values))) / values.length);
    if (rms <= Math.max(tolerableFactor, rarelyExceeded(values.length))) return [];
    const message =
      `The fit misses the ${kind} by ${brief(rms, 2)} times their uncertainty, so the fitted values are less certain than ` +
      'stated. The model may lack something, the uncertainties may be too small, or the search may need a better start.';
    return [{ code: 'poor-fit', message }];
  });
}

/** Residuals this many times smaller than their uncertainties, over so many degrees of freedom, are no matter of chance. */
const overstatement = { factor: 3, freedom: 20 };

/** Warns of a fit that is much too good. `fitted` is the most features of the observations that it could have followed. */
export function scatterWarnings({ residuals, value }: MisfitReport, fitted: number): Warning[] {
  const freedom = Object.values(residuals).flat().filter(Boolean).length - fitted;
  const scatter = Math.sqrt((2 * value) / freedom);
  if (freedom < overstatement.freedom || scatter * overstatement.factor > 1) return [];
  const message =
    `The observations scatter by only ${brief(scatter, 2)} of their uncertainty around the fit. Unless they were made without ` +
    'noise, their uncertainties are too large, or their errors are shared.';
  return [{ code: 'overstated-uncertainty', message }];
}

export function convergenceWarning(reason: string): Warning {
  return { code: 'no-convergence', message: `The fit has not converged: ${reason}` };
}

export function boundWarning(name: string, bound: number): Warning {
  const message = `The fitted ${name} is at its bound of ${brief(bound)}, so its uncertainty means little. Widen the bounds, if they are not physical.`;
  return { code: 'at-bound', message };
}

export function undeterminedWarnings(names: readonly string[]): Warning[] {
  if (names.length === 0) return [];
  const message =
    `The observations do not determine ${names.join(', ')}: other values fit about as well. ` +
    'Fit fewer unknowns, give them a spread, or add observations of another kind.';
  return [{ code: 'undetermined', message }];
}

function describeValue(value: unknown, uncertainty: unknown): string {
  if (Array.isArray(value))
    return `[${value.map((part, axis) => describeValue(part, (uncertainty as unknown[])[axis])).join(', ')}]`;
  if (typeof value === 'number') return `${brief(value)} ± ${brief(uncertainty as number, 2)}`;
  const [low, high] = finiteRange((value as Field).data);
  return `a map from ${brief(low, 3)} to ${brief(high, 3)}`;
}

/** Makes a fit log as a short text. */
export function summarisedFit<Fit extends FireFit>(fit: Fit): Fit {
  return summarised(fit, ({ values, uncertainties, misfit, iterations, warnings }) =>
    [
      `Fit to ${misfit.count} observations in ${iterations} iterations, with a misfit of ${brief(misfit.rms, 3)} uncertainties`,
      ...Object.keys(values).map((name) => `  ${name}: ${describeValue(values[name], uncertainties[name])}`),
      ...warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n'),
  );
}

/** The error of a cancelled fit. Before its first trial has ended, there is no best. */
export function cancelledFit<Fit extends FireFit>(
  best: Fit | undefined,
  signal?: AbortSignal,
): RunError<Fit> {
  return new RunError('aborted', 'invert was cancelled.', {
    run: best,
    cause: signal?.reason,
    mention: 'The best fit so far is in error.run.',
  });
}
