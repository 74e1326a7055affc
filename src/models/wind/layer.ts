import type { Grid } from '../../core/grid.js';
import { FivePointSolver, removeMean } from '../../numerics/linear/solver.js';
import { slope } from '../../numerics/space/slope.js';
import { AirColumn } from './column.js';
import { checkConverged } from './convergence.js';

/** The layer of air on a grid. Altitudes count from the lowest ground, which keeps their fourth powers small. */
export interface AirLayerSetup {
  readonly grid: Grid;
  readonly lid: number;
  readonly ground: Float64Array;
  readonly slip: Float64Array;
  /** The scaled temperature t̂, if the ground is heated. */
  readonly heat?: Float64Array;
}

/** A face on the edge of the grid. */
export interface EdgeFace {
  readonly cell: number;
  /** The axis that crosses it, and whether inwards is along it (1) or against it (−1). */
  readonly axis: number;
  readonly inward: number;
  readonly length: number;
}

/** West, east, south and north, each from its low end. */
export function listEdges({ cells: [columns, rows], spacing }: Grid): EdgeFace[] {
  const side = (axis: number, inward: number, start: number): EdgeFace[] =>
    Array.from({ length: axis === 0 ? rows : columns }, (_, index) => ({
      cell: start + index * (axis === 0 ? columns : 1),
      axis,
      inward,
      length: spacing[1 - axis],
    }));
  return [side(0, 1, 0), side(0, -1, columns - 1), side(1, 1, 0), side(1, -1, (rows - 1) * columns)].flat();
}

/** `[east, north]` in each cell. */
export type CellVectors = readonly Float64Array[];

/** The flux of the whole layer, V̄ = −a∇p − r∇t̂ with ∇·V̄ = 0, by finite volumes. */
export class AirLayer {
  readonly edges: readonly EdgeFace[];
  /** ∇t̂, if the ground is heated. */
  readonly heatGradient?: CellVectors;
  private readonly solver: FivePointSolver;
  private readonly source: Float64Array;
  private readonly potential: Float64Array;

  constructor(readonly air: AirLayerSetup) {
    const { grid, ground, heat } = air;
    this.edges = listEdges(grid);
    this.heatGradient = heat && [0, 1].map((axis) => slope(heat, grid, axis));
    this.source = new Float64Array(ground.length);
    this.potential = new Float64Array(ground.length);
    this.solver = new FivePointSolver(grid.cells[0], grid.cells[1]);
    const { couplings } = this.solver.operator;
    const resistance = ground.map((_, cell) => 1 / this.column(cell).pressureFlux());
    this.eachFace((axis, before, after) => {
      const coupling =
        (2 * grid.spacing[1 - axis]) / (grid.spacing[axis] * (resistance[before] + resistance[after]));
      couplings[2 * axis + 1][before] = couplings[2 * axis][after] = coupling;
    });
    this.solver.prepare();
  }

  column(cell: number): AirColumn {
    return new AirColumn(this.air.ground[cell], this.air.lid, this.air.slip[cell]);
  }

  /** Takes the mean off an inflow through the edges, since the layer cannot fill up, and returns that mean. */
  balance(inflow: Float64Array): number {
    const [width, height] = this.air.grid.size;
    const mean =
      this.edges.reduce((sum, { length }, edge) => sum + length * inflow[edge], 0) / (2 * (width + height));
    inflow.forEach((value, edge) => (inflow[edge] = value - mean));
    return mean;
  }

  /** V̄ for a balanced inflow v through each edge. Without the heat, it is linear in v. */
  flux(inflow: Float64Array, heat?: Float64Array): CellVectors {
    const { source, potential, edges, air } = this;
    const { couplings } = this.solver.operator;
    const flux = [0, 1].map(() => new Float64Array(source.length));
    const lift = heat?.map((_, cell) => this.column(cell).thermalFlux() / this.column(cell).pressureFlux());
    const thermalDrop = (before: number, after: number): number =>
      heat && lift ? ((lift[before] + lift[after]) / 2) * (heat[before] - heat[after]) : 0;

    source.fill(0);
    edges.forEach(({ cell, axis, inward, length }, edge) => {
      source[cell] += inflow[edge] * length;
      flux[axis][cell] += (inward * inflow[edge]) / 2;
    });
    if (heat) this.drain((_, before, after) => -thermalDrop(before, after));
    this.solve();
    this.eachFace((axis, before, after) => {
      const drop = potential[before] - potential[after] + thermalDrop(before, after);
      const half = (couplings[2 * axis][after] * drop) / (2 * air.grid.spacing[1 - axis]);
      flux[axis][before] += half;
      flux[axis][after] += half;
    });
    return flux;
  }

  /** The transpose of `flux` without heat: how Σ weights · V̄ changes with the inflow through each edge. */
  transpose(weights: CellVectors): Float64Array {
    const { spacing } = this.air.grid;
    this.source.fill(0);
    this.drain(
      (axis, before, after) => (weights[axis][before] + weights[axis][after]) / (2 * spacing[1 - axis]),
    );
    this.solve();
    return Float64Array.from(
      this.edges,
      ({ cell, axis, inward, length }) => this.potential[cell] * length + (inward * weights[axis][cell]) / 2,
    );
  }

  /** Adds to the source the net outflow that a drop of potential across each inner face would cause. */
  private drain(drop: (axis: number, before: number, after: number) => number): void {
    const { source, solver } = this;
    this.eachFace((axis, before, after) => {
      const flow = solver.operator.couplings[2 * axis][after] * drop(axis, before, after);
      source[before] += flow;
      source[after] -= flow;
    });
  }

  private solve(): void {
    removeMean(this.source);
    checkConverged('layerWind', this.solver.solve(this.source, this.potential, 1e-10), 'Raise the lid.');
  }

  private eachFace(visit: (axis: number, before: number, after: number) => void): void {
    const [columns, rows] = this.air.grid.cells;
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, cell++) {
        if (column > 0) visit(0, cell - 1, cell);
        if (row > 0) visit(1, cell - columns, cell);
      }
    }
  }
}
