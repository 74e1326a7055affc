import { checkOptions } from '../../core/checks.js';
import type { Grid } from '../../core/grid.js';
import { dot } from '../../numerics/linear/krylov.js';
import {
  checkCellCount,
  checkDimensions,
  checkWind,
  createWindField,
  type HorizontalWind,
  type WindField,
} from './field.js';
import type { BilinearMap } from './interpolate.js';
import { checkProjection, project, type ProjectionOptions } from './projection.js';
import { type FaceValues, StaggeredMesh } from './staggered.js';
import { checkOneSource, checkStations, type Station } from './station.js';

/** Options of {@link planWind}. Give a guess or stations. */
export interface PlanWindOptions extends ProjectionOptions {
  /** A 2D grid. Its `boundary` plays no part. */
  readonly grid: Grid;
  /** The first guess, u^I. */
  readonly guess?: HorizontalWind;
  /** The guess is their mean, weighted by the inverse square of the distance. Their heights play no part. */
  readonly stations?: readonly Station[];
}

/** What {@link planWind} returns. */
export interface PlanWind extends WindField {
  /** The largest |∇·u| that is left in a cell, in 1/s. */
  readonly divergence: number;
  /** Held sides must let out what they let in. This mean inward speed was taken off them, in m/s. */
  readonly removedInflow: number;
}

function inverseDistance(stations: readonly Station[], axis: number): BilinearMap {
  return (x, y) => {
    let sum = 0;
    let total = 0;
    for (const { position, wind } of stations) {
      const weight = 1 / ((x - position[0]) ** 2 + (y - position[1]) ** 2 + 1e-30);
      sum += weight * wind[axis];
      total += weight;
    }
    return sum / total;
  };
}

/** Takes the mean inward speed off the outer faces, and returns it. */
function balance(mesh: StaggeredMesh, velocity: FaceValues): number {
  const counts = [mesh.columns, mesh.rows];
  const lengths = [mesh.heights[0], mesh.width];
  const inward = mesh.mapFaces((axis, column, row) => {
    const index = axis === 0 ? column : row;
    return Number(index === 0) - Number(index === counts[axis]);
  });
  const inflow = (axis: number): number => lengths[axis] * dot(inward[axis], velocity[axis]);
  const mean = (inflow(0) + inflow(1)) / (2 * (counts[1] * lengths[0] + counts[0] * lengths[1]));
  velocity.forEach((values, axis) => inward[axis].forEach((sign, face) => (values[face] -= sign * mean)));
  return mean;
}

/**
 * The wind without horizontal divergence that is nearest to a guess: the mass-consistent projection of Flores et al.
 * (2010) and Juárez et al. (2012), seen from above. It knows nothing of terrain; `layerWind` does.
 */
export function planWind(options: PlanWindOptions): PlanWind {
  checkOptions('planWind', options, ['grid', 'guess', 'stations', 'weights', 'sides', 'padding']);
  const grid = checkDimensions('planWind: grid', options.grid, 2);
  const settings = checkProjection('planWind', options, ['east', 'north']);
  checkOneSource('planWind', 'guess', options.guess, options.stations);
  const stations = options.guess === undefined && checkStations('planWind: stations', options.stations, grid);
  const guess = stations
    ? [0, 1].map((axis) => inverseDistance(stations, axis))
    : checkWind('planWind: guess', options.guess, grid);

  const [columns, rows] = grid.cells.map((count) => count + 2 * settings.padding);
  checkCellCount('planWind', [columns, rows]);
  const [width, height] = grid.spacing;
  const [west, south] = grid.origin.map((low, axis) => low - settings.padding * grid.spacing[axis]);
  // Measured from the southern edge, since a map's northings would round the cells' heights.
  const mesh = new StaggeredMesh({
    columns,
    rows,
    west,
    width,
    corner: (_, row) => row * height,
    wall: false,
  });
  const velocity = mesh.sample(guess.map((part) => (x, y) => part(x, south + y)));
  const removedInflow = settings.held ? balance(mesh, velocity) : 0;
  const { component, divergence } = project('planWind', mesh, velocity, settings);
  const parts = [0, 1].map(
    (axis): BilinearMap =>
      (x, y) =>
        component(axis, (x - west) / width, (y - south) / height),
  );
  return { ...createWindField(grid, parts, []), divergence, removedInflow };
}
