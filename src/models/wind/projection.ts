import { checkChoice, checkInteger } from '../../core/checks.js';
import { Krylov, type LinearMap } from '../../numerics/linear/krylov.js';
import { FivePointSolver, removeMean } from '../../numerics/linear/solver.js';
import { checkConverged } from './convergence.js';
import { checkComponents } from './field.js';
import { interpolate } from './interpolate.js';
import type { FaceValues, StaggeredMesh } from './staggered.js';

/** What the mass-consistent models on a grid have in common. */
export interface ProjectionOptions {
  /**
   * The diagonal of S: the cost of changing each component of the guess. Only their ratio matters, and the
   * correction goes into the cheaper one. Equal by default. The papers' α is the square root of a weight.
   */
  readonly weights?: readonly number[];
  /**
   * `'held'` keeps the guess's flow through the sides (the papers' E2). `'open'` lets it change, with λ = 0 there
   * (E1). Held by default, and open with padding.
   */
  readonly sides?: 'held' | 'open';
  /**
   * Cells added beyond the sides, and the top of a slice, and then cut off. Functions are evaluated there, and
   * fields keep their edge values. None by default.
   */
  readonly padding?: number;
}

export interface ProjectionSettings {
  readonly weights: readonly number[];
  readonly held: boolean;
  readonly padding: number;
}

export function checkProjection(
  label: string,
  options: ProjectionOptions,
  axes: readonly string[],
): ProjectionSettings {
  const padding = checkInteger(`${label}: padding`, options.padding ?? 0, 0);
  const { weights = axes.map(() => 1), sides = padding > 0 ? 'open' : 'held' } = options;
  return {
    weights: checkComponents(`${label}: weights`, weights, axes, true),
    held: checkChoice(`${label}: sides`, sides, ['held', 'open']) === 'held',
    padding,
  };
}

/** One over the weight and the volume around each face; zero where the velocity is held. */
function mobilities(mesh: StaggeredMesh, { weights, held }: ProjectionSettings): FaceValues {
  return mesh.mapFaces((axis, column, row) => {
    const before = mesh.volume(column - 1 + axis, row - axis);
    const after = mesh.volume(column, row);
    const isSide = before * after === 0 && (axis === 0 || !mesh.shape.wall);
    return held && isSide ? 0 : 2 / (weights[axis] * (before + after));
  });
}

/** The system without the cross terms of sloping faces, and so the whole system on a level mesh. */
function fivePointPart(
  mesh: StaggeredMesh,
  [across, up]: FaceValues,
  { weights }: ProjectionSettings,
): FivePointSolver {
  const { columns, rows, first, cellCount, width, heights, rises } = mesh;
  const solver = new FivePointSolver(columns, cellCount / columns);
  const { mass, couplings } = solver.operator;
  const join = (axis: number, before: number, after: number, coupling: number): void => {
    if (before < 0 || after < 0) mass[Math.max(before, after)] += coupling;
    else couplings[2 * axis + 1][before] = couplings[2 * axis][after] = coupling;
  };
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const side = row * (columns + 1) + column;
      const floor = row * columns + column;
      const cell = first + floor;
      if (row < rows)
        join(0, column > 0 ? cell - 1 : -1, column < columns ? cell : -1, across[side] * heights[side] ** 2);
      if (column === columns) continue;
      const conductance = width ** 2 + (rises[floor] ** 2 * weights[1]) / weights[0];
      join(1, cell - columns, row < rows ? cell : -1, up[floor] * conductance);
    }
  }
  solver.prepare();
  return solver;
}

export interface Projected {
  /** λ in the cells above the ground. */
  readonly potential: Float64Array;
  /** The largest |∇·u| that is left in a cell. */
  readonly divergence: number;
  /** One component, at a position counted in cells from the mesh's first corner. */
  readonly component: (axis: number, column: number, row: number) => number;
}

/** Overwrites a velocity with the nearest one that has no divergence, u + S⁻¹∇λ. */
export function project(
  label: string,
  mesh: StaggeredMesh,
  velocity: FaceValues,
  settings: ProjectionSettings,
): Projected {
  const { columns, first, cellCount } = mesh;
  const mobility = mobilities(mesh, settings);
  const solver = fivePointPart(mesh, mobility, settings);
  const push = mesh.createFaces();
  const addCorrection = (potential: Float64Array, target: FaceValues, keep: number, sign: number): void => {
    mesh.gradient(potential, push);
    target.forEach((values, axis) => {
      const ease = mobility[axis];
      const force = push[axis];
      for (let face = 0; face < values.length; face++)
        values[face] = keep * values[face] + sign * ease[face] * force[face];
    });
  };
  const ninePoint: LinearMap = (values, results) => {
    addCorrection(values, push, 0, -1);
    mesh.outflow(push, results);
  };
  const apply = mesh.rises.some((rise) => rise !== 0) ? ninePoint : solver.apply;

  const source = new Float64Array(cellCount);
  const potential = new Float64Array(cellCount);
  mesh.outflow(velocity, source);
  if (settings.held && !mesh.shape.wall) removeMean(source);
  const problem = { apply, precondition: solver.precondition };
  const iterations = new Krylov(cellCount).conjugateGradients(problem, source, potential, 1e-12);
  checkConverged(label, iterations, 'Bring the weights closer together, or smooth the terrain.');
  addCorrection(potential, velocity, 1, 1);

  mesh.outflow(velocity, source);
  let divergence = 0;
  for (let cell = 0; cell < cellCount - first; cell++) {
    const volume = mesh.volume(cell % columns, Math.floor(cell / columns));
    divergence = Math.max(divergence, Math.abs(source[first + cell]) / volume);
  }
  return {
    potential: potential.subarray(first),
    divergence,
    component: (axis, column, row) =>
      interpolate(velocity[axis], columns + 1 - axis, column - axis / 2, row - (1 - axis) / 2),
  };
}
