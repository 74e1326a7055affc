/** The fit within a basis, and the bound on its error: sections 3.2 and 3.3 of Cascón et al. */
import { Dense } from '../../../numerics/solvers/dense.js';
import { middleSlip, negativeSlip, type WindSite } from './site.js';
import { addCombination, addMultiple, dot, dots } from './span.js';
import { inSlip, linearTerms, pairs, type StationCell, tapsOf, weightsOf } from './terms.js';

/** The operators in the order in which they are kept: the four terms of K, then C, then the ten of D. */
export const boundaryTerm = linearTerms;
export const firstObservation = linearTerms + 1;
export const termCount = linearTerms + 1 + pairs.length;

/** One vector of the basis, with all that the online stage needs to know of it. */
export interface BasisVector {
  readonly vector: Float64Array;
  /** For each operator, its entries between this vector and each up to this one. */
  readonly products: readonly Float64Array[];
  /** Its product with each term of F. */
  readonly loads: Float64Array;
  /** For each operator, the Riesz representation of its image, in orthonormal coordinates. Later ones are longer. */
  readonly images: readonly Float64Array[];
}

export interface Reduction {
  readonly site: WindSite;
  readonly modes: readonly BasisVector[];
  /** As a mode's `images`, for each term of F. */
  readonly loadImages: readonly Float64Array[];
  /** c_ω for the middle of the slip coefficients' ranges, whose a is the ā of the norm. */
  readonly traceConstant: number;
}

/** A share of its length, by which the coordinates of an image may be wrong. The bound allows for it. */
export const imageError = 1e-8;
/** The power method comes to c_ω from below. */
const traceMargin = 1.01;
/** A face at an edge serves the gradient of one cell wholly and of another by half. */
const faceShare = 1.5;

/** What the bound needs for one set of slip coefficients. */
export interface BoundTerms {
  /** The factors of the two residuals' norms in the bounds on ‖e_p‖ₐ and on ‖e_q‖ₐ. Their sums are C₁ and C₂ of (42). */
  readonly potential: readonly number[];
  readonly adjoint: readonly number[];
  /** From ‖e_p‖ₐ to the root mean square of the wind's error, in m/s. */
  readonly toWind: number;
}

/** The coefficients of a site that depend on the slip length. */
export class Coefficients {
  readonly taps: readonly StationCell[];
  /** m at the wanted level in each cell, and at each tap, for the last call of `set`. */
  readonly atLevel: Float64Array;
  readonly atTaps: Float64Array;
  /** For each cell: a and m without slip and for each m of it, and ā. */
  private readonly parts: Float64Array;
  private readonly crowding: Float64Array;

  constructor(private readonly site: WindSite) {
    const { level, roughness } = site;
    const middle = middleSlip(site);
    this.taps = tapsOf(site);
    this.atLevel = level.slice();
    this.crowding = level.slice();
    this.atTaps = new Float64Array(this.taps.length);
    this.parts = new Float64Array(5 * level.length);
    level.forEach((altitude, cell) => {
      const a = inSlip(site, cell, (column) => column.pressureFlux());
      const slip = middle[0] + roughness[cell] * (middle[1] + roughness[cell] * middle[2]);
      this.parts.set(
        [...a, ...inSlip(site, cell, (column) => column.pressureWind(altitude)), a[0] + a[1] * slip],
        5 * cell,
      );
    });
  }

  set(label: string, slip: readonly number[], traceConstant: number): BoundTerms {
    const { site, parts, taps, atLevel, atTaps, crowding } = this;
    const { roughness, grid, regularisation } = site;
    // prettier-ignore
    const constant = slip[0], linear = slip[1], square = slip[2];
    // prettier-ignore
    let least = Infinity, ratio = 0, strongest = 0, densest = 0;
    for (let cell = 0, at = 0; cell < roughness.length; cell++, at += 5) {
      const length = constant + roughness[cell] * (linear + roughness[cell] * square);
      if (length < 0) throw negativeSlip(label, site, slip, cell);
      const a = parts[at] + parts[at + 1] * length;
      const m = (atLevel[cell] = parts[at + 2] + parts[at + 3] * length);
      if (a < least) least = a;
      if (parts[at + 4] > ratio * a) ratio = parts[at + 4] / a;
      if (m * m > strongest) strongest = m * m;
    }
    for (const { cell } of taps) crowding[cell] = 0;
    taps.forEach(({ cell, weight, parts: m }, index) => {
      atTaps[index] = m[0] + constant * m[1] + linear * m[2] + square * m[3];
      densest = Math.max(densest, (crowding[cell] += weight * atTaps[index] ** 2));
    });
    // The paper's √(a₊/a₋), ρ₊m₊/a₋ and c_ω²/α.
    const spread = Math.sqrt(ratio);
    const observed = (faceShare * densest) / (grid.spacing[0] * grid.spacing[1] * least);
    const bounded = (ratio * (traceMargin * traceConstant) ** 2) / regularisation;
    const mixed = spread * (1 + Math.sqrt(observed * bounded));
    return {
      potential: [mixed, spread * bounded],
      adjoint: [spread * observed, mixed],
      toWind: Math.sqrt((faceShare * strongest) / (least * grid.size[0] * grid.size[1])),
    };
  }
}

/** A residual's coordinates, and how wrong their length may be. */
export interface Residual {
  readonly coordinates: Float64Array;
  readonly doubt: number;
}

export const lengthOf = ({ coordinates, doubt }: Residual): number =>
  Math.sqrt(dot(coordinates, coordinates)) + doubt;

const lengths = new WeakMap<Float64Array, number>();

function lengthOfImage(image: Float64Array): number {
  if (!lengths.has(image)) lengths.set(image, Math.sqrt(dot(image, image)));
  return lengths.get(image)!;
}

/** The Galerkin projection for one set of slip coefficients, factored. */
export class ReducedFit {
  private readonly weights: number[];
  private readonly matrix: Dense;

  constructor(
    private readonly reduction: Reduction,
    slip: readonly number[],
  ) {
    const { modes } = reduction;
    const count = modes.length;
    const weights = (this.weights = weightsOf(slip));
    this.matrix = new Dense(2 * count);
    const { values } = this.matrix;
    const put = (row: number, column: number, entries: Float64Array, at: number): void => {
      for (let other = 0; other <= at; other++)
        values[(row + at) * 2 * count + column + other] = values[(row + other) * 2 * count + column + at] =
          entries[other];
    };
    modes.forEach(({ products }, at) => {
      const stiffness = new Float64Array(at + 1);
      const observation = new Float64Array(at + 1);
      weights.forEach((weight, term) => {
        if (term < linearTerms) addMultiple(stiffness, weight, products[term]);
        addMultiple(observation, -weight, products[firstObservation + term]);
      });
      put(0, 0, stiffness, at);
      put(0, count, products[boundaryTerm], at);
      put(count, 0, observation, at);
      put(count, count, stiffness, at);
    });
    this.matrix.eliminate();
  }

  /** The q, on the grid, for a source on the right of (16) and no readings. */
  readonly adjointOf = (source: Float64Array): Float64Array => {
    const vectors = this.reduction.modes.map(({ vector }) => vector);
    const solution = new Float64Array(2 * vectors.length);
    const adjoint = new Float64Array(source.length);
    solution.set(dots(source, vectors));
    this.matrix.solve(solution);
    addCombination(adjoint, solution.subarray(vectors.length), vectors);
    return adjoint;
  };

  /** The coordinates of p and q, and the residuals of (16) and (17). */
  solve(readings: ArrayLike<number>): {
    potential: Float64Array;
    adjoint: Float64Array;
    residuals: Residual[];
  } {
    const { weights, reduction } = this;
    const { modes, loadImages } = reduction;
    const factors = Float64Array.from(
      loadImages,
      (_, index) => readings[Math.floor(index / linearTerms)] * weights[index % linearTerms],
    );
    const solution = new Float64Array(2 * modes.length);
    modes.forEach(({ loads }, at) => (solution[modes.length + at] = dot(loads, factors)));
    this.matrix.solve(solution);
    const potential = solution.subarray(0, modes.length);
    const adjoint = solution.subarray(modes.length);

    const size = Math.max(...(modes.at(-1)?.images ?? loadImages).map(({ length }) => length));
    const [first, second] = [0, 1].map(() => ({ coordinates: new Float64Array(size), doubt: 0 }));
    const add = (residual: typeof first, factor: number, image: Float64Array): void => {
      if (factor === 0) return;
      addMultiple(residual.coordinates, factor, image);
      residual.doubt += 2 * imageError * Math.abs(factor) * lengthOfImage(image);
    };
    loadImages.forEach((image, index) => add(second, factors[index], image));
    modes.forEach(({ images }, at) => {
      add(first, -adjoint[at], images[boundaryTerm]);
      weights.forEach((weight, term) => {
        add(second, weight * potential[at], images[firstObservation + term]);
        if (term >= linearTerms) return;
        add(first, -weight * potential[at], images[term]);
        add(second, -weight * adjoint[at], images[term]);
      });
    });
    return { potential, adjoint, residuals: [first, second] };
  }
}

/** In m/s, from the norms of the two residuals. */
export function windBound({ potential, toWind }: BoundTerms, [first, second]: readonly number[]): number {
  return toWind * (potential[0] * first + potential[1] * second);
}
