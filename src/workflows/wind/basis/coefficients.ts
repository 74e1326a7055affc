/** The layer model as a reduced basis needs it: its a and m, which are affine in the slip coefficients. */
import { describe, WildfireError } from '../../../core/errors.js';
import { describeCell } from '../../../core/grid.js';
import { AirColumn } from '../../../models/wind/column.js';
import { type LinearInSlip, slipLengthOf, slipPartsOf } from '../../../models/wind/slip.js';
import type { CoefficientExtremes } from '../../../numerics/elliptic/basis/bound.js';
import { FullFit } from '../../../numerics/elliptic/basis/full-fit.js';
import {
  differencesAt,
  FitTerms,
  type GradientTap,
  linearTerms,
} from '../../../numerics/elliptic/basis/terms.js';
import { type StationTap, stationTaps } from '../station.js';
import { middleSlip, type WindSite } from './site.js';

const advice = {
  potential: { label: 'windBasis', remedy: 'Raise the lid.' },
  inflow: { label: 'windBasis', remedy: 'Raise regularisation.' },
};

/** A quantity that is linear in the slip length, in each cell. */
type MapInSlip = Record<keyof LinearInSlip, Float64Array>;

/** The coefficients for one set of slip coefficients. */
export interface SlipCoefficients extends CoefficientExtremes {
  /** m at the wanted level in each cell. The next call of `at` overwrites it. */
  readonly atLevel: Float64Array;
  /** m at each tap. */
  readonly atTaps: readonly number[];
}

function inSlip(
  { lid, ground }: WindSite,
  cell: number,
  valueOf: (column: AirColumn) => number,
): LinearInSlip {
  const withoutSlip = valueOf(new AirColumn(ground[cell], lid, 0));
  const withSlip = valueOf(new AirColumn(ground[cell], lid, lid));
  return { withoutSlip, perSlip: (withSlip - withoutSlip) / lid };
}

function mapInSlip(site: WindSite, valueOf: (column: AirColumn, cell: number) => number): MapInSlip {
  const { length } = site.ground;
  const map = { withoutSlip: new Float64Array(length), perSlip: new Float64Array(length) };
  for (let cell = 0; cell < length; cell++) {
    const { withoutSlip, perSlip } = inSlip(site, cell, (column) => valueOf(column, cell));
    map.withoutSlip[cell] = withoutSlip;
    map.perSlip[cell] = perSlip;
  }
  return map;
}

export class SiteCoefficients {
  readonly taps: readonly (StationTap & GradientTap)[];
  /** a. */
  private readonly conductivity: MapInSlip;
  /** m at the wanted level. */
  private readonly windFactor: MapInSlip;
  /** ā, the a of the norm. */
  private readonly middleConductivity: Float64Array;
  private readonly atLevel: Float64Array;
  /** Σ ρ m² over the taps of each cell. */
  private readonly crowding: Float64Array;

  constructor(private readonly site: WindSite) {
    const { grid, level, roughness } = site;
    this.taps = stationTaps(site, site).map(({ station, cell, weight, altitude }) => {
      const factor = inSlip(site, cell, (column) => column.pressureWind(altitude));
      const parts = slipPartsOf(factor, roughness[cell]);
      return { station, cell, weight, altitude, parts, differences: differencesAt(grid, cell) };
    });
    this.conductivity = mapInSlip(site, (column) => column.pressureFlux());
    this.windFactor = mapInSlip(site, (column, cell) => column.pressureWind(level[cell]));
    const middle = middleSlip(site);
    const { withoutSlip, perSlip } = this.conductivity;
    this.middleConductivity = roughness.map(
      (value, cell) => withoutSlip[cell] + perSlip[cell] * slipLengthOf(middle, value),
    );
    this.atLevel = new Float64Array(level.length);
    this.crowding = new Float64Array(level.length);
  }

  /** It refuses slip coefficients that give a negative slip length. */
  at(label: string, slip: readonly number[]): SlipCoefficients {
    const { site, middleConductivity, atLevel } = this;
    const { roughness } = site;
    const { withoutSlip: stillConductivity, perSlip: conductivityGain } = this.conductivity;
    const { withoutSlip: stillFactor, perSlip: factorGain } = this.windFactor;
    // A typed array keeps this loop, which is much of the online stage, fast for whole numbers and fractions alike.
    const coefficients = Float64Array.from(slip);
    let leastConductivity = Infinity;
    let largestRatio = 0;
    let largestSquare = 0;
    for (let cell = 0; cell < roughness.length; cell++) {
      const length = slipLengthOf(coefficients, roughness[cell]);
      if (length < 0) throw this.negativeSlip(label, slip, cell);
      const a = stillConductivity[cell] + conductivityGain[cell] * length;
      const m = stillFactor[cell] + factorGain[cell] * length;
      atLevel[cell] = m;
      if (a < leastConductivity) leastConductivity = a;
      if (middleConductivity[cell] > largestRatio * a) largestRatio = middleConductivity[cell] / a;
      if (m * m > largestSquare) largestSquare = m * m;
    }
    const weights = [1, ...slip];
    const atTaps = this.taps.map(({ parts }) =>
      parts.reduce((sum, part, term) => sum + weights[term] * part, 0),
    );
    const largestAtTaps = this.largestAtTaps(atTaps);
    return { atLevel, atTaps, leastConductivity, largestRatio, largestSquare, largestAtTaps };
  }

  /** The fit's operators, split by the slip coefficients. */
  terms(): FitTerms {
    const { grid, regularisation, stations, roughness } = this.site;
    const { withoutSlip, perSlip } = this.conductivity;
    const parts = Array.from(roughness, (value, cell) =>
      slipPartsOf({ withoutSlip: withoutSlip[cell], perSlip: perSlip[cell] }, value),
    );
    const conductivities = Array.from({ length: linearTerms }, (_, term) =>
      roughness.map((_, cell) => parts[cell][term]),
    );
    return new FitTerms({
      grid,
      regularisation,
      stationCount: stations.length,
      taps: this.taps,
      conductivities,
    });
  }

  /** The fit on the whole grid, straight from the columns of air. */
  fullFit(terms: FitTerms, slip: readonly number[]): FullFit {
    const { ground, lid, roughness } = this.site;
    const column = (cell: number): AirColumn =>
      new AirColumn(ground[cell], lid, slipLengthOf(slip, roughness[cell]));
    return new FullFit(terms, {
      conductivity: ground.map((_, cell) => column(cell).pressureFlux()),
      factors: this.taps.map(({ cell, altitude }) => column(cell).pressureWind(altitude)),
      advice,
    });
  }

  private largestAtTaps(factors: readonly number[]): number {
    const { taps, crowding } = this;
    let largest = 0;
    for (const { cell } of taps) crowding[cell] = 0;
    taps.forEach(({ cell, weight }, index) => {
      crowding[cell] += weight * factors[index] ** 2;
      largest = Math.max(largest, crowding[cell]);
    });
    return largest;
  }

  private negativeSlip(label: string, slip: readonly number[], cell: number): WildfireError {
    const place = describeCell(this.site.grid, cell);
    return new WildfireError(
      'invalid-value',
      `${label}: the slipCoefficients ${describe(slip)} give a negative slip length in ${place}.`,
    );
  }
}
