import { checkNumber, checkOptions, checkPair, isRecord } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, checkGrid, createGrid, describeCell, type Grid } from '../../core/grid.js';
import { describeExtent, placeOf, withPlace } from '../../core/place.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { castShadows } from '../../models/fuel/diurnal/shadows.js';
import { radiansPerDegree, type Site } from '../../models/fuel/diurnal/sun.js';
import { Timeline } from '../../models/fuel/diurnal/weather.js';
import { type Conditioned, conditioningNames, type ConditioningOptions } from './conditioning.js';
import { checkCover, type Surface } from './cover.js';
import type { SunlitScene } from './days.js';
import { condition } from './run.js';
import { slopeScene } from './slopes.js';

/** Options of {@link conditionFuel}. Without a terrain or a grid, it follows one patch of level ground. */
export interface ConditionFuelOptions extends ConditioningOptions {
  /** The height of the ground, in m: a raster from `readRaster`, or a coefficient on `grid`. Nodata stays nodata. */
  readonly terrain?: Coefficient | { readonly grid: Grid; readonly values: Field };
  /** A 2D grid whose y axis points north. Leave it out if the terrain is a raster. */
  readonly grid?: Grid;
  readonly surface?: Surface;
  /** How much colder the air is for each m above the station, in K/m; 0.0065 is usual. 0 by default. It needs `weather.elevation`. */
  readonly lapseRate?: number;
  /** Places `[x, y]`, in m, whose course to keep in `history.probes`. */
  readonly probes?: readonly (readonly number[])[];
}

/** What {@link conditionFuel} returns: maps on its grid. */
export interface ConditionedFuel extends Conditioned<Field> {
  readonly grid: Grid;
}

const label = 'conditionFuel';
const mostCells = 16e6;
/** In km. Further away, a station's clouds and its time of day say little about a map. */
const furthestStation = 150;

export function checkTerrain(
  label: string,
  { terrain, grid: given }: Pick<ConditionFuelOptions, 'terrain' | 'grid'>,
): {
  grid: Grid;
  heights: Float64Array;
  place: object;
} {
  const value: unknown = terrain;
  const raster = isRecord(value) && 'values' in value && given === undefined ? value : undefined;
  const level = terrain === undefined ? createGrid({ size: [1, 1], cells: [1, 1] }) : undefined;
  const grid = checkGrid(`${label}: grid`, raster?.grid ?? given ?? level);
  if (grid.cells.length !== 2) throw invalid(`${label}: grid.cells`, 'two numbers', grid.cells);
  if (cellCount(grid) > mostCells)
    throw new WildfireError(
      'too-large',
      `${label}: the grid is above the limit of ${mostCells / 1e6} million cells. Crop or resample it.`,
    );
  const suspicion = (raster?.warnings as Warning[] | undefined)?.find(
    ({ code }) => code === 'undeclared-nodata',
  );
  if (suspicion) throw new WildfireError('invalid-value', `${label}: ${suspicion.message}`);
  const range = { nodata: true, minimum: -500, maximum: 9000 };
  const coefficient = checkCoefficient(`${label}: terrain`, raster?.values ?? terrain ?? 0, range);
  const heights = sample(`${label}: terrain`, coefficient, grid, range);
  if (heights.every(Number.isNaN))
    throw new WildfireError('invalid-value', `${label}: the terrain has no data in any cell.`);
  return { grid, heights, place: placeOf(grid) || typeof coefficient !== 'object' ? grid : coefficient };
}

/** From central differences, which are one-sided beside an edge or a hole. */
function normalsOf({ cells, spacing }: Grid, heights: Float64Array): Float64Array[] {
  const slopes = [0, 1].map((axis) => {
    const stride = axis === 0 ? 1 : cells[0];
    return heights.map((_, cell) => {
      const index = Math.floor(cell / stride) % cells[axis];
      const back = +(index > 0 && !Number.isNaN(heights[cell - stride]));
      const ahead = +(index < cells[axis] - 1 && !Number.isNaN(heights[cell + stride]));
      return (
        (heights[cell + ahead * stride] - heights[cell - back * stride]) /
        (Math.max(1, back + ahead) * spacing[axis])
      );
    });
  });
  const up = heights.map((height, cell) =>
    Number.isNaN(height) ? NaN : 1 / Math.hypot(1, slopes[0][cell], slopes[1][cell]),
  );
  return [...slopes.map((slope) => slope.map((value, cell) => -value * up[cell])), up];
}

/** How far east and north one place lies from another nearby, in km. */
function offsetOf(from: Site, to: Site): [east: number, north: number] {
  const latitude = ((from.latitude + to.latitude) / 2) * radiansPerDegree;
  const east = ((to.longitude - from.longitude + 540) % 360) - 180;
  // The last factor is the ratio of the ellipsoid's two radii of curvature.
  return [
    111.3 * east * Math.cos(latitude),
    111.3 * (to.latitude - from.latitude) * (1 - 0.0067 * Math.cos(latitude) ** 2),
  ];
}

/** A raster's corners tell which way its y axis points, and whether the station is near. */
export function locate(
  map: object,
  station: Site,
  consequence: string,
): { bearingDegrees: number; warnings: Warning[] } {
  const { corners, cells, spacing } = placeOf(map) ?? {};
  if (!corners || !cells || !spacing) return { bearingDegrees: 0, warnings: [] };
  const low = { longitude: corners[0], latitude: corners[1] };
  const high = { longitude: corners[2], latitude: corners[3] };
  const diagonal = offsetOf(low, high);
  const distance = Math.hypot(...offsetOf(low, station).map((part, axis) => part - diagonal[axis] / 2));
  const message = `The weather station is about ${brief(distance, 2)} km from the terrain's middle. ${consequence}`;
  return {
    bearingDegrees:
      (Math.atan2(...diagonal) - Math.atan2(cells[0] * spacing[0], cells[1] * spacing[1])) / radiansPerDegree,
    warnings: distance > furthestStation ? [{ code: 'distant-station', message }] : [],
  };
}

function sceneOf(
  options: ConditionFuelOptions,
  grid: Grid,
  heights: Float64Array,
  bearingDegrees: number,
): SunlitScene {
  const cover = checkCover(`${label}: surface`, options.surface);
  const lapseRate = checkNumber(`${label}: lapseRate (in K/m)`, options.lapseRate ?? 0, {
    minimum: -0.02,
    maximum: 0.02,
  });
  const station =
    lapseRate &&
    checkNumber(`${label}: weather.elevation, which lapseRate needs,`, options.weather.elevation);
  if (lapseRate && options.terrain === undefined)
    throw invalid(`${label}: terrain, which lapseRate needs,`, 'heights in m', undefined);
  const warming = lapseRate ? heights.map((height) => lapseRate * (station - height)) : undefined;
  return slopeScene({
    cover,
    normal: normalsOf(grid, heights),
    warming,
    bearingDegrees,
    shade: (sun, lit) => castShadows(grid, heights, sun, lit),
    describe: (cell) => describeCell(grid, cell),
  });
}

function cellsOf(probes: ConditionFuelOptions['probes'] = [], grid: Grid): number[] {
  if (!(probes instanceof Array)) throw invalid(`${label}: probes`, 'an array of [x, y]', probes);
  return Array.from(probes, (probe, index) => {
    const name = `${label}: probes[${index}]`;
    const inCells = checkPair(name, probe).map(
      (place, axis) => (place - grid.origin[axis]) / grid.spacing[axis],
    );
    if (inCells.some((place, axis) => place < 0 || place > grid.cells[axis]))
      throw invalid(name, `within ${describeExtent(grid)}`, probe);
    const [i, j] = inCells.map((place, axis) => Math.min(grid.cells[axis] - 1, Math.floor(place)));
    return j * grid.cells[0] + i;
  });
}

/**
 * The moisture and the temperature of dead fuel on a terrain, after days of sun, shadow, wind and rain. It follows the
 * model of Saxena et al., with fluxes of water that are ours and have not been validated.
 *
 * @example
 * ```ts
 * const fuel = await conditionFuel({ weather: readSolarWeather(bytes), terrain: raster, time: '2017-07-04T14:00' });
 * const law = rothermelLaw({ fuelModel: 9, moisture: { dead1h: fuel.moisture, dead10h: 0.06, dead100h: 0.08 } });
 * ```
 */
export async function conditionFuel(options: ConditionFuelOptions): Promise<ConditionedFuel> {
  checkOptions(label, options, [...conditioningNames, 'terrain', 'grid', 'surface', 'lapseRate', 'probes']);
  const timeline = new Timeline(label, options.weather, options);
  const { grid, heights, place } = checkTerrain(label, options);
  const { bearingDegrees, warnings } = locate(
    place,
    timeline.site,
    'The sun is taken as the station sees it.',
  );
  const scene = sceneOf(options, grid, heights, bearingDegrees);
  const wrap = (values: Float64Array): Field => withPlace(toField(values, grid.cells), placeOf(place));
  const probes = cellsOf(options.probes, grid);
  const result = await condition({ label, timeline, scene, probes, wrap }, options);
  return { grid, ...result, warnings: [...warnings, ...result.warnings] };
}
