/** The members' values side by side, as the analysis needs them. */
import type { PointWeights } from '../../../core/point-weights.js';

/** One quantity in all cells and members. The members of a cell lie together. */
export class EnsembleField {
  readonly size: number;
  readonly cells: number;
  readonly values: Float64Array;

  constructor(members: readonly Float64Array[]) {
    const size = members.length;
    this.size = size;
    this.cells = members[0].length;
    this.values = new Float64Array(size * this.cells);
    members.forEach((own, member) => {
      for (let cell = 0; cell < own.length; cell++) this.values[cell * size + member] = own[cell];
    });
  }

  member(index: number): Float64Array {
    const own = new Float64Array(this.cells);
    for (let cell = 0; cell < own.length; cell++) own[cell] = this.values[cell * this.size + index];
    return own;
  }

  /** Each member's value at a point. */
  at({ cells, weights }: PointWeights): Float64Array {
    const { size, values } = this;
    const found = new Float64Array(size);
    cells.forEach((cell, index) => {
      for (let member = 0; member < size; member++)
        found[member] += weights[index] * values[cell * size + member];
    });
    return found;
  }

  mean(cell: number): number {
    const { size, values } = this;
    const first = values[cell * size];
    // From the first member, so that members that agree have just that mean.
    let sum = 0;
    for (let at = cell * size; at < (cell + 1) * size; at++) sum += values[at] - first;
    return first + sum / size;
  }

  spread(cell: number): number {
    const { size, values } = this;
    const mean = this.mean(cell);
    let sum = 0;
    for (let at = cell * size; at < (cell + 1) * size; at++) sum += (values[at] - mean) ** 2;
    return Math.sqrt(sum / (size - 1));
  }

  /** Multiplies the departures from the mean in a cell. */
  stretch(cell: number, factor: number): void {
    if (factor === 1) return;
    const { size, values } = this;
    const mean = this.mean(cell);
    for (let at = cell * size; at < (cell + 1) * size; at++) values[at] = mean + factor * (values[at] - mean);
  }
}
