import { checkInteger, checkNumber, isRecord, type Range } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { copyField, type Field, isNdArray } from '../../core/field.js';
import { describeCell, type Grid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkCellCount, checkComponents, checkDimensions, type HorizontalWind } from './field.js';
import { surfaceOf } from './interpolate.js';
import type { AirLayerSetup } from './layer.js';
import { checkStations, type Station } from './station.js';
import type { FitSettings } from './station-fit.js';

/** Options of {@link layerWind}. Give a wind or stations. */
export interface LayerWindOptions {
  /** The altitude of the ground, H, in m: a raster from `readRaster`, or a coefficient on `grid`. 0 by default. */
  readonly terrain?: Coefficient | { readonly grid: Grid; readonly values: Field };
  /** A 2D grid that holds the stations and the hills around the fire. Leave it out if the terrain is a raster. */
  readonly grid?: Grid;
  /** The wind that enters and leaves at the edges, averaged over the layer's depth, v_m. */
  readonly wind?: HorizontalWind;
  /** Measurements, to which the flow through the edges is fitted. */
  readonly stations?: readonly Station[];
  /** Of the resulting wind above the ground, in m. 10 by default. */
  readonly height?: Coefficient;
  /**
   * The altitude of the top of the layer, δ, in m. The lower it is, the more hills speed the wind up. By default
   * 2.5 times the relief above the lowest ground, and at least 500 m above it.
   */
  readonly lid?: number;
  /** The inverse of the ground's friction, ξ, in m. 0 is no slip. 900 by default. */
  readonly slipLength?: Coefficient;
  /** z₀, for a slip length of d₀ + d₁z₀ + d₂z₀² instead. The paper gives it no unit. */
  readonly roughness?: Coefficient;
  /** `[d₀, d₁, d₂]`, to give ξ in m. By default `[900, -200, 30]`, as in the paper's first example. */
  readonly slipCoefficients?: readonly number[];
  /** How much warmer than the surrounding air the ground is, t, in K. It needs `buoyancy`. */
  readonly heating?: Coefficient;
  /** μ, in 1/(m·s·K): gravity over the air's temperature and its eddy viscosity. */
  readonly buoyancy?: number;
  /**
   * The cost of flow through the edges in a fit, α, in 1/m³; the paper's 0.01 per km³ is 1e-11. Less fits closer.
   * By default 0.06 / (perimeter × depth²), which is that value on the paper's domain and as strong on any other.
   */
  readonly regularisation?: number;
  /**
   * The radius of the disc that a station speaks for, ε, in m. It is widened to two cells if need be. By default
   * 300 m, or a twentieth of the shorter side if that is less.
   */
  readonly stationRadius?: number;
  /** The flow through the edges is fitted on a grid with at most this many cells along an axis. 96 by default. */
  readonly fitCells?: number;
}

export const layerOptionNames = [
  'terrain',
  'grid',
  'wind',
  'stations',
  'height',
  'lid',
  'slipLength',
  'roughness',
  'slipCoefficients',
  'heating',
  'buoyancy',
  'regularisation',
  'stationRadius',
  'fitCells',
];

/** Of the paper's first example, to give ξ in m. */
export const paperSlipCoefficients = [900, -200, 30];

export function sampleOption(name: string, value: unknown, grid: Grid, range?: Range): Float64Array {
  const label = `layerWind: ${name}`;
  return sample(label, checkCoefficient(label, value, range), grid, range);
}

function refuse(problem: string): WildfireError {
  return new WildfireError('invalid-value', `layerWind: ${problem}`);
}

export function checkTerrain({ terrain = 0, grid: given }: LayerWindOptions): {
  grid: Grid;
  altitudes: Float64Array;
} {
  const value: unknown = terrain;
  const raster = given === undefined && isRecord(value) && 'values' in value ? value : undefined;
  const grid = checkDimensions('layerWind: grid', raster ? raster.grid : given, 2);
  checkCellCount('layerWind', grid.cells);
  if (!raster) return { grid, altitudes: sampleOption('terrain', terrain, grid) };

  const suspicion = (raster.warnings as Warning[] | undefined)?.find(
    ({ code }) => code === 'undeclared-nodata',
  );
  if (suspicion) throw refuse(suspicion.message);
  const gap = isNdArray(raster.values) ? copyField(raster.values).data.findIndex(Number.isNaN) : -1;
  if (gap >= 0) {
    throw refuse(
      `the terrain has no data at ${describeCell(grid, gap)}. Crop it, or pass ` +
        "{ grid: raster.grid, terrain: resample(raster, raster.grid, { method: 'cubic', fill: 'smooth' }) }.",
    );
  }
  return { grid, altitudes: sampleOption('terrain', raster.values, grid) };
}

function checkSlip({ slipLength, roughness, slipCoefficients }: LayerWindOptions, grid: Grid): Float64Array {
  if (roughness === undefined) {
    if (slipCoefficients !== undefined) throw refuse('slipCoefficients needs roughness.');
    return sampleOption('slipLength', slipLength ?? 900, grid, { minimum: 0 });
  }
  if (slipLength !== undefined) throw refuse('give either slipLength or roughness, but not both.');
  const names = ['d0', 'd1', 'd2'];
  const [constant, linear, square] = checkComponents(
    'layerWind: slipCoefficients',
    slipCoefficients ?? paperSlipCoefficients,
    names,
  );
  const slip = sampleOption('roughness', roughness, grid, { minimum: 0 }).map(
    (z) => constant + z * (linear + z * square),
  );
  const cell = slip.findIndex((length) => length < 0);
  if (cell < 0) return slip;
  throw refuse(
    `roughness gives a negative slip length, ${brief(slip[cell])} m, in ${describeCell(grid, cell)}. Change slipCoefficients.`,
  );
}

/** The layer, and the altitude from which its own count. */
export function checkAir(options: LayerWindOptions): { air: AirLayerSetup; datum: number } {
  const { grid, altitudes } = checkTerrain(options);
  const datum = altitudes.reduce((a, b) => Math.min(a, b));
  const summit = altitudes.reduce((a, b) => Math.max(a, b));
  const top = checkNumber('layerWind: lid', options.lid ?? datum + Math.max(500, 2.5 * (summit - datum)));
  if (top <= summit)
    throw invalid('layerWind: lid', `an altitude above the highest ground, ${brief(summit, 6)} m`, top);
  const { heating, buoyancy } = options;
  let heat: Float64Array | undefined;
  if (heating !== undefined) {
    const factor = checkNumber('layerWind: buoyancy, which heating needs,', buoyancy, { minimum: 0 });
    heat = sampleOption('heating', heating, grid).map(
      (excess, cell) => (factor * excess) / (top - altitudes[cell]),
    );
  }
  const ground = altitudes.map((altitude) => altitude - datum);
  return { air: { grid, lid: top - datum, ground, slip: checkSlip(options, grid), heat }, datum };
}

export function checkFit(options: LayerWindOptions, { grid, lid, ground }: AirLayerSetup): FitSettings {
  const { size } = grid;
  const stations = checkStations('layerWind: stations', options.stations, grid);
  stations.forEach(({ position: [x, y], height }, index) => {
    const depth = lid - surfaceOf(ground, grid)(x, y);
    if (height > depth)
      throw invalid(`layerWind: stations[${index}].height`, `below the lid, ${brief(depth)} m up`, height);
  });
  const {
    regularisation = 0.06 / (2 * (size[0] + size[1]) * lid ** 2),
    stationRadius,
    fitCells = 96,
  } = options;
  checkNumber('layerWind: regularisation', regularisation, { positive: true });
  checkInteger('layerWind: fitCells', fitCells, 2);
  if (stationRadius !== undefined) checkNumber('layerWind: stationRadius', stationRadius, { positive: true });
  // A radius that was asked for is kept as far as the grid allows.
  const spacing = Math.min(Math.max(...size) / fitCells, (stationRadius ?? Infinity) / 2);
  const cells = grid.cells.map((count, axis) => Math.min(count, Math.ceil(size[axis] / spacing - 1e-9)));
  const wanted = stationRadius ?? Math.min(300, Math.min(...size) / 20);
  const radius = Math.max(wanted, ...cells.map((count, axis) => (2 * size[axis]) / count));
  return { stations, regularisation, radius, cells };
}

/** The altitude in each cell at which the wind is wanted. */
export function checkLevel(height: unknown, { grid, lid, ground }: AirLayerSetup): Float64Array {
  return sampleOption('height', height, grid, { minimum: 0 }).map((above, cell) => {
    if (ground[cell] + above <= lid * (1 + 1e-9)) return ground[cell] + above;
    const room = `below the lid, ${brief(lid - ground[cell])} m up`;
    throw invalid(`layerWind: height in ${describeCell(grid, cell)},`, room, above);
  });
}
