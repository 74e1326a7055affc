/**
 * The Jacobian J of a fit's residuals, within the few directions in which it is large: the axes of the numbers, and the
 * changes of the maps that the observations feel most. With the prior it gives the Gauss–Newton matrix.
 */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { addCombination, addMultiple, dots, OrthonormalSet } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';

/** Levenberg's: what is added to the curvature along every number's axis, and along every change of the maps. */
export interface StepDamping {
  readonly numbers: number;
  readonly maps: number;
}

export const undamped: StepDamping = { numbers: 0, maps: 0 };

/** This share of a number's curvature keeps the matrix regular. It lies above the errors of the differences. */
const ridge = 1e-8;

/** How many of the last directions show how much curvature is left outside all of them. */
export const lastFew = 4;

export class LowRankJacobian {
  /** Each is one standard deviation of the prior long, and they are independent in the prior. The numbers' come first. */
  readonly directions: Float64Array[];
  /** J along each direction. */
  readonly columns: Float64Array[] = [];
  /** The curvature that is assumed in all other directions, where the prior's is 1. */
  rest = 1;
  /** The lower triangle of JᵀJ. */
  private readonly products: Float64Array[] = [];
  private readonly basis: OrthonormalSet;
  /** The prior's, when the directions were chosen. */
  private readonly variances: Float64Array;

  constructor(private readonly space: SearchSpace) {
    this.variances = space.variances;
    this.basis = new OrthonormalSet((vector) => this.lowered(vector), 1e-8);
    this.directions = this.basis.vectors;
  }

  /** A direction over the prior's variances, whose product with a point is the point's part along it. */
  lowered(direction: Float64Array): Float64Array {
    return direction.map((value, index) => value / this.variances[index]);
  }

  /** The direction in which the prior would move, given some slopes. */
  raised(slopes: Float64Array): Float64Array {
    return slopes.map((value, index) => value * this.variances[index]);
  }

  /** Adds what is new in a direction, if anything is, and gives that. Its column must follow. */
  extend(direction: Float64Array): Float64Array | undefined {
    this.basis.add(direction);
    return this.directions[this.columns.length];
  }

  addColumn(column: Float64Array): void {
    this.columns.push(column);
    this.products.push(dots(column, this.columns));
  }

  /** JᵀJ alone, along one of the directions or between two. */
  felt(first: number, second = first): number {
    return this.products[Math.max(first, second)][Math.min(first, second)];
  }

  /** A point's coordinates along the directions. */
  partsOf(point: Float64Array): Float64Array {
    return dots(this.lowered(point), this.directions);
  }

  /** Adds a multiple of J times a step to some residuals. */
  addChange(residuals: Float64Array, factor: number, step: Float64Array): void {
    addCombination(
      residuals,
      this.partsOf(step).map((part) => factor * part),
      this.columns,
    );
  }

  /** Jᵀ times some weights of the residuals. */
  slopesOf(weights: Float64Array): Float64Array {
    const direction = new Float64Array(this.space.size);
    addCombination(direction, dots(weights, this.columns), this.directions);
    return this.lowered(direction);
  }

  /** The Gauss–Newton matrix along the directions, factored. Numbers that are `held` are cut loose from the rest. */
  factored(damping: StepDamping, held: readonly boolean[] = []): CholeskyDecomposition {
    const { products } = this;
    const { numbers } = this.space;
    const matrix = Matrix.zeros(products.length, products.length);
    products.forEach((row, i) => {
      for (let j = 0; j < i; j++) if (!held[i] && !held[j]) matrix.set(i, j, row[j]).set(j, i, row[j]);
      const number = numbers.at(i);
      const prior = number && number.spread === undefined ? 0 : 1;
      const diagonal = number ? row[i] * (1 + ridge) + damping.numbers : row[i] * (1 + 1e-12) + damping.maps;
      matrix.set(i, i, diagonal + prior || 1);
    });
    return new CholeskyDecomposition(matrix);
  }

  /** Multiplies slopes by the inverse of the Gauss–Newton matrix. */
  inverse(damping: StepDamping, held: readonly boolean[]): (slopes: Float64Array) => Float64Array {
    const { directions } = this;
    const rest = this.rest + damping.maps;
    const factors = directions.length > 0 ? this.factored(damping, held) : undefined;
    return (slopes) => {
      const parts = dots(slopes, directions);
      const solved = factors?.solve(Matrix.columnVector(Array.from(parts))).getColumn(0) ?? [];
      const step = this.raised(slopes).map((value) => value / rest);
      addCombination(
        step,
        solved.map((value, index) => value - parts[index] / rest),
        directions,
      );
      return step;
    };
  }

  /** The same J, along directions that suit the space's prior as it is now. */
  underPresentPrior(): LowRankJacobian {
    const other = new LowRankJacobian(this.space);
    const parts = this.directions.map((direction) => other.basis.add(other.raised(this.lowered(direction))));
    for (let index = 0; index < other.directions.length; index++) {
      const column = new Float64Array(this.columns[0].length);
      parts.forEach((part, old) => addMultiple(column, part[index] ?? 0, this.columns[old]));
      other.addColumn(column);
    }
    other.rest = this.rest;
    return other;
  }

  /** The mean of JᵀJ along the last few changes of the maps. */
  lastFelt(): number {
    const last = this.columns.slice(this.space.numbers.length).slice(-lastFew);
    return last.reduce((total, column) => total + dot(column, column), 0) / Math.max(1, last.length);
  }
}
