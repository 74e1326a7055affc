/** The projection of a velocity onto those without divergence, on a staggered mesh. */
import { dot, Krylov, type LinearMap } from '../linear/krylov.js';
import { FivePointSolver, removeMean } from '../linear/solver.js';
import { interpolate } from './bilinear.js';
import { checkConverged, type SolverAdvice } from './convergence.js';
import type { FaceValues, StaggeredMesh } from './staggered.js';

export interface ProjectionSettings {
  /** The diagonal of S: the cost of changing each component. */
  readonly weights: readonly number[];
  /** Whether the flow through the sides must stay as it is. Otherwise λ is 0 there. */
  readonly held: boolean;
}

/** Takes the mean inward speed off the outer faces of a level mesh, as held sides need, and returns it. */
export function balanceSides(mesh: StaggeredMesh, velocity: FaceValues): number {
  const { columns, rows, width } = mesh;
  const height = mesh.heights[0];
  const inward = mesh.mapFaces((axis, column, row) => {
    const index = axis === 0 ? column : row;
    const last = axis === 0 ? columns : rows;
    return Number(index === 0) - Number(index === last);
  });
  const inflow = height * dot(inward[0], velocity[0]) + width * dot(inward[1], velocity[1]);
  const mean = inflow / (2 * (rows * height + columns * width));
  velocity.forEach((values, axis) => {
    for (let face = 0; face < values.length; face++) values[face] -= inward[axis][face] * mean;
  });
  return mean;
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
    if (before < 0 || after < 0) {
      mass[Math.max(before, after)] += coupling;
      return;
    }
    couplings[2 * axis + 1][before] = coupling;
    couplings[2 * axis][after] = coupling;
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
  mesh: StaggeredMesh,
  velocity: FaceValues,
  settings: ProjectionSettings,
  advice: SolverAdvice,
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
  checkConverged(iterations, advice);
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
