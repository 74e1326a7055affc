/** The fit within a basis: section 3.2 of Cascón et al. */
import { dot } from '../../linear/krylov.js';
import { Dense } from '../../solvers/dense.js';
import type { PerEquation } from './bound.js';
import { addCombination, addMultiple, dots } from './span.js';
import { linearTerms, pairs, weightsOf } from './terms.js';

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
  readonly modes: readonly BasisVector[];
  /** As a mode's `images`, for each term of F. */
  readonly loadImages: readonly Float64Array[];
  /** c_ω for the middle of the parameters' ranges, whose a is the ā of the norm. */
  readonly traceConstant: number;
}

/** A share of its length, by which the coordinates of an image may be wrong. The bound allows for it. */
export const imageError = 1e-8;

/** A residual's coordinates, and how wrong their length may be. */
export interface Residual {
  readonly coordinates: Float64Array;
  doubt: number;
}

/** The coordinates of p and q in the basis, and what they leave of the equations. */
export interface ReducedSolution {
  readonly potential: Float64Array;
  readonly adjoint: Float64Array;
  readonly residuals: PerEquation<Residual>;
}

export function lengthOf({ coordinates, doubt }: Residual): number {
  return Math.sqrt(dot(coordinates, coordinates)) + doubt;
}

const lengths = new WeakMap<Float64Array, number>();

function lengthOfImage(image: Float64Array): number {
  if (!lengths.has(image)) lengths.set(image, Math.sqrt(dot(image, image)));
  return lengths.get(image)!;
}

function addImage(residual: Residual, factor: number, image: Float64Array): void {
  if (factor === 0) return;
  addMultiple(residual.coordinates, factor, image);
  residual.doubt += 2 * imageError * Math.abs(factor) * lengthOfImage(image);
}

/** Fills one row and one column of a symmetric block, up to its diagonal. The block begins at `top` and `left`. */
function setBorder({ values, columns }: Dense, top: number, left: number, entries: Float64Array): void {
  const last = entries.length - 1;
  for (let other = 0; other <= last; other++) {
    values[(top + last) * columns + left + other] = entries[other];
    values[(top + other) * columns + left + last] = entries[other];
  }
}

/** The Galerkin projection for one set of parameters, factored. */
export class ReducedFit {
  private readonly weights: number[];
  private readonly matrix: Dense;

  constructor(
    private readonly reduction: Reduction,
    parameters: readonly number[],
  ) {
    const count = reduction.modes.length;
    const weights = weightsOf(parameters);
    const matrix = new Dense(2 * count);
    reduction.modes.forEach(({ products }, mode) => {
      const stiffness = new Float64Array(mode + 1);
      const observation = new Float64Array(mode + 1);
      weights.forEach((weight, term) => {
        if (term < linearTerms) addMultiple(stiffness, weight, products[term]);
        addMultiple(observation, -weight, products[firstObservation + term]);
      });
      setBorder(matrix, 0, 0, stiffness);
      setBorder(matrix, 0, count, products[boundaryTerm]);
      setBorder(matrix, count, 0, observation);
      setBorder(matrix, count, count, stiffness);
    });
    matrix.eliminate();
    this.weights = weights;
    this.matrix = matrix;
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

  solve(readings: ArrayLike<number>): ReducedSolution {
    const { weights, reduction } = this;
    const { modes, loadImages } = reduction;
    const loadWeights = Float64Array.from(
      loadImages,
      (_, index) => readings[Math.floor(index / linearTerms)] * weights[index % linearTerms],
    );
    const solution = new Float64Array(2 * modes.length);
    modes.forEach(({ loads }, mode) => {
      solution[modes.length + mode] = dot(loads, loadWeights);
    });
    this.matrix.solve(solution);
    const potential = solution.subarray(0, modes.length);
    const adjoint = solution.subarray(modes.length);
    return { potential, adjoint, residuals: this.residualsOf(potential, adjoint, loadWeights) };
  }

  private residualsOf(
    potential: Float64Array,
    adjoint: Float64Array,
    loadWeights: Float64Array,
  ): PerEquation<Residual> {
    const { modes, loadImages } = this.reduction;
    const latestImages = modes.at(-1)?.images ?? loadImages;
    const size = Math.max(...latestImages.map(({ length }) => length));
    const ofState = { coordinates: new Float64Array(size), doubt: 0 };
    const ofAdjoint = { coordinates: new Float64Array(size), doubt: 0 };
    loadImages.forEach((image, index) => addImage(ofAdjoint, loadWeights[index], image));
    modes.forEach(({ images }, mode) => {
      addImage(ofState, -adjoint[mode], images[boundaryTerm]);
      this.weights.forEach((weight, term) => {
        addImage(ofAdjoint, weight * potential[mode], images[firstObservation + term]);
        if (term >= linearTerms) return;
        addImage(ofState, -weight * potential[mode], images[term]);
        addImage(ofAdjoint, -weight * adjoint[mode], images[term]);
      });
    });
    return { state: ofState, adjoint: ofAdjoint };
  }
}
