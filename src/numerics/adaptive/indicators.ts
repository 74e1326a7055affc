/** The estimators of Theorems 1 and 2 of Cascón, Ferragut and Asensio (2006), with every constant 1. */
import type { MixedSolution } from './mixed-step.js';
import { gauss, type Moments } from './moments.js';
import { type Tree, wall } from './tree.js';

/** Whose error is estimated: that of u, the largest over time in L², or that of the flux p. */
export type Estimator = 'value' | 'flux';

/** A step that has been solved. */
export interface Trial extends MixedSolution {
  readonly tree: Tree;
  /** k. */
  readonly step: number;
  /** The earlier values on this tree, and ‖D‖² in each cell: what merging took from them. */
  readonly means: Float64Array;
  readonly losses: Float64Array;
  /** The source at the step's three Gauss times. */
  readonly sources: readonly Moments[];
}

/** E_h and E_c of each cell, and E_h, E_c and E_k of the step. */
export interface ErrorEstimate {
  readonly spaceByCell: Float64Array;
  readonly mergingByCell: Float64Array;
  readonly space: number;
  readonly merging: number;
  readonly time: number;
}

export function rootSumOfSquares(values: Float64Array): number {
  return Math.sqrt(values.reduce((total, value) => total + value * value, 0));
}

/** The mean of the square of a function that is linear between two values. */
const meanSquare = (first: number, last: number): number => (first * first + first * last + last * last) / 3;

/** Σ h_e ‖J_t‖² over the edges of each cell, which shares each with its neighbour. J_t is the jump of P along the edge. */
function tangentialJumps({ tree, fluxes }: Trial): Float64Array {
  const jumps = new Float64Array(tree.leaves.length);
  for (let cell = 0; cell < jumps.length && tree.dimensions > 1; cell++) {
    for (let side = 0; side < 4; side++) {
      const other = tree.neighbour(cell, side) ?? wall;
      // An edge between equal cells is met twice.
      if (other === wall || (side % 2 === 1 && tree.leaves[other].level === tree.leaves[cell].level))
        continue;
      const axis = 1 - (side >> 1);
      const jumpAt = (end: number): number => {
        const share = (tree.place(cell, axis, end) - tree.place(other, axis, 0)) / tree.width(other, axis);
        const at = 4 * other + 2 * axis;
        return fluxes[4 * cell + 2 * axis + end] - (fluxes[at] + share * (fluxes[at + 1] - fluxes[at]));
      };
      const half = (tree.width(cell, axis) ** 2 * meanSquare(jumpAt(0), jumpAt(1))) / 2;
      jumps[cell] += half;
      jumps[other] += half;
    }
  }
  return jumps;
}

export class Indicators {
  /** The estimator for the flux adds up over the whole time, and so carries √T. */
  private readonly factor: number;

  constructor(
    private readonly estimator: Estimator,
    until: number,
  ) {
    this.factor = estimator === 'flux' ? Math.sqrt(until) : 1;
  }

  /** E_c of a cell, from ‖D‖² and h². */
  merging(loss: number, squaredDiameter: number, step: number): number {
    return this.factor * Math.sqrt(loss * Math.max(1, squaredDiameter / step ** 2));
  }

  of(trial: Trial): ErrorEstimate {
    const { tree, step, values, fluxes, outflows, means, losses, sources } = trial;
    const sides = 2 * tree.dimensions;
    const jumps = this.estimator === 'flux' ? tangentialJumps(trial) : undefined;
    // ‖R‖² over the domain at each Gauss time, where R = f − div P.
    const residuals = sources.map(() => 0);
    let change = 0;
    const spaceByCell = values.map((value, cell) => {
      const area = tree.area(cell);
      let flux = 0;
      let largest = 0;
      for (let at = sides * cell; at < sides * (cell + 1); at += 2)
        flux += meanSquare(fluxes[at], fluxes[at + 1]);
      for (let moment = 0; moment < sources.length; moment++) {
        const square = sources[moment].variances[cell] + (sources[moment].means[cell] - outflows[cell]) ** 2;
        residuals[moment] += area * square;
        largest = Math.max(largest, square);
      }
      change += area * (value - means[cell]) ** 2;
      return (
        this.factor * Math.sqrt(tree.squaredDiameter(cell) * area * (flux + largest) + (jumps?.[cell] ?? 0))
      );
    });
    const mergingByCell = losses.map((loss, cell) => this.merging(loss, tree.squaredDiameter(cell), step));
    const norms = residuals.map(Math.sqrt);
    const residual = jumps
      ? Math.max(...norms)
      : norms.reduce((total, norm, at) => total + gauss.weights[at] * norm, 0);
    return {
      spaceByCell,
      mergingByCell,
      space: rootSumOfSquares(spaceByCell),
      merging: rootSumOfSquares(mergingByCell),
      time: this.factor * (Math.sqrt(change) + step * residual),
    };
  }
}
