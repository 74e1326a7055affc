import { checkNumber, isRecord, type Range } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { copyField, type Field, isNdArray } from '../../core/field.js';
import { describeCell, type Grid } from '../../core/grid.js';
import { type OptionTable, readValues } from '../../core/options.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkComponents } from '../../models/wind/components.js';
import { paperSlipCoefficients, slipCoefficientNames, slipLengthOf } from '../../models/wind/slip.js';
import type { Station } from '../../models/wind/stations.js';
import { surfaceOf } from '../../numerics/elliptic/bilinear.js';
import { checkCellCount, checkDimensions, type HorizontalWind } from './field.js';
import type { AirLayerSetup } from './layer.js';
import type { FitSettings } from './station-fit.js';
import { checkStations } from './station.js';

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
] as const satisfies readonly (keyof LayerWindOptions)[];

/** They count only if there are stations. */
const fitOptions = {
  regularisation: { optional: true, positive: true },
  stationRadius: { optional: true, positive: true },
  fitCells: { default: 96, integer: true, minimum: 2 },
} as const satisfies Partial<OptionTable<LayerWindOptions>>;

export function sampleOption(label: string, value: unknown, grid: Grid, range?: Range): Float64Array {
  return sample(label, checkCoefficient(label, value, range), grid, range);
}

function refusal(label: string, problem: string): WildfireError {
  return new WildfireError('invalid-value', `${label}: ${problem}`);
}

export function checkTerrain(
  label: string,
  { terrain = 0, grid: given }: LayerWindOptions,
): { grid: Grid; altitudes: Float64Array } {
  const value: unknown = terrain;
  const raster = given === undefined && isRecord(value) && 'values' in value ? value : undefined;
  const grid = checkDimensions(`${label}: grid`, raster ? raster.grid : given, 2);
  checkCellCount(label, grid.cells);
  if (!raster) return { grid, altitudes: sampleOption(`${label}: terrain`, terrain, grid) };

  const warnings = raster.warnings as Warning[] | undefined;
  const suspicion = warnings?.find(({ code }) => code === 'undeclared-nodata');
  if (suspicion) throw refusal(label, suspicion.message);
  const gap = isNdArray(raster.values) ? copyField(raster.values).data.findIndex(Number.isNaN) : -1;
  if (gap >= 0) {
    throw refusal(
      label,
      `the terrain has no data at ${describeCell(grid, gap)}. Crop it, or pass ` +
        "{ grid: raster.grid, terrain: resample(raster, raster.grid, { method: 'cubic', fill: 'smooth' }) }.",
    );
  }
  return { grid, altitudes: sampleOption(`${label}: terrain`, raster.values, grid) };
}

function checkSlip(label: string, options: LayerWindOptions, grid: Grid): Float64Array {
  const { slipLength, roughness, slipCoefficients } = options;
  if (roughness === undefined) {
    if (slipCoefficients !== undefined) throw refusal(label, 'slipCoefficients needs roughness.');
    const smoothGround = slipLengthOf(paperSlipCoefficients, 0);
    return sampleOption(`${label}: slipLength`, slipLength ?? smoothGround, grid, { minimum: 0 });
  }
  if (slipLength !== undefined) throw refusal(label, 'give either slipLength or roughness, but not both.');
  const coefficients = checkComponents(
    `${label}: slipCoefficients`,
    slipCoefficients ?? paperSlipCoefficients,
    slipCoefficientNames,
  );
  const roughnesses = sampleOption(`${label}: roughness`, roughness, grid, { minimum: 0 });
  const slip = roughnesses.map((value) => slipLengthOf(coefficients, value));
  const cell = slip.findIndex((length) => length < 0);
  if (cell < 0) return slip;
  throw refusal(
    label,
    `roughness gives a negative slip length, ${brief(slip[cell])} m, in ${describeCell(grid, cell)}. Change slipCoefficients.`,
  );
}

/** The scaled temperature t̂, if the ground is heated. */
function checkHeat(
  label: string,
  { heating, buoyancy }: LayerWindOptions,
  grid: Grid,
  depthAt: (cell: number) => number,
): Float64Array | undefined {
  if (heating === undefined) return undefined;
  const factor = checkNumber(`${label}: buoyancy, which heating needs,`, buoyancy, { minimum: 0 });
  return sampleOption(`${label}: heating`, heating, grid).map(
    (excess, cell) => (factor * excess) / depthAt(cell),
  );
}

/** The layer, and the altitude from which its own count. */
export function checkAir(label: string, options: LayerWindOptions): { air: AirLayerSetup; datum: number } {
  const { grid, altitudes } = checkTerrain(label, options);
  const datum = altitudes.reduce((a, b) => Math.min(a, b));
  const summit = altitudes.reduce((a, b) => Math.max(a, b));
  const usualTop = datum + Math.max(500, 2.5 * (summit - datum));
  const top = checkNumber(`${label}: lid`, options.lid ?? usualTop);
  if (top <= summit)
    throw invalid(`${label}: lid`, `an altitude above the highest ground, ${brief(summit, 6)} m`, top);
  const heat = checkHeat(label, options, grid, (cell) => top - altitudes[cell]);
  const ground = altitudes.map((altitude) => altitude - datum);
  return { air: { grid, lid: top - datum, ground, slip: checkSlip(label, options, grid), heat }, datum };
}

export function checkFit(
  label: string,
  options: LayerWindOptions,
  { grid, lid, ground }: AirLayerSetup,
): FitSettings {
  const { size } = grid;
  const stations = checkStations(`${label}: stations`, options.stations, grid);
  const groundAt = surfaceOf(ground, grid);
  stations.forEach(({ position: [x, y], height }, index) => {
    const depth = lid - groundAt(x, y);
    if (height > depth)
      throw invalid(`${label}: stations[${index}].height`, `below the lid, ${brief(depth)} m up`, height);
  });
  const { regularisation, stationRadius, fitCells } = readValues(label, options, fitOptions);
  // A radius that was asked for is kept as far as the grid allows.
  const spacing = Math.min(Math.max(...size) / fitCells, (stationRadius ?? Infinity) / 2);
  const cells = grid.cells.map((count, axis) => Math.min(count, Math.ceil(size[axis] / spacing - 1e-9)));
  const wantedRadius = stationRadius ?? Math.min(300, Math.min(...size) / 20);
  const twoCells = cells.map((count, axis) => (2 * size[axis]) / count);
  const perimeter = 2 * (size[0] + size[1]);
  return {
    stations,
    regularisation: regularisation ?? 0.06 / (perimeter * lid ** 2),
    radius: Math.max(wantedRadius, ...twoCells),
    cells,
  };
}

/** The altitude in each cell at which the wind is wanted. */
export function checkLevel(
  label: string,
  height: unknown,
  { grid, lid, ground }: AirLayerSetup,
): Float64Array {
  return sampleOption(`${label}: height`, height, grid, { minimum: 0 }).map((above, cell) => {
    if (ground[cell] + above <= lid * (1 + 1e-9)) return ground[cell] + above;
    const room = `below the lid, ${brief(lid - ground[cell])} m up`;
    throw invalid(`${label}: height in ${describeCell(grid, cell)},`, room, above);
  });
}
