import { checkOptions } from '../../core/checks.js';
import { brief, describe, type Warning } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { center } from '../../core/grid.js';
import { slope } from '../../numerics/space/slope.js';
import { checkWind, createWindField, type WindField } from './field.js';
import { surfaceOf } from './interpolate.js';
import { type CellVectors, AirLayer } from './layer.js';
import { checkAir, checkFit, checkLevel, layerOptionNames, type LayerWindOptions } from './layer-options.js';
import { checkOneSource, standardHeight } from './station.js';
import { fitInflow, type FitSettings, footprint } from './station-fit.js';

/** How well the wind agrees with one station. Vectors are `[east, north]`, in m/s. */
export interface StationFit {
  readonly name: string;
  readonly measured: readonly number[];
  /** The model's wind at the anemometer's altitude, averaged over the station's disc. */
  readonly fitted: readonly number[];
  /** The length of their difference, in m/s. */
  readonly misfit: number;
}

/** What {@link layerWind} returns. */
export interface LayerWind extends WindField {
  /** The upward wind at the same height, W, in m/s. */
  readonly vertical: Field;
  /** The wind integrated from the ground to the lid, V̄, in m²/s. */
  readonly flux: readonly [east: Field, north: Field];
  /** The altitude of the lid, in m. */
  readonly lid: number;
  /** One for each station; empty without any. */
  readonly stations: readonly StationFit[];
  /** The root mean square of their misfits, in m/s; 0 without any. */
  readonly misfit: number;
  /** The edges must let out what they let in. This mean inflow was taken off the given `wind`'s, in m²/s. */
  readonly removedInflow: number;
}

/** v = −(δ − H) v_m·ν on each edge. */
function inflowOf(wind: unknown, { air: { grid, lid, ground }, edges }: AirLayer): Float64Array {
  const parts = checkWind('layerWind: wind', wind, grid);
  return Float64Array.from(edges, ({ cell, axis, inward }) => {
    const place = [center(grid, 0, cell % grid.cells[0]), center(grid, 1, Math.floor(cell / grid.cells[0]))];
    place[axis] -= (inward * grid.spacing[axis]) / 2;
    return inward * (lid - ground[cell]) * parts[axis](place[0], place[1]);
  });
}

function horizontalWind(layer: AirLayer, flux: CellVectors, level: Float64Array): CellVectors {
  return flux.map((part, axis) =>
    part.map((value, cell) => {
      const column = layer.column(cell);
      const heat = layer.heatGradient?.[axis][cell];
      return column.perFlux(level[cell]) * value + (heat ? column.perHeat(level[cell]) * heat : 0);
    }),
  );
}

/** W = V·∇z − ∇·∫V dz′, where the integral from the ground to the level z is share × V̄ + rest × ∇t̂. */
function verticalWind(
  layer: AirLayer,
  flux: CellVectors,
  wind: CellVectors,
  level: Float64Array,
): Float64Array {
  const { air, heatGradient } = layer;
  const share = level.map(
    (z, cell) => layer.column(cell).pressureFlux(z) / layer.column(cell).pressureFlux(),
  );
  const rest = (cell: number): number =>
    share[cell] * layer.column(cell).thermalFlux() - layer.column(cell).thermalFlux(level[cell]);
  const vertical = new Float64Array(level.length);
  for (const axis of [0, 1]) {
    const climb = slope(level, air.grid, axis);
    const gain = slope(share, air.grid, axis);
    const thermal =
      heatGradient &&
      slope(
        heatGradient[axis].map((heat, cell) => rest(cell) * heat),
        air.grid,
        axis,
      );
    for (let cell = 0; cell < vertical.length; cell++)
      vertical[cell] +=
        wind[axis][cell] * climb[cell] - flux[axis][cell] * gain[cell] - (thermal?.[cell] ?? 0);
  }
  return vertical;
}

function compare(layer: AirLayer, flux: CellVectors, { stations, radius }: FitSettings): StationFit[] {
  return stations.map((station) => {
    const taps = footprint(layer, station, radius);
    const fitted = flux.map((part, axis) =>
      taps.reduce(
        (sum, { cell, weight, perFlux, thermal }) => sum + weight * (perFlux * part[cell] + thermal[axis]),
        0,
      ),
    );
    const { name, wind: measured } = station;
    return { name, measured, fitted, misfit: Math.hypot(fitted[0] - measured[0], fitted[1] - measured[1]) };
  });
}

export const rootMeanSquare = (values: number[]): number =>
  Math.hypot(...values) / Math.sqrt(values.length || 1);

export function fitWarnings(fits: readonly StationFit[]): Warning[] {
  const speed = rootMeanSquare(fits.map(({ measured }) => Math.hypot(...measured)));
  const poor = fits.filter(({ misfit }) => misfit > speed / 5);
  if (poor.length === 0) return [];
  const message =
    `The wind misses ${poor.map(({ name, misfit }) => `station ${describe(name)} by ${brief(misfit, 2)} m/s`).join(', ')}, ` +
    `where the readings are about ${brief(speed, 2)} m/s. Check them, or lower regularisation, which is in 1/m³. ` +
    'The model has no wakes or eddies, so it cannot follow stations that disagree strongly.';
  return [{ code: 'poor-fit', message }];
}

/**
 * The wind over terrain in a layer of air under a lid, from the wind at the edges or fitted to stations: the HDWind
 * model, as in Cascón et al. Hills speed it up and turn it aside; it has no inertia, and so no wakes.
 *
 * @example
 * ```ts
 * const result = layerWind({ terrain: await readRaster(bytes), stations });
 * const model = reisch2024().without('advection').with(advection({ wind: result.on(fireGrid), windFactor: 0.05 }));
 * ```
 */
export function layerWind(options: LayerWindOptions): LayerWind {
  checkOptions('layerWind', options, layerOptionNames);
  checkOneSource('layerWind', 'wind', options.wind, options.stations);
  const { air, datum } = checkAir(options);
  const level = checkLevel(options.height ?? standardHeight, air);
  const fit = options.stations === undefined ? undefined : checkFit(options, air);

  const layer = new AirLayer(air);
  const inflow = fit ? fitInflow(layer, fit) : inflowOf(options.wind, layer);
  const removed = layer.balance(inflow);
  const flux = layer.flux(inflow, air.heat);
  const wind = horizontalWind(layer, flux, level);
  const stations = fit ? compare(layer, flux, fit) : [];
  const { grid } = air;
  return {
    ...createWindField(
      grid,
      wind.map((part) => surfaceOf(part, grid)),
      fitWarnings(stations),
    ),
    vertical: toField(verticalWind(layer, flux, wind, level), grid.cells),
    flux: [toField(flux[0], grid.cells), toField(flux[1], grid.cells)],
    lid: datum + air.lid,
    stations,
    misfit: rootMeanSquare(stations.map(({ misfit }) => misfit)),
    removedInflow: fit ? 0 : removed,
  };
}
