import { checkFunction, checkInteger, checkNumber, checkOptions } from '../../../core/checks.js';
import { inspectHook } from '../../../core/display.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import type { Grid } from '../../../core/grid.js';
import { finishInSlices } from '../../../core/steps.js';
import { CallbackMonitor } from '../../../numerics/run/callbacks.js';
import { checkComponents, createWindField, type WindField } from '../field.js';
import { surfaceOf } from '../interpolate.js';
import { fitWarnings, rootMeanSquare, type StationFit } from '../layer-wind.js';
import { checkStations, type Station } from '../station.js';
import { FullFit } from './full-fit.js';
import { type BasisProgress, train, type Trained } from './greedy.js';
import { Coefficients, lengthOf, ReducedFit, windBound } from './reduced.js';
import {
  checkSameMap,
  checkSite,
  middleSlip,
  siteOptionNames,
  type WindMap,
  type WindSiteOptions,
} from './site.js';
import { addCombination } from './span.js';
import { gradientAt, FitTerms } from './terms.js';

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

/** m∇p along each axis, by central differences, which are one-sided at the edges. */
function windOf(
  { cells: [columns, rows], spacing }: Grid,
  factors: Float64Array,
  potential: Float64Array,
): Float64Array[] {
  const east = new Float64Array(potential.length);
  const north = new Float64Array(potential.length);
  const across = 1 / spacing[0];
  for (let row = 0, cell = 0; row < rows; row++) {
    const below = row > 0 ? columns : 0;
    const above = row < rows - 1 ? columns : 0;
    const along = columns / ((below + above) * spacing[1]);
    for (let column = 0; column < columns; column++, cell++) {
      const back = column > 0 ? 1 : 0;
      const ahead = column < columns - 1 ? 1 : 0;
      east[cell] =
        factors[cell] *
        (potential[cell + ahead] - potential[cell - back]) *
        (back === ahead ? across / 2 : across);
      north[cell] = factors[cell] * (potential[cell + above] - potential[cell - below]) * along;
    }
  }
  return [east, north];
}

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
  private readonly coefficients: Coefficients;

  /** @internal */
  constructor(trained: Trained) {
    const { site, modes, errorBound, tolerance } = trained;
    this.trained = trained;
    this.coefficients = new Coefficients(site);
    this.grid = site.grid;
    this.size = modes.length;
    this.trainingPoints = trained.trainingPoints;
    this.errorBound = errorBound;
    const message = `The basis reached an error bound of ${brief(errorBound, 2)} m/s, and not the tolerance of ${tolerance}. Narrow slipCoefficients, or raise regularisation.`;
    this.warnings = errorBound > tolerance ? [{ code: 'tolerance-not-met', message }] : [];
  }

  /** The wind for some readings, with a bound on its error. */
  solve(options: BasisReadings): BasisWind {
    return this.fit('solve', options, (slip, readings) => {
      const { potential: coordinates, residuals } = new ReducedFit(this.trained, slip).solve(readings);
      const potential = new Float64Array(this.trained.site.ground.length);
      addCombination(
        potential,
        coordinates,
        this.trained.modes.map(({ vector }) => vector),
      );
      return [potential, residuals.map(lengthOf)];
    });
  }

  /** The full fit, which `solve` approximates and to which its bound refers. Its own `errorBound` is 0. */
  solveFully(options: BasisReadings): BasisWind {
    return this.fit('solveFully', options, (slip, readings) => [
      new FullFit(new FitTerms(this.trained.site), slip).solve(readings)[0],
    ]);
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
      if (
        Math.hypot(position[0] - own.position[0], position[1] - own.position[1], height - own.height) < 0.01
      )
        return { ...own, name, wind };
      const problem = `stations[${index}] must be where the basis has it, at ${describe(own.position)} and ${own.height} m up`;
      throw new WildfireError(
        'shape-mismatch',
        `${label}: ${problem}. Keep the stations in order, or build a new basis.`,
      );
    });
  }

  private rangeWarnings(
    stations: readonly Required<Station>[],
    slip: readonly number[],
    errorBound: number,
  ): Warning[] {
    const { site, maximumSpeed } = this.trained;
    const strays = [
      ...stations.flatMap(({ name, wind }) =>
        Math.hypot(...wind) > maximumSpeed * (1 + 1e-9)
          ? [
              `station ${describe(name)} reads ${brief(Math.hypot(...wind), 3)} m/s, above the maximumSpeed of ${maximumSpeed}`,
            ]
          : [],
      ),
      ...site.slipRanges.flatMap(([low, high], index) =>
        slip[index] < low || slip[index] > high
          ? [`slipCoefficients[${index}] is ${brief(slip[index])}, outside ${low} to ${high}`]
          : [],
      ),
    ];
    const message = `The basis was not trained for this: ${strays.join('; ')}. The error bound of ${brief(errorBound, 2)} m/s still holds.`;
    return strays.length > 0 ? [{ code: 'outside-range', message }] : [];
  }

  private fit(
    label: string,
    options: BasisReadings,
    solver: (slip: number[], readings: number[]) => [potential: Float64Array, residuals?: number[]],
  ): BasisWind {
    const { trained, coefficients, grid } = this;
    const stations = this.checkReadings(label, options);
    const slip = checkComponents(
      `${label}: slipCoefficients`,
      options.slipCoefficients ?? middleSlip(trained.site),
      ['d0', 'd1', 'd2'],
    );
    const stability = coefficients.set(label, slip, trained.traceConstant);
    const [potential, residuals] = solver(
      slip,
      stations.flatMap(({ wind }) => wind),
    );
    const fitted = stations.map(() => [0, 0]);
    coefficients.taps.forEach((tap, index) => {
      for (let axis = 0; axis < 2; axis++)
        fitted[tap.station][axis] +=
          tap.weight * coefficients.atTaps[index] * gradientAt(tap, axis, potential);
    });
    const fits = stations.map(({ name, wind: measured }, index) => {
      const misfit = Math.hypot(fitted[index][0] - measured[0], fitted[index][1] - measured[1]);
      return { name, measured, fitted: fitted[index], misfit };
    });
    const errorBound = residuals ? windBound(stability, residuals) : 0;
    const warnings = [
      ...(residuals ? [...this.warnings, ...this.rangeWarnings(stations, slip, errorBound)] : []),
      ...fitWarnings(fits),
    ];
    const wind = windOf(grid, coefficients.atLevel, potential);
    return {
      ...createWindField(
        grid,
        wind.map((part) => surfaceOf(part, grid)),
        warnings,
        wind,
      ),
      errorBound,
      stations: fits,
      misfit: rootMeanSquare(fits.map(({ misfit }) => misfit)),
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
  checkOptions(label, options, [
    ...siteOptionNames,
    'maximumSpeed',
    'tolerance',
    'levels',
    'onProgress',
    'signal',
  ]);
  const { maximumSpeed = 15, tolerance = 0.5, levels = 4, onProgress, signal } = options;
  checkNumber(`${label}: maximumSpeed (in m/s)`, maximumSpeed, { positive: true });
  checkNumber(`${label}: tolerance (in m/s)`, tolerance, { positive: true, maximum: maximumSpeed });
  checkInteger(`${label}: levels`, levels, 2, 10);
  if (onProgress !== undefined) checkFunction(`${label}: onProgress`, onProgress);
  const callbacks = new CallbackMonitor();
  const report = (progress: BasisProgress): void => {
    callbacks.rethrow();
    callbacks.watch(onProgress?.(progress));
  };
  const trained = await finishInSlices(
    label,
    train(checkSite(options), { maximumSpeed, tolerance, levels }, report),
    signal,
  );
  await callbacks.settle(signal);
  return new WindBasis(trained);
}
