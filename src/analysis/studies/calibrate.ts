import { checkFunction, checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { cached } from '../../numerics/kernel/backends/backend.js';
import { checkSignal } from '../../numerics/run/supervision.js';
import { type FrontOptions, travellingWave } from '../waves/travelling-wave.js';
import { checkEntries, checkInterval, latinHypercube } from './designs.js';
import { certainties, minimise, type Residuals, sumOfSquares } from './least-squares.js';
import { withParameters } from './members.js';
import { checkList } from './sweep.js';

/** A measured spread rate, and the conditions under which it was measured. */
export interface Observation extends FrontOptions {
  /** In m/s. 0 if the fire did not spread. */
  readonly speed: number;
  /** Its standard deviation, in m/s. Give it for all observations or for none. */
  readonly uncertainty?: number;
  /** Parameters of the model, such as `{ wind: 0.1 }`. */
  readonly conditions?: Readonly<Record<string, ParameterValue>>;
}

/** Options of {@link calibrate}. */
export interface CalibrateOptions {
  /** The parameters to fit, each with its `[low, high]`. */
  readonly bounds: Readonly<Record<string, readonly number[]>>;
  readonly observations: readonly Observation[];
  /** The speed of a model that has the observation's conditions, in m/s. That of {@link travellingWave} by default. */
  readonly predict?: (model: Model, observation: Observation) => number;
  /** Cancels the fit: the promise rejects with the code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** The result of {@link calibrate}. */
export interface Calibration {
  /** With the fitted values. */
  readonly model: Model;
  readonly parameters: Readonly<Record<string, number>>;
  /** Linearised. `Infinity` where other values fit equally well; `NaN` if no observation is left to show the scatter. */
  readonly standardErrors: Readonly<Record<string, number>>;
  /** The root mean square of the residuals, in m/s. */
  readonly misfit: number;
  /** A row for each observation, in m/s. The residual is predicted − observed. */
  readonly table: readonly { observed: number; predicted: number; residual: number }[];
  /** Parameters that the data cannot tell apart, or do not feel. Their fitted values mean little. */
  readonly undetermined: readonly string[];
  /** With the codes `'undetermined'`, `'at-bound'`, `'no-spread'` and `'no-convergence'`. */
  readonly warnings: readonly Warning[];
}

/** A parameter's bounds as the interval from 0 to 1. Logarithmic if they are positive, since they may span decades. */
interface Scale {
  readonly name: string;
  valueAt(share: number): number;
  shareOf(value: number): number;
  slopeAt(share: number): number;
}

function createScale(model: Model, name: string, bounds: unknown): Scale {
  const [low, high] = checkInterval(`calibrate: bounds.${name}`, bounds);
  for (const end of [low, high]) withParameters(model, { [name]: end });
  const span = low > 0 ? Math.log(high / low) : high - low;
  const inside = (share: number): number => (low > 0 ? low * Math.exp(share * span) : low + share * span);
  return {
    name,
    valueAt: (share) => (share === 1 ? high : Math.min(high, inside(share))),
    shareOf: (value) => (low > 0 ? Math.log(value / low) : value - low) / span,
    slopeAt: (share) => (low > 0 ? inside(share) * span : span),
  };
}

function checkObservations(observations: readonly Observation[], names: readonly string[]): void {
  checkList('calibrate: observations', 'an array of at least one { speed, conditions }', observations);
  const weighted = observations.some((observation) => observation?.uncertainty !== undefined);
  for (const [index, observation] of observations.entries()) {
    const label = `calibrate: observations[${index}]`;
    checkOptions(label, observation, ['speed', 'uncertainty', 'conditions', 'biomass', 'direction']);
    checkNumber(`${label}.speed (in m/s)`, observation.speed, { minimum: 0 });
    if (weighted) checkNumber(`${label}.uncertainty (in m/s)`, observation.uncertainty, { positive: true });
    const { conditions = {} } = observation;
    if (!isRecord(conditions)) throw invalid(`${label}.conditions`, 'an object { name: value }', conditions);
    const fixed = names.find((name) =>
      Object.keys(conditions).some((set) => set === name || set === ownerOf(name) || ownerOf(set) === name),
    );
    if (fixed === undefined) continue;
    const message = `${label} sets ${fixed}, which is also to be fitted. Take it out of conditions or of bounds.`;
    throw new WildfireError('invalid-value', message);
  }
}

function waveSpeed(model: Model, { biomass, direction }: Observation): number {
  return travellingWave(model, { biomass, direction })?.speed ?? 0;
}

/** The best of the model's own values and a scatter of others, since where fire cannot spread there is no slope to follow. */
async function chooseStart(
  model: Model,
  scales: readonly Scale[],
  residuals: Residuals,
  pause: () => Promise<void>,
): Promise<number[] | undefined> {
  const own = scales.map((scale) => {
    const share = scale.shareOf(Number(model.parameters[scale.name]));
    return share >= 0 && share <= 1 ? share : 0.5;
  });
  const cube = Object.fromEntries(scales.map(({ name }) => [name, [0, 1]]));
  const others = latinHypercube(cube, { count: 5 * scales.length }).map((member) => Object.values(member));
  let best: { point?: number[]; cost: number } = { cost: Infinity };
  for (const point of [own, ...others]) {
    await pause();
    const cost = sumOfSquares(residuals(point));
    if (cost < best.cost) best = { point, cost };
  }
  return best.point;
}

function warningsOf(fit: Omit<Calibration, 'warnings'>, pinned: string[], converged: boolean): Warning[] {
  const { undetermined, table, misfit } = fit;
  const dead = table.filter(({ observed, predicted }) => observed > 0 && predicted === 0).length;
  const problem =
    undetermined.length > 1 ? `tell ${undetermined.join(', ')} apart` : `fix ${undetermined[0]}`;
  const messages = {
    undetermined:
      undetermined.length > 0 &&
      `The data cannot ${problem}: other values within the bounds fit about as well. ` +
        'Fit fewer parameters, or add observations under other conditions.',
    'at-bound':
      pinned.length > 0 && `The fit ended on a bound of ${pinned.join(', ')}. Wider bounds may fit better.`,
    'no-spread':
      dead > 0 && `The fitted model does not spread in ${dead} of the observations in which the fire did.`,
    'no-convergence':
      !converged &&
      `The fit was still moving when it stopped, at a misfit of ${brief(misfit)} m/s. Fit again from the result's model, or fit fewer parameters.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}

/**
 * Fits parameters, within bounds, to observed spread rates by least squares.
 *
 * @example
 * ```ts
 * const { parameters, misfit } = await calibrate(reisch2024(), {
 *   bounds: { cooling: [1000, 10_000] },
 *   observations: [{ speed: 0.15 }, { speed: 0.24, conditions: { wind: 0.1 } }],
 * });
 * ```
 */
export async function calibrate(model: Model, options: CalibrateOptions): Promise<Calibration> {
  checkModel('calibrate', model);
  checkOptions('calibrate', options, ['bounds', 'observations', 'predict', 'signal']);
  const { observations, predict = waveSpeed, signal } = options;
  checkFunction('calibrate: predict', predict);
  checkSignal('calibrate', signal);
  const bounds = checkEntries('calibrate: bounds', '{ cooling: [1000, 8000] }', options.bounds);
  const scales = bounds.map(([name, interval]) => createScale(model, name, interval));
  const names = scales.map(({ name }) => name);
  checkObservations(observations, names);
  const settings = observations.map(({ conditions = {} }) => withParameters(model, conditions));

  const byName = (of: (scale: Scale, axis: number) => number): Record<string, number> =>
    Object.fromEntries(scales.map((scale, axis) => [scale.name, of(scale, axis)]));
  const valuesAt = (point: readonly number[]): Record<string, number> =>
    byName((scale, axis) => scale.valueAt(point[axis]));
  let firstError: WildfireError | undefined;
  const speedsAt = cached((point: readonly number[]) => {
    try {
      return observations.map((observation, index) => {
        const speed = predict(withParameters(settings[index], valuesAt(point)), observation);
        return checkNumber('calibrate: what predict returns (in m/s)', speed);
      });
    } catch (error) {
      // A corner of the bounds may have no answer. That matters only if no point has one.
      if (!(error instanceof WildfireError)) throw error;
      firstError ??= error;
      return observations.map(() => NaN);
    }
  });
  const residuals: Residuals = (point) =>
    observations.map(({ speed, uncertainty = 1 }, index) => (speedsAt(point)[index] - speed) / uncertainty);
  const pause = async (): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve));
    if (signal?.aborted)
      throw new WildfireError('aborted', 'calibrate was cancelled.', { cause: signal.reason });
  };

  const start = await chooseStart(model, scales, residuals, pause);
  if (!start) throw firstError ?? new WildfireError('non-finite', 'calibrate: the misfit overflows.');
  const { point, converged } = await minimise(residuals, start, pause);
  const spare = observations.length - scales.length;
  const scatter = spare > 0 ? Math.sqrt(sumOfSquares(residuals(point)) / spare) : NaN;
  // Stated uncertainties are believed, unless the residuals are larger.
  const noise = observations[0].uncertainty === undefined ? scatter : Math.max(1, scatter || 0);
  const certainty = certainties(residuals, point, noise);
  const table = observations.map(({ speed: observed }, index) => {
    const predicted = speedsAt(point)[index];
    return { observed, predicted, residual: predicted - observed };
  });
  const fit = {
    model: withParameters(model, valuesAt(point)),
    parameters: valuesAt(point),
    standardErrors: byName((scale, axis) => certainty[axis].standardError * scale.slopeAt(point[axis])),
    misfit: Math.sqrt(sumOfSquares(table.map(({ residual }) => residual)) / table.length),
    table,
    undetermined: names.filter((_, axis) => certainty[axis].undetermined),
  };
  const pinned = names.filter((_, axis) => point[axis] === 0 || point[axis] === 1);
  return { ...fit, warnings: warningsOf(fit, pinned, converged) };
}
