import { checkOptions } from '../../core/checks.js';
import { type Field, toField } from '../../core/field.js';
import { center } from '../../core/grid.js';
import { standardHeight } from '../../models/wind/stations.js';
import { surfaceOf } from '../../numerics/elliptic/bilinear.js';
import type { CellVectors } from '../../numerics/elliptic/potential-flow.js';
import { slope } from '../../numerics/space/slope.js';
import { checkWind, createWindField, type WindField } from './field.js';
import { checkAir, checkFit, checkLevel, layerOptionNames, type LayerWindOptions } from './layer-options.js';
import { AirLayer } from './layer.js';
import { type FitSettings, inflowForStations, LayerResponse } from './station-fit.js';
import {
  checkOneSource,
  compareWithStations,
  fitWarnings,
  overallMisfit,
  type StationFit,
} from './station.js';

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

const label = 'layerWind';

/** v = −(δ − H) v_m·ν on each edge. */
function inflowOf(wind: unknown, { air: { grid, lid, ground }, flow }: AirLayer): Float64Array {
  const parts = checkWind(`${label}: wind`, wind, grid);
  return Float64Array.from(flow.perimeter.faces, ({ cell, axis, inward }) => {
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
    const thermalFlux = heatGradient?.[axis].map((heat, cell) => rest(cell) * heat);
    const thermal = thermalFlux && slope(thermalFlux, air.grid, axis);
    for (let cell = 0; cell < vertical.length; cell++)
      vertical[cell] +=
        wind[axis][cell] * climb[cell] - flux[axis][cell] * gain[cell] - (thermal?.[cell] ?? 0);
  }
  return vertical;
}

function compare(layer: AirLayer, flux: CellVectors, fit: FitSettings): StationFit[] {
  const response = new LayerResponse(layer, fit);
  return compareWithStations(fit.stations, response.taps, response.windOf(flux));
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
  checkOptions(label, options, layerOptionNames);
  checkOneSource(label, 'wind', options.wind, options.stations);
  const { air, datum } = checkAir(label, options);
  const level = checkLevel(label, options.height ?? standardHeight, air);
  const fit = options.stations === undefined ? undefined : checkFit(label, options, air);

  const layer = new AirLayer(air);
  const inflow = fit ? inflowForStations(layer, fit) : inflowOf(options.wind, layer);
  const removed = layer.flow.perimeter.balance(inflow);
  const flux = layer.flux(inflow);
  const wind = horizontalWind(layer, flux, level);
  const stations = fit ? compare(layer, flux, fit) : [];
  const { grid } = air;
  const surfaces = wind.map((part) => surfaceOf(part, grid));
  return {
    ...createWindField(grid, surfaces, fitWarnings(stations)),
    vertical: toField(verticalWind(layer, flux, wind, level), grid.cells),
    flux: [toField(flux[0], grid.cells), toField(flux[1], grid.cells)],
    lid: datum + air.lid,
    stations,
    misfit: overallMisfit(stations),
    removedInflow: fit ? 0 : removed,
  };
}
