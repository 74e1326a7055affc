/** What the fit of the inflow needs to know of the layer of air. */
import { createGrid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import type { Station } from '../../models/wind/stations.js';
import { surfaceOf } from '../../numerics/elliptic/bilinear.js';
import { fitInflow, type InflowResponse, type TapVectors } from '../../numerics/elliptic/inflow-fit.js';
import type { GridPerimeter } from '../../numerics/elliptic/perimeter.js';
import type { CellVectors } from '../../numerics/elliptic/potential-flow.js';
import { AirLayer, type AirLayerSetup } from './layer.js';
import { readingsOf, type StationTap, stationTaps } from './station.js';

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
interface LayerTap extends StationTap {
  readonly perFlux: number;
  readonly thermal: readonly number[];
}

/** Of the cost's gradient, as a share of its first value. No anemometer is so exact. */
const tolerance = 1e-6;

/** The wind of a layer at its stations. */
export class LayerResponse implements InflowResponse {
  readonly perimeter: GridPerimeter;
  readonly taps: readonly LayerTap[];

  constructor(
    private readonly layer: AirLayer,
    settings: FitSettings,
  ) {
    this.perimeter = layer.flow.perimeter;
    this.taps = stationTaps(layer.air, settings).map(({ station, cell, weight, altitude }) => {
      const column = layer.column(cell);
      const thermal = layer.heatGradient?.map((part) => column.perHeat(altitude) * part[cell]) ?? [0, 0];
      return { station, cell, weight, altitude, perFlux: column.perFlux(altitude), thermal };
    });
  }

  windOf(flux: CellVectors, isHeated = true): TapVectors {
    return (index, axis) => {
      const { cell, perFlux, thermal } = this.taps[index];
      return perFlux * flux[axis][cell] + (isHeated ? thermal[axis] : 0);
    };
  }

  observe(inflow: Float64Array, isLinear: boolean): TapVectors {
    const { layer } = this;
    return isLinear ? this.windOf(layer.flow.flux(inflow), false) : this.windOf(layer.flux(inflow));
  }

  transpose(errors: TapVectors): Float64Array {
    const { length } = this.layer.air.ground;
    const weights = [new Float64Array(length), new Float64Array(length)];
    this.taps.forEach(({ cell, weight, perFlux }, index) => {
      for (let axis = 0; axis < 2; axis++) weights[axis][cell] += weight * perFlux * errors(index, axis);
    });
    return this.layer.flow.transpose(weights);
  }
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

/** The inflow that suits the stations, still to be balanced. It is smooth, so a coarser grid finds it at a fraction of the work. */
export function inflowForStations(layer: AirLayer, settings: FitSettings): Float64Array {
  const { stations, regularisation, cells } = settings;
  const isCoarser = cells.some((count, axis) => count !== layer.air.grid.cells[axis]);
  const response = new LayerResponse(isCoarser ? new AirLayer(coarsen(layer.air, cells)) : layer, settings);
  const advice = { label: 'layerWind', remedy: 'Raise regularisation.' };
  const inflow = fitInflow(response, readingsOf(stations), { regularisation, tolerance, advice });
  return isCoarser ? layer.flow.perimeter.interpolateFrom(response.perimeter, inflow) : inflow;
}
