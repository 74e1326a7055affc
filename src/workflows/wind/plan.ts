import type { Grid } from '../../core/grid.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { inverseDistanceMean, type Station } from '../../models/wind/stations.js';
import type { BilinearMap } from '../../numerics/elliptic/bilinear.js';
import { balanceSides, project } from '../../numerics/elliptic/projection.js';
import { StaggeredMesh } from '../../numerics/elliptic/staggered.js';
import {
  checkCellCount,
  checkDimensions,
  checkWind,
  createWindField,
  type HorizontalWind,
  type WindField,
} from './field.js';
import {
  checkProjection,
  projectionAdvice,
  type ProjectionOptions,
  projectionOptions,
} from './projection-options.js';
import { checkOneSource, checkStations } from './station.js';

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

const label = 'planWind';

const planOptions = {
  grid: { check: (name: string, value: unknown) => checkDimensions(name, value, 2) },
  guess: checkedLater,
  stations: checkedLater,
  ...projectionOptions,
} as const satisfies OptionTable<PlanWindOptions>;

function checkGuess({ guess, stations }: PlanWindOptions, grid: Grid): BilinearMap[] {
  checkOneSource(label, 'guess', guess, stations);
  if (guess !== undefined) return checkWind(`${label}: guess`, guess, grid);
  const checked = checkStations(`${label}: stations`, stations, grid);
  return [(x, y) => inverseDistanceMean(checked, 0, x, y), (x, y) => inverseDistanceMean(checked, 1, x, y)];
}

/**
 * The wind without horizontal divergence that is nearest to a guess: the mass-consistent projection of Flores et al.
 * (2010) and Juárez et al. (2012), seen from above. It knows nothing of terrain; `layerWind` does.
 */
export function planWind(options: PlanWindOptions): PlanWind {
  const { grid, padding } = readOptions(label, options, planOptions);
  const settings = checkProjection(label, options, ['east', 'north']);
  const guess = checkGuess(options, grid);

  const [columns, rows] = grid.cells.map((count) => count + 2 * padding);
  checkCellCount(label, [columns, rows]);
  const [width, height] = grid.spacing;
  const [west, south] = grid.origin.map((low, axis) => low - padding * grid.spacing[axis]);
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
  const removedInflow = settings.held ? balanceSides(mesh, velocity) : 0;
  const { component, divergence } = project(mesh, velocity, settings, projectionAdvice(label));
  const east: BilinearMap = (x, y) => component(0, (x - west) / width, (y - south) / height);
  const north: BilinearMap = (x, y) => component(1, (x - west) / width, (y - south) / height);
  return { ...createWindField(grid, [east, north], []), divergence, removedInflow };
}
