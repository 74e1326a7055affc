import { eliminateTridiagonal, substituteTridiagonal } from '../linear/tridiagonal.js';

/** A cell of a column. The units are SI. */
export interface ColumnCell {
  readonly thickness: number;
  readonly conductivity: number;
  readonly density: number;
  readonly specificHeat: number;
}

/** The depth of each cell's middle, and then of the back. */
export function depthsOf(thicknesses: readonly number[]): number[] {
  const depths: number[] = [];
  let bottom = 0;
  for (const thickness of thicknesses) {
    bottom += thickness;
    depths.push(bottom - thickness / 2);
  }
  return [...depths, bottom];
}

/**
 * Steps of Crank and Nicolson's method, for any number of columns of the same cells. The rows of the matrix run from the
 * back to the top, so that the flux into the top can be found after the elimination, together with the surface's balance.
 */
export class ConductionColumn {
  readonly count: number;
  /** Of each cell, in J/(m² K). */
  readonly capacities: Float64Array;
  /** From each cell to the next, and from the last to the back, in W/(m² K). */
  readonly conductances: Float64Array;
  /** From the surface to the first cell's middle, in m² K/W. */
  readonly topResistance: number;
  /** Of each cell's middle, in m. */
  readonly depths: readonly number[];
  /** By row: half the conductances to the deeper cell and to the higher one. */
  private readonly deeper: Float64Array;
  private readonly higher: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly values: Float64Array;
  private readonly pivots: Float64Array;
  private perSecond = NaN;

  constructor(cells: readonly ColumnCell[], insulated: boolean) {
    const halves = cells.map(({ thickness, conductivity }) => thickness / (2 * conductivity));
    const behind = insulated ? Infinity : 0;
    this.count = cells.length;
    this.capacities = Float64Array.from(cells, (cell) => cell.thickness * cell.density * cell.specificHeat);
    this.conductances = Float64Array.from(
      halves,
      (half, index) => 1 / (half + (halves[index + 1] ?? behind)),
    );
    this.topResistance = halves[0];
    this.depths = depthsOf(cells.map(({ thickness }) => thickness)).slice(0, -1);
    this.deeper = this.conductances.map((conductance) => conductance / 2).reverse();
    this.higher = this.deeper.map((_, row) => this.deeper[row + 1] ?? 0);
    this.diagonal = new Float64Array(this.count);
    this.values = new Float64Array(this.count);
    this.pivots = new Float64Array(this.count);
  }

  setStep(timeStep: number): void {
    const { capacities, deeper, higher, diagonal, count } = this;
    const perSecond = 1 / timeStep;
    this.perSecond = perSecond;
    for (let row = 0; row < count; row++)
      diagonal[row] = capacities[count - 1 - row] * perSecond + deeper[row] + higher[row];
  }

  /** How much each W/m² warms the first cell over the step that has begun, in K. */
  get response(): number {
    return 1 / this.pivots[this.count - 1];
  }

  /** Begins a step of the column that lies in `state` from `at` on. It returns the first cell's temperature if no heat enters. */
  begin(state: Float64Array, at: number, backBefore: number, backAfter: number): number {
    const { capacities, deeper, higher, values, pivots, perSecond } = this;
    const top = this.count - 1;
    let own = state[at + top];
    let leaving = deeper[0] * (own - backBefore - backAfter);
    for (let row = 0; row <= top; row++) {
      const cell = top - row;
      const above = cell > 0 ? state[at + cell - 1] : own;
      const entering = higher[row] * (above - own);
      values[row] = capacities[cell] * perSecond * own + (entering - leaving);
      leaving = entering;
      own = above;
    }
    eliminateTridiagonal(deeper, this.diagonal, higher, values, pivots);
    return values[top] / pivots[top];
  }

  /** Ends that step, given the mean flux into the top, in W/m². */
  end(state: Float64Array, at: number, flux: number): void {
    const { values } = this;
    const top = this.count - 1;
    values[top] += flux;
    substituteTridiagonal(this.higher, values, this.pivots);
    for (let cell = 0; cell <= top; cell++) state[at + cell] = values[top - cell];
  }
}
