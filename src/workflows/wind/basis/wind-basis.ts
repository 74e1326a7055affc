import { checkNumber, checkOptions } from '../../../core/checks.js';
import { inspectHook } from '../../../core/display.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import type { Grid } from '../../../core/grid.js';
import { type OptionTable, readValues } from '../../../core/options.js';
import { checkComponents } from '../../../models/wind/components.js';
import { slipCoefficientNames } from '../../../models/wind/slip.js';
import type { Station } from '../../../models/wind/stations.js';
import { boundTermsOf, errorBoundOf } from '../../../numerics/elliptic/basis/bound.js';
import { lengthOf, ReducedFit } from '../../../numerics/elliptic/basis/reduced.js';
import { addCombination } from '../../../numerics/elliptic/basis/span.js';
import { gradientAt, scaledGradient } from '../../../numerics/elliptic/basis/terms.js';
import { surfaceOf } from '../../../numerics/elliptic/bilinear.js';
import { CallbackMonitor } from '../../../numerics/run/callbacks.js';
import { checkSupervision, supervise, supervisionNames } from '../../../numerics/run/supervision.js';
import { createWindField, type WindField } from '../field.js';
import {
  checkStations,
  compareWithStations,
  fitWarnings,
  overallMisfit,
  readingsOf,
  type StationFit,
} from '../station.js';
import { SiteCoefficients, type SlipCoefficients } from './coefficients.js';
import {
  checkSameMap,
  checkSite,
  middleSlip,
  siteOptionNames,
  type WindMap,
  type WindSiteOptions,
} from './site.js';
import { type BasisProgress, type Trained, trainForSite, type Training } from './training.js';

/** Options of {@link windBasis}. */
export interface WindBasisOptions extends WindSiteOptions {
  /** Of the readings that it is trained for, in m/s. 15 by default. */
  readonly maximumSpeed?: number;
  /** The error bound to reach for all of them, in m/s. 0.5 by default; true errors are hundreds of times smaller than their bounds. */
  readonly tolerance?: number;
  /** At how many values it is trained for each slip coefficient that has a range. 4 by default. */
  readonly levels?: number;
  /** Called before each full fit, and at the end. */
  readonly onProgress?: (progress: BasisProgress) => void;
  /** Cancels it: the promise rejects with an error of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** What a {@link WindBasis} is asked. A terrain, if one is given, must be the basis's own. */
export interface BasisReadings extends WindMap {
  /** Those of the basis, in the same order, with their readings. */
  readonly stations: readonly Station[];
  /** `[d₀, d₁, d₂]`. By default the middle of each one's range. */
  readonly slipCoefficients?: readonly number[];
}

/** A wind from a {@link WindBasis}. */
export interface BasisWind extends WindField {
  /** Its difference from the full fit, as a root mean square over the map, is at most this, in m/s. */
  readonly errorBound: number;
  readonly stations: readonly StationFit[];
  /** The root mean square of their misfits, in m/s. */
  readonly misfit: number;
}

/** What a basis is asked, once it is checked. */
interface BasisQuestion {
  readonly stations: readonly Required<Station>[];
  readonly slip: readonly number[];
  readonly coefficients: SlipCoefficients;
}

/** In m. A station that lies no farther from the basis's own is the same. */
const samePlace = 0.01;

const trainingOptions = {
  maximumSpeed: { default: 15, positive: true, unit: 'm/s' },
  tolerance: { default: 0.5, positive: true, unit: 'm/s' },
  levels: { default: 4, integer: true, minimum: 2, maximum: 10 },
} as const satisfies OptionTable<Training>;

/** The station fit of {@link layerWind} on one terrain, reduced to a few dozen vectors. {@link windBasis} builds it. */
export class WindBasis {
  readonly grid: Grid;
  /** How many vectors it has, N. */
  readonly size: number;
  /** For how many sets of readings and slip coefficients it was trained. */
  readonly trainingPoints: number;
  /** The largest over those, in m/s. */
  readonly errorBound: number;
  readonly warnings: readonly Warning[];
  /** @internal */
  readonly trained: Trained;
  private readonly coefficients: SiteCoefficients;

  /** @internal */
  constructor(trained: Trained) {
    const { site, modes, errorBound, tolerance } = trained;
    this.trained = trained;
    this.coefficients = new SiteCoefficients(site);
    this.grid = site.grid;
    this.size = modes.length;
    this.trainingPoints = trained.trainingPoints;
    this.errorBound = errorBound;
    const message = `The basis reached an error bound of ${brief(errorBound, 2)} m/s, and not the tolerance of ${tolerance}. Narrow slipCoefficients, or raise regularisation.`;
    this.warnings = errorBound > tolerance ? [{ code: 'tolerance-not-met', message }] : [];
  }

  /** The wind for some readings, with a bound on its error. */
  solve(options: BasisReadings): BasisWind {
    const { trained } = this;
    const question = this.checkQuestion('solve', options);
    const reduced = new ReducedFit(trained, question.slip).solve(readingsOf(question.stations));
    const vectors = trained.modes.map(({ vector }) => vector);
    const potential = new Float64Array(trained.site.ground.length);
    addCombination(potential, reduced.potential, vectors);
    const errorBound = errorBoundOf(
      boundTermsOf(trained.site, question.coefficients, trained.traceConstant),
      {
        state: lengthOf(reduced.residuals.state),
        adjoint: lengthOf(reduced.residuals.adjoint),
      },
    );
    const warnings = [...this.warnings, ...this.rangeWarnings(question, errorBound)];
    return this.windOf(question, potential, errorBound, warnings);
  }

  /** The full fit, which `solve` approximates and to which its bound refers. Its own `errorBound` is 0. */
  solveFully(options: BasisReadings): BasisWind {
    const { coefficients } = this;
    const question = this.checkQuestion('solveFully', options);
    const fit = coefficients.fullFit(coefficients.terms(), question.slip);
    return this.windOf(question, fit.solve(readingsOf(question.stations)).potential, 0, []);
  }

  private checkQuestion(label: string, options: BasisReadings): BasisQuestion {
    const stations = this.checkReadings(label, options);
    const given = options.slipCoefficients ?? middleSlip(this.trained.site);
    const slip = checkComponents(`${label}: slipCoefficients`, given, slipCoefficientNames);
    return { stations, slip, coefficients: this.coefficients.at(label, slip) };
  }

  private checkReadings(label: string, options: BasisReadings): Required<Station>[] {
    checkOptions(label, options, ['stations', 'slipCoefficients', 'terrain', 'grid']);
    const { site } = this.trained;
    if (options.terrain !== undefined || options.grid !== undefined) checkSameMap(label, site, options);
    const stations = checkStations(`${label}: stations`, options.stations, site.grid);
    if (stations.length !== site.stations.length)
      throw invalid(`${label}: stations`, `the ${site.stations.length} of the basis`, options.stations);
    return stations.map(({ position, wind }, index) => {
      const own = site.stations[index];
      const { height = own.height, name = own.name } = options.stations[index];
      const distance = Math.hypot(
        position[0] - own.position[0],
        position[1] - own.position[1],
        height - own.height,
      );
      if (distance < samePlace) return { ...own, name, wind };
      const problem = `stations[${index}] must be where the basis has it, at ${describe(own.position)} and ${own.height} m up`;
      throw new WildfireError(
        'shape-mismatch',
        `${label}: ${problem}. Keep the stations in order, or build a new basis.`,
      );
    });
  }

  private rangeWarnings({ stations, slip }: BasisQuestion, errorBound: number): Warning[] {
    const { site, maximumSpeed } = this.trained;
    const strays: string[] = [];
    for (const { name, wind } of stations) {
      const speed = Math.hypot(...wind);
      if (speed > maximumSpeed * (1 + 1e-9))
        strays.push(
          `station ${describe(name)} reads ${brief(speed, 3)} m/s, above the maximumSpeed of ${maximumSpeed}`,
        );
    }
    site.slipRanges.forEach(([low, high], index) => {
      if (slip[index] < low || slip[index] > high)
        strays.push(`slipCoefficients[${index}] is ${brief(slip[index])}, outside ${low} to ${high}`);
    });
    const message = `The basis was not trained for this: ${strays.join('; ')}. The error bound of ${brief(errorBound, 2)} m/s still holds.`;
    return strays.length > 0 ? [{ code: 'outside-range', message }] : [];
  }

  private windOf(
    { stations, coefficients: { atLevel, atTaps } }: BasisQuestion,
    potential: Float64Array,
    errorBound: number,
    warnings: readonly Warning[],
  ): BasisWind {
    const { grid } = this;
    const { taps } = this.coefficients;
    const fits = compareWithStations(
      stations,
      taps,
      (index, axis) => atTaps[index] * gradientAt(taps[index], axis, potential),
    );
    const wind = scaledGradient(grid, atLevel, potential);
    const surfaces = wind.map((part) => surfaceOf(part, grid));
    return {
      ...createWindField(grid, surfaces, [...warnings, ...fitWarnings(fits)], wind),
      errorBound,
      stations: fits,
      misfit: overallMisfit(fits),
    };
  }

  /** @internal */
  [inspectHook](): string {
    return `WindBasis of ${this.size} vectors on ${this.grid.cells.join(' × ')} cells, with an error bound of ${brief(this.errorBound, 2)} m/s`;
  }
}

/**
 * Prepares the station fit of {@link layerWind} for one terrain and its stations, so that each later set of readings takes
 * milliseconds: the reduced basis of Cascón et al. The ground is not heated.
 *
 * @example
 * ```ts
 * const basis = await windBasis({ terrain: raster, stations });
 * const { wind, errorBound } = basis.solve({ stations: newReadings });
 * ```
 */
export async function windBasis(options: WindBasisOptions): Promise<WindBasis> {
  const label = 'windBasis';
  checkOptions(label, options, [...siteOptionNames, ...Object.keys(trainingOptions), ...supervisionNames]);
  const training = readValues(label, options, trainingOptions);
  checkNumber(`${label}: tolerance (in m/s)`, training.tolerance, {
    positive: true,
    maximum: training.maximumSpeed,
  });
  checkSupervision(label, options);
  const { onProgress, signal } = options;
  // Its progress is told at each full fit, and not by the clock.
  const callbacks = new CallbackMonitor();
  const work = trainForSite(checkSite(options), training, (progress) => {
    callbacks.rethrow();
    callbacks.watch(onProgress?.(progress));
  });
  const finished = await supervise({ work, report: () => undefined, callbacks }, { signal });
  if (!finished) throw new WildfireError('aborted', `${label} was cancelled.`, { cause: signal?.reason });
  return new WindBasis(finished.value);
}
