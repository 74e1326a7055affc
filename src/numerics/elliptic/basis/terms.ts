/**
 * The fit of the inflow as equations (16) and (17) of Cascón et al., K p + C q = 0 and K q − D p = F, split into terms
 * that do not depend on the parameters: (37) and (38). What is measured is m∇p, and both a and m are affine in three
 * parameters d. A face takes the arithmetic mean of its cells' a, which keeps K affine too.
 */
import { cellCount, type Grid } from '../../../core/grid.js';
import type { Tap, TapVectors } from '../inflow-fit.js';
import { eachInnerFace, type OnFace } from '../neumann.js';
import { GridPerimeter } from '../perimeter.js';

/** Each weight θ of (37) is the product of two of 1, d₀, d₁ and d₂. K and F have only the first four. */
export const pairs = [
  [0, 0],
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
  [1, 1],
  [2, 2],
  [3, 3],
];
export const linearTerms = 4;

export function weightsOf(parameters: readonly number[]): number[] {
  const factors = [1, ...parameters];
  return pairs.map(([first, second]) => factors[first] * factors[second]);
}

/** The two cells whose difference gives a derivative. */
export interface Difference {
  readonly behind: number;
  readonly ahead: number;
  /** One over their distance. */
  readonly scale: number;
}

/** A tap at which m∇p is measured. */
export interface GradientTap extends Tap {
  /** What 1, d₀, d₁ and d₂ multiply in m. */
  readonly parts: readonly number[];
  /** For each axis. */
  readonly differences: readonly Difference[];
}

/** For each axis, a central difference, which is one-sided at an edge. */
export function differencesAt(grid: Grid, cell: number): Difference[] {
  const strides = [1, grid.cells[0]];
  return strides.map((stride, axis) => {
    const index = Math.floor(cell / stride) % grid.cells[axis];
    const back = index > 0 ? 1 : 0;
    const forth = index < grid.cells[axis] - 1 ? 1 : 0;
    return {
      behind: cell - back * stride,
      ahead: cell + forth * stride,
      scale: 1 / ((back + forth) * grid.spacing[axis]),
    };
  });
}

export function gradientAt({ differences }: GradientTap, axis: number, potential: Float64Array): number {
  const { behind, ahead, scale } = differences[axis];
  return (potential[ahead] - potential[behind]) * scale;
}

/** m∇p in every cell, by the same differences. */
export function scaledGradient(grid: Grid, factors: Float64Array, potential: Float64Array): Float64Array[] {
  const [columns, rows] = grid.cells;
  const alongX = new Float64Array(potential.length);
  const alongY = new Float64Array(potential.length);
  const perWidth = 1 / grid.spacing[0];
  for (let row = 0, cell = 0; row < rows; row++) {
    const below = row > 0 ? columns : 0;
    const above = row < rows - 1 ? columns : 0;
    const scaleY = columns / ((below + above) * grid.spacing[1]);
    for (let column = 0; column < columns; column++, cell++) {
      const back = column > 0 ? 1 : 0;
      const forth = column < columns - 1 ? 1 : 0;
      const scaleX = back === forth ? perWidth / 2 : perWidth;
      alongX[cell] = factors[cell] * (potential[cell + forth] - potential[cell - back]) * scaleX;
      alongY[cell] = factors[cell] * (potential[cell + above] - potential[cell - below]) * scaleY;
    }
  }
  return [alongX, alongY];
}

/** The conductance of each face, for an a in each cell. */
export function meanConductance({ spacing }: Grid, conductivity: Float64Array): OnFace<number> {
  const aspect = spacing[1] / spacing[0];
  return (axis, before, after) => {
    const sum = conductivity[before] + conductivity[after];
    return axis === 0 ? (sum * aspect) / 2 : sum / (2 * aspect);
  };
}

/** A fit whose coefficients are affine in its parameters. */
export interface AffineFit {
  readonly grid: Grid;
  /** α. */
  readonly regularisation: number;
  readonly stationCount: number;
  readonly taps: readonly GradientTap[];
  /** What 1, d₀, d₁ and d₂ multiply in a. */
  readonly conductivities: readonly Float64Array[];
}

/** The operators of the fit. Each takes a value for each cell, and gives a source for each. */
export class FitTerms {
  readonly perimeter: GridPerimeter;

  constructor(readonly fit: AffineFit) {
    this.perimeter = new GridPerimeter(fit.grid);
  }

  /** A term of K. */
  stiffness(term: number, values: Float64Array): Float64Array {
    const { grid, conductivities } = this.fit;
    const conductanceOf = meanConductance(grid, conductivities[term]);
    const source = new Float64Array(values.length);
    eachInnerFace(grid, (axis, before, after) => {
      const flow = conductanceOf(axis, before, after) * (values[before] - values[after]);
      source[before] += flow;
      source[after] -= flow;
    });
    return source;
  }

  /** C: the edges' mass matrix over α. */
  boundary(values: Float64Array): Float64Array {
    const { perimeter, fit } = this;
    return perimeter.sourceOf(perimeter.trace(values).map((value) => value / fit.regularisation));
  }

  /** Σ ρ w·∇ψ, for a vector w at each tap. */
  spread(vectors: TapVectors): Float64Array {
    const source = new Float64Array(cellCount(this.fit.grid));
    this.fit.taps.forEach(({ weight, differences }, index) => {
      differences.forEach(({ behind, ahead, scale }, axis) => {
        const value = weight * scale * vectors(index, axis);
        source[ahead] += value;
        source[behind] -= value;
      });
    });
    return source;
  }

  /** A term of D. */
  observation(term: number, values: Float64Array): Float64Array {
    const [first, second] = pairs[term];
    const multiplicity = first === second ? 1 : 2;
    return this.spread((index, axis) => {
      const tap = this.fit.taps[index];
      return multiplicity * tap.parts[first] * tap.parts[second] * gradientAt(tap, axis, values);
    });
  }

  /** The terms of F, four for each component of each station's reading. */
  loads(): Float64Array[] {
    const { taps, stationCount } = this.fit;
    return Array.from({ length: 2 * linearTerms * stationCount }, (_, load) => {
      const reading = Math.floor(load / linearTerms);
      const term = load % linearTerms;
      return this.spread((index, axis) => {
        const { station, parts } = taps[index];
        return 2 * station + axis === reading ? -parts[term] : 0;
      });
    });
  }
}
