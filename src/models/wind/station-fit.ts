import { center, createGrid, type Grid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import { Krylov, type LinearMap } from '../../numerics/linear/krylov.js';
import { checkConverged } from './convergence.js';
import { interpolate, surfaceOf } from './interpolate.js';
import { type AirLayerSetup, type CellVectors, AirLayer } from './layer.js';
import type { Station } from './station.js';

export interface FitSettings {
  readonly stations: readonly Required<Station>[];
  /** α, in 1/m³. */
  readonly regularisation: number;
  /** ε, in m. */
  readonly radius: number;
  /** Those of the grid on which the inflow is fitted. */
  readonly cells: readonly number[];
}

/** A cell around a station, where the wind at the station's altitude is perFlux × V̄ + thermal. */
export interface Tap {
  readonly cell: number;
  /** The bump ρ, which sums to 1 for each station. */
  readonly weight: number;
  readonly perFlux: number;
  readonly thermal: readonly number[];
}

/** The cells around a place, each with its share of the bump ρ. */
export function bump(grid: Grid, [x, y]: readonly number[], radius: number): Pick<Tap, 'cell' | 'weight'>[] {
  const taps: Pick<Tap, 'cell' | 'weight'>[] = [];
  for (let row = 0; row < grid.cells[1]; row++) {
    for (let column = 0; column < grid.cells[0]; column++) {
      const room = 1 - ((center(grid, 0, column) - x) ** 2 + (center(grid, 1, row) - y) ** 2) / radius ** 2;
      if (room > 0) taps.push({ cell: row * grid.cells[0] + column, weight: Math.exp(-1 / room) });
    }
  }
  const total = taps.reduce((sum, { weight }) => sum + weight, 0);
  return taps.map(({ cell, weight }) => ({ cell, weight: weight / total }));
}

export function footprint(layer: AirLayer, { position, height }: Required<Station>, radius: number): Tap[] {
  const { grid, ground } = layer.air;
  const altitude = surfaceOf(ground, grid)(position[0], position[1]) + height;
  return bump(grid, position, radius).map(({ cell, weight }) => {
    const air = layer.column(cell);
    const thermal = layer.heatGradient?.map((part) => air.perHeat(altitude) * part[cell]) ?? [0, 0];
    return { cell, weight, perFlux: air.perFlux(altitude), thermal };
  });
}

/**
 * The gradient of the cost (13) with respect to the inflow through each edge. With `linear`, the readings and the
 * heat are left out, which gives the Hessian times the inflow.
 */
export function createCostGradient(
  layer: AirLayer,
  { stations, radius, regularisation }: FitSettings,
): (inflow: Float64Array, linear?: boolean) => Float64Array {
  const footprints = stations.map((station) => footprint(layer, station, radius));
  return (inflow, linear = false) => {
    const flux = layer.flux(inflow, linear ? undefined : layer.air.heat);
    const errors: CellVectors = flux.map((part, axis) => {
      const weighted = new Float64Array(part.length);
      footprints.forEach((taps, station) => {
        for (const { cell, weight, perFlux, thermal } of taps) {
          const offset = linear ? 0 : thermal[axis] - stations[station].wind[axis];
          weighted[cell] += weight * perFlux * (perFlux * part[cell] + offset);
        }
      });
      return weighted;
    });
    return layer
      .transpose(errors)
      .map((value, edge) => value + regularisation * layer.edges[edge].length * inflow[edge]);
  };
}

/** Conjugate gradients on the inflow times the root of each edge's length, in which the cost's norm is Euclid's. */
function minimise(layer: AirLayer, settings: FitSettings): Float64Array {
  const gradient = createCostGradient(layer, settings);
  const roots = Float64Array.from(layer.edges, ({ length }) => Math.sqrt(length));
  const toInflow = (scaled: Float64Array): Float64Array => {
    const inflow = scaled.map((value, edge) => value / roots[edge]);
    layer.balance(inflow);
    return inflow;
  };
  const scaledGradient = (scaled: Float64Array, linear: boolean): Float64Array =>
    toInflow(gradient(toInflow(scaled), linear).map((value, edge) => value / roots[edge])).map(
      (value, edge) => value * roots[edge],
    );
  const apply: LinearMap = (values, results) => results.set(scaledGradient(values, true));
  const precondition: LinearMap = (values, results) => results.set(values);
  const solution = new Float64Array(roots.length);
  const descent = scaledGradient(solution, false).map((value) => -value);
  const iterations = new Krylov(roots.length).conjugateGradients(
    { apply, precondition },
    descent,
    solution,
    1e-6,
  );
  checkConverged('layerWind', iterations, 'Raise regularisation.');
  return toInflow(solution);
}

function coarsen(air: AirLayerSetup, cells: readonly number[]): AirLayerSetup {
  const grid = createGrid({ origin: air.grid.origin, size: air.grid.size, cells });
  const move = (values: Float64Array): Float64Array => sample('the layer', surfaceOf(values, air.grid), grid);
  return {
    grid,
    lid: air.lid,
    ground: move(air.ground),
    slip: move(air.slip),
    heat: air.heat && move(air.heat),
  };
}

/** The inflow that minimises the cost (13), still to be balanced. It is smooth, so a coarser grid finds it at a fraction of the work. */
export function fitInflow(layer: AirLayer, settings: FitSettings): Float64Array {
  const { cells } = layer.air.grid;
  if (settings.cells.join() === cells.join()) return minimise(layer, settings);
  const coarse = minimise(new AirLayer(coarsen(layer.air, settings.cells)), settings);
  let start = 0;
  const sides = [1, 1, 0, 0].flatMap((axis) => {
    const side = coarse.subarray(start, (start += settings.cells[axis]));
    return Array.from({ length: cells[axis] }, (_, index) =>
      interpolate(side, side.length, ((index + 0.5) * side.length) / cells[axis] - 0.5, 0),
    );
  });
  return Float64Array.from(sides);
}
