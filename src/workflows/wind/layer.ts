import type { Grid } from '../../core/grid.js';
import { AirColumn } from '../../models/wind/column.js';
import type { OnFace } from '../../numerics/elliptic/neumann.js';
import { type CellVectors, PotentialFlow } from '../../numerics/elliptic/potential-flow.js';
import { slope } from '../../numerics/space/slope.js';

/** The layer of air on a grid. Altitudes count from the lowest ground, which keeps their fourth powers small. */
export interface AirLayerSetup {
  readonly grid: Grid;
  readonly lid: number;
  readonly ground: Float64Array;
  readonly slip: Float64Array;
  /** The scaled temperature t̂, if the ground is heated. */
  readonly heat?: Float64Array;
}

/** The layer as a potential flow: its flux is V̄ = −a∇p − r∇t̂, with ∇·V̄ = 0. */
export class AirLayer {
  readonly flow: PotentialFlow;
  /** ∇t̂, if the ground is heated. */
  readonly heatGradient?: CellVectors;
  private readonly thermalPush?: OnFace<number>;

  constructor(readonly air: AirLayerSetup) {
    const { grid, ground, heat } = air;
    const conductivity = ground.map((_, cell) => this.column(cell).pressureFlux());
    this.flow = new PotentialFlow(grid, conductivity, { label: 'layerWind', remedy: 'Raise the lid.' });
    if (!heat) return;
    const lift = conductivity.map((a, cell) => this.column(cell).thermalFlux() / a);
    this.heatGradient = [slope(heat, grid, 0), slope(heat, grid, 1)];
    this.thermalPush = (_, before, after) =>
      ((lift[before] + lift[after]) / 2) * (heat[before] - heat[after]);
  }

  column(cell: number): AirColumn {
    return new AirColumn(this.air.ground[cell], this.air.lid, this.air.slip[cell]);
  }

  /** V̄ for a balanced inflow v through each face of the perimeter. */
  flux(inflow: Float64Array): CellVectors {
    return this.flow.flux(inflow, this.thermalPush);
  }
}
