/**
 * The matrix of a chain of elements, each of which shares its last node with the first of the next. Every element
 * has a dense block, and the blocks add up where they overlap. Elimination runs along the chain, so it takes a time
 * in proportion to the number of elements.
 */
export class ElementMatrix {
  /** The rows of a block. */
  readonly order: number;
  /** Block after block, each row by row. */
  readonly values: Float64Array;
  /** How far one block lies from the next, along the diagonal. */
  private readonly stride: number;
  private readonly swaps: Int32Array;

  /** Each element has `degree + 1` nodes, and each node `size` unknowns. */
  constructor(
    readonly elements: number,
    degree: number,
    private readonly size: number,
  ) {
    this.stride = degree * size;
    this.order = this.stride + size;
    this.values = new Float64Array(elements * this.order ** 2);
    this.swaps = new Int32Array(elements * this.stride + size);
  }

  /** The unknowns that an element eliminates: all but those that it hands on. */
  private pivots(element: number): number {
    return element === this.elements - 1 ? this.order : this.stride;
  }

  /** Gaussian elimination in place, with row pivoting within each element. */
  factor(): void {
    const { values, order, stride, size, swaps } = this;
    for (let element = 0; element < this.elements; element++) {
      const block = element * order * order;
      const count = this.pivots(element);
      for (let step = 0; step < count; step++) {
        let best = step;
        for (let row = step + 1; row < count; row++) {
          if (Math.abs(values[block + row * order + step]) > Math.abs(values[block + best * order + step]))
            best = row;
        }
        swaps[element * stride + step] = best;
        const top = block + step * order;
        for (let column = step; best !== step && column < order; column++) {
          const held = values[top + column];
          values[top + column] = values[block + best * order + column];
          values[block + best * order + column] = held;
        }
        const inverse = 1 / values[top + step];
        values[top + step] = inverse;
        for (let row = step + 1; row < order; row++) {
          const start = block + row * order;
          if (values[start + step] === 0) continue;
          const factor = values[start + step] * inverse;
          values[start + step] = factor;
          for (let column = step + 1; column < order; column++)
            values[start + column] -= factor * values[top + column];
        }
      }
      for (let row = count; row < order; row++) {
        for (let column = 0; column < size; column++)
          values[block + (order + row - stride) * order + column] +=
            values[block + row * order + stride + column];
      }
    }
  }

  /** After `factor`, overwrites a right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { values, order, stride, swaps } = this;
    for (let element = 0; element < this.elements; element++) {
      const block = element * order * order;
      const first = element * stride;
      for (let step = 0, count = this.pivots(element); step < count; step++) {
        const held = vector[first + swaps[first + step]];
        vector[first + swaps[first + step]] = vector[first + step];
        vector[first + step] = held;
        for (let row = step + 1; row < order; row++)
          vector[first + row] -= values[block + row * order + step] * held;
      }
    }
    for (let element = this.elements - 1; element >= 0; element--) {
      const first = element * stride;
      for (let row = this.pivots(element) - 1; row >= 0; row--) {
        const start = (element * order + row) * order;
        let rest = vector[first + row];
        for (let column = row + 1; column < order; column++)
          rest -= values[start + column] * vector[first + column];
        vector[first + row] = rest * values[start + row];
      }
    }
  }
}
