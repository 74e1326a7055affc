import { checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, describe, invalid, WildfireError } from '../../core/errors.js';
import { checkModel, type Model, unknownParameter } from '../../core/model.js';
import { evenlySpaced } from '../../core/spacing.js';
import { findRoot, type Sample, sampleOf } from '../../numerics/solvers/roots.js';
import { checkDirection } from './problem.js';
import type { Branch } from './shooting.js';
import { createShooter, type FrontOptions, solveWave } from './travelling-wave.js';

/** Where a front ceases to exist: the fold in which the fast and the slow branch meet. */
export interface SpreadThreshold {
  /** Of the parameter. */
  readonly value: number;
  /** Of the last front, in m/s. */
  readonly speed: number;
}

/** A model's fronts, as one parameter or the initial biomass varies over a range. */
class WaveFamily {
  readonly range: number[];

  constructor(
    private readonly label: string,
    private readonly model: Model,
    private readonly name: string,
    range: readonly number[],
    private readonly options: FrontOptions,
  ) {
    checkModel(label, model);
    if (name !== 'biomass' && !Object.hasOwn(model.parameters, name))
      throw unknownParameter(label, String(name), model);
    if (!(range instanceof Array) || range.length !== 2 || range[0] === range[1]) {
      throw invalid(`${label}: the range of ${name}`, '[low, high]', range);
    }
    this.range = range.map((end, side) => checkNumber(`${label}: range[${side}]`, end)).sort((a, b) => a - b);
  }

  private member(value: number): [Model, FrontOptions] {
    const { label, model, name, options } = this;
    if (name === 'biomass') return [model, { ...options, biomass: value }];
    const isVector = model.parts.declarations.get(name)?.isVector;
    return [
      model.set({
        [name]: isVector ? checkDirection(label, options.direction).map((share) => share * value) : value,
      }),
      options,
    ];
  }

  /** The largest surplus of heat at any speed, and that speed. */
  private summit(value: number, enough: number, tolerance: number): { surplus: number; speed: number } {
    const shooter = createShooter(this.label, ...this.member(value), tolerance);
    const [logDecay, surplus] = shooter.best(enough, Math.sqrt(tolerance));
    return { surplus, speed: shooter.problem.speedAt(Math.exp(logDecay)) || 0 };
  }

  /** Positive where fire spreads. */
  readonly margin = (value: number): number => this.summit(value, 0.5, 1e-8).surplus;

  spreads(value: number): boolean {
    return this.summit(value, 0, 1e-6).surplus > 0;
  }

  fold(first: Sample, second: Sample): SpreadThreshold {
    let value = findRoot(this.margin, first, second, 1e-9 * Math.abs(second[0] - first[0]));
    // In a wide range the fold may lie near zero, where that was not yet precise.
    const reach = 1e-8 * Math.abs(second[0] - first[0]);
    if (reach > 1e-6 * Math.abs(value)) {
      const [low, high] = [Math.max(first[0], value - reach), Math.min(second[0], value + reach)].map((end) =>
        sampleOf(this.margin, end),
      );
      if (low[1] * high[1] < 0) value = findRoot(this.margin, low, high, 1e-7 * reach);
    }
    return { value, speed: this.summit(value, Infinity, 1e-11).speed };
  }

  wave(value: number, branch: Branch): SpeedPoint[] {
    const [model, options] = this.member(value);
    const wave = solveWave(this.label, model, { ...options, branch });
    return wave
      ? [
          {
            value,
            speed: wave.speed,
            peakTemperature: wave.peakTemperature,
            terminalBiomass: wave.terminalBiomass,
          },
        ]
      : [];
  }
}

/**
 * The value of a parameter, or of the initial `'biomass'`, at which a front ceases to exist. Fire must spread at
 * one end of the range and not at the other. A wind is varied along the direction of the front.
 *
 * @example
 * ```ts
 * spreadThreshold(reisch2024(), 'wind', [-0.5, 0]).value; // −0.1143885
 * ```
 */
export function spreadThreshold(
  model: Model,
  name: string,
  range: readonly number[],
  options: FrontOptions = {},
): SpreadThreshold {
  checkOptions('spreadThreshold', options, ['biomass', 'direction']);
  const family = new WaveFamily('spreadThreshold', model, name, range, options);
  const [low, high] = family.range.map((end) => sampleOf(family.margin, end));
  if (low[1] > 0 !== high[1] > 0) return family.fold(low, high);
  throw new WildfireError(
    'invalid-value',
    `spreadThreshold: fire spreads at ${low[1] > 0 ? 'both ends' : 'neither end'} of the range ${describe(family.range.map((end) => Number(brief(end))))} of ${name}. ` +
      'Give a range that holds the threshold; speedCurve shows where it is.',
  );
}

/** A wave, at one value of a parameter. */
export interface SpeedPoint extends SpreadThreshold {
  /** In K. */
  readonly peakTemperature: number;
  readonly terminalBiomass: number;
}

/** The result of {@link speedCurve}. Each list is in rising order of the parameter. */
export interface SpeedCurve {
  /** The parameter's name, and its unit. */
  readonly name: string;
  readonly unit: string;
  /** The fronts that fires settle on. */
  readonly fast: readonly SpeedPoint[];
  readonly slow: readonly SpeedPoint[];
  /** Where the two branches meet. */
  readonly folds: readonly SpreadThreshold[];
}

/** Options of {@link speedCurve}. */
export interface SpeedCurveOptions extends FrontOptions {
  /** How many values to take between two folds or ends of the range. 25 by default. */
  readonly points?: number;
}

/** Both branches of the speed against a parameter or the initial `'biomass'`, with points gathered at each fold. */
export function speedCurve(
  model: Model,
  name: string,
  range: readonly number[],
  options: SpeedCurveOptions = {},
): SpeedCurve {
  checkOptions('speedCurve', options, ['biomass', 'direction', 'points']);
  const family = new WaveFamily('speedCurve', model, name, range, options);
  const points = checkInteger('speedCurve: points', options.points ?? 25, 2, 10_000);
  const [low, high] = family.range;
  const scan = evenlySpaced(low, high, Math.min(points, 25));
  const spreads = scan.map((value) => family.spreads(value));
  const folds = scan.slice(1).flatMap((value, index) => {
    if (spreads[index] === spreads[index + 1]) return [];
    return family.fold(sampleOf(family.margin, scan[index]), sampleOf(family.margin, value));
  });
  const edges = [low, ...folds.map(({ value }) => value), high];
  const values = edges.slice(1).flatMap((end, index) => {
    if (spreads[0] !== (index % 2 === 0)) return [];
    // The speed goes as the square root of the distance from a fold, which a cosine's spacing undoes.
    const [foldFirst, foldLast] = [index > 0, index < folds.length];
    const angles = evenlySpaced(
      foldFirst ? 0 : Math.PI / 2,
      foldLast ? Math.PI : Math.PI / 2,
      points + +foldFirst + +foldLast,
    );
    const cosines = angles.map(Math.cos);
    const shares =
      foldFirst || foldLast
        ? cosines.map((cosine) => (cosine - cosines[0]) / ((cosines.at(-1) as number) - cosines[0]))
        : evenlySpaced(0, 1, points);
    return shares
      .slice(+foldFirst, foldLast ? -1 : undefined)
      .map((share) => edges[index] * (1 - share) + end * share);
  });
  const [fast, slow] = (['fast', 'slow'] as const).map((branch) =>
    values.flatMap((value) => family.wave(value, branch)),
  );
  const turns = folds.map(({ value }) => `; fold at ${brief(value)}`).join('');
  return summarised(
    { name, unit: model.parts.declarations.get(name)?.unit ?? '', fast, slow, folds },
    () => `Speed against ${name}: ${fast.length} fast and ${slow.length} slow waves${turns}`,
  );
}
