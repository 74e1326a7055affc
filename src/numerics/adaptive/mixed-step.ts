/**
 * The backward Euler step of Cascón, Ferragut and Asensio (2006), with Raviart–Thomas fluxes of the lowest order:
 * (P, q) = (U, div q) for every flux q, and U + k div P = U₀ + k f.
 */
import { WildfireError } from '../../core/errors.js';
import { dot, Krylov, type LinearMap } from '../linear/krylov.js';
import { type Tree, wall } from './tree.js';

/** The residual that is left, as a share of the right-hand side. The heat is exact whatever it is. */
const residualShare = 1e-9;
/** Of the conjugate gradients, which stop after a thousand iterations. */
const mostRestarts = 50;

/** U in each cell, and P along the axis through each of its sides: west, east, and in 2D south and north. */
export interface MixedSolution {
  readonly values: Float64Array;
  readonly fluxes: Float64Array;
  /** div P. */
  readonly outflows: Float64Array;
}

/** Solves a symmetric, positive system, with its diagonal as the preconditioner. */
function solve(apply: LinearMap, diagonal: Float64Array, source: Float64Array): Float64Array {
  const precondition: LinearMap = (values, results) => {
    for (let index = 0; index < values.length; index++) results[index] = values[index] / diagonal[index];
  };
  const krylov = new Krylov(source.length);
  const solution = new Float64Array(source.length);
  const correction = source.slice();
  const residual = source.slice();
  for (let round = 0; round <= mostRestarts; round++) {
    const share = residualShare * Math.sqrt(dot(source, source) / dot(residual, residual)) || 0;
    const iterations = krylov.conjugateGradients({ apply, precondition }, residual, correction, share);
    correction.forEach((value, index) => (solution[index] += value));
    if (iterations !== undefined) return solution;
    apply(solution, residual);
    source.forEach((value, index) => (residual[index] = value - residual[index]));
  }
  throw new WildfireError(
    'no-convergence',
    'adaptiveHeat: the implicit step does not converge. Use fewer levels.',
  );
}

/** The step k on a tree. Arrays over the faces have one more entry, which all walls share, and which is held at zero. */
export class MixedStep {
  private readonly walls: number;
  private readonly each: number;
  /** For each side of each cell: its face, and its length, which is negative on the low sides. */
  private readonly faces: Int32Array;
  private readonly lengths: Float64Array;
  private readonly areas: Float64Array;

  constructor(
    tree: Tree,
    private readonly step: number,
  ) {
    const { sides, count } = tree.faces;
    const each = 2 * tree.dimensions;
    this.walls = count;
    this.each = each;
    this.faces = sides.map((face) => (face === wall ? count : face));
    this.areas = Float64Array.from(tree.leaves, (_, cell) => tree.area(cell));
    this.lengths = new Float64Array(sides.length).map((_, side) => {
      const cell = Math.floor(side / each);
      return ((side % 2 ? 1 : -1) * this.areas[cell]) / tree.width(cell, (side % each) >> 1);
    });
  }

  /** What leaves each cell: its area times div P. */
  private losses(fluxes: Float64Array, results: Float64Array): Float64Array {
    const { faces, lengths, each } = this;
    for (let cell = 0, side = 0; cell < results.length; cell++) {
      let total = 0;
      for (const end = side + each; side < end; side++) total += lengths[side] * fluxes[faces[side]];
      results[cell] = total;
    }
    return results;
  }

  /** (U, div q) for the flux q of each face. */
  private drops(
    values: Float64Array,
    results: Float64Array = new Float64Array(this.walls + 1),
  ): Float64Array {
    const { faces, lengths, each } = this;
    results.fill(0);
    for (let cell = 0, side = 0; cell < values.length; cell++)
      for (const end = side + each; side < end; side++) results[faces[side]] += lengths[side] * values[cell];
    results[this.walls] = 0;
    return results;
  }

  /** For each face, the sum of something over the sides of the cells that have it. */
  private overFaces(valueAt: (cell: number, side: number) => number): Float64Array {
    const sums = new Float64Array(this.walls + 1);
    this.faces.forEach((face, side) => (sums[face] += valueAt(Math.floor(side / this.each), side)));
    return sums;
  }

  private solution(heated: Float64Array, fluxes: Float64Array): MixedSolution {
    const outflows = this.losses(fluxes, heated.slice()).map((loss, cell) => loss / this.areas[cell]);
    return {
      values: heated.map((value, cell) => value - this.step * outflows[cell]),
      fluxes: Float64Array.from(this.faces, (face) => fluxes[face]),
      outflows,
    };
  }

  /** With (P, q) lumped, P is a difference of U, which leaves the finite-volume system for U. `heated` is U₀ + k f. */
  byValues(heated: Float64Array): MixedSolution {
    const { areas, lengths, step } = this;
    const masses = this.overFaces((cell) => areas[cell] / 2);
    const fluxes = new Float64Array(masses.length);
    const fluxesOf = (values: Float64Array): Float64Array => {
      this.drops(values, fluxes);
      for (let face = 0; face < this.walls; face++) fluxes[face] /= masses[face];
      return fluxes;
    };
    const apply: LinearMap = (values, results) => {
      this.losses(fluxesOf(values), results);
      for (let cell = 0; cell < areas.length; cell++)
        results[cell] = areas[cell] * values[cell] + step * results[cell];
    };
    const diagonal = areas.slice();
    this.faces.forEach((face, side) => {
      if (face !== this.walls)
        diagonal[Math.floor(side / this.each)] += (step * lengths[side] ** 2) / masses[face];
    });
    // Less a constant, so that a uniform field gives exactly no flux.
    const source = heated.map((value, cell) => areas[cell] * (value - heated[0]));
    return this.solution(heated, fluxesOf(solve(apply, diagonal, source)));
  }

  /** Eliminates U instead, which needs no lumping: (P, q) + k (div P, div q) = (U₀ + k f, div q), their Remark 3. */
  byFluxes(heated: Float64Array, lumped = false): MixedSolution {
    const { areas, faces, lengths, each, step } = this;
    const [own, other] = lumped ? [1 / 2, 0] : [1 / 3, 1 / 6];
    const cooled = areas.slice();
    const apply: LinearMap = (fluxes, results) => {
      this.losses(fluxes, cooled);
      for (let cell = 0; cell < areas.length; cell++) cooled[cell] *= step / areas[cell];
      this.drops(cooled, results);
      for (let cell = 0, side = 0; cell < areas.length; cell++) {
        for (const end = side + each; side < end; side++)
          results[faces[side]] += areas[cell] * (own * fluxes[faces[side]] + other * fluxes[faces[side ^ 1]]);
      }
      results[this.walls] = 0;
    };
    const diagonal = this.overFaces(
      (cell, side) => own * areas[cell] + (step * lengths[side] ** 2) / areas[cell],
    );
    return this.solution(
      heated,
      solve(apply, diagonal, this.drops(heated.map((value) => value - heated[0]))),
    );
  }
}
