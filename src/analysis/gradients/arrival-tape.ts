/** Arithmetic on arrival times that remembers its slopes, so that any weighted sum of results can be differentiated. */

/** A number, and its slopes by the terms that it was computed from. */
export interface Term {
  readonly value: number;
  /** Its place on the tape. */
  readonly index: number;
  readonly inputs: readonly Term[];
  readonly slopes: readonly number[];
}

export class ArrivalTape {
  private readonly terms: Term[] = [];
  private readonly cells = new Map<number, Term>();

  constructor(readonly times: Float64Array) {}

  record(value: number, inputs: readonly Term[] = [], slopes: readonly number[] = []): Term {
    const term = { value, index: this.terms.length, inputs, slopes };
    this.terms.push(term);
    return term;
  }

  /** The arrival time of a cell that the fire has reached. */
  arrival(cell: number): Term {
    const term = this.cells.get(cell) ?? this.record(this.times[cell]);
    this.cells.set(cell, term);
    return term;
  }

  /** `offset` plus each term times its factor. */
  linear(terms: readonly Term[], factors: readonly number[], offset = 0): Term {
    let value = offset;
    for (let index = 0; index < terms.length; index++) value += factors[index] * terms[index].value;
    return this.record(value, terms, factors);
  }

  product(first: Term, second: Term): Term {
    return this.record(first.value * second.value, [first, second], [second.value, first.value]);
  }

  quotient(above: Term, below: Term): Term {
    const value = above.value / below.value;
    return this.record(value, [above, below], [1 / below.value, -value / below.value]);
  }

  /** The length of a vector, which is never below `floor`. */
  length(east: Term, north: Term, floor: Term): Term {
    const parts = [east, north, floor];
    const value = Math.sqrt(east.value ** 2 + north.value ** 2 + floor.value ** 2);
    return this.record(
      value,
      parts,
      parts.map((part) => part.value / value),
    );
  }

  /** 0 below 0 and 1 above 1, with a continuous slope. */
  smoothStep(term: Term): Term {
    const { value } = term;
    if (!(value > 0 && value < 1)) return this.record(value >= 1 ? 1 : 0);
    return this.record(value * value * (3 - 2 * value), [term], [6 * value * (1 - value)]);
  }

  /** `from` where the share is 0, and `to` where it is 1. */
  mix(from: Term, to: Term, share: Term): Term {
    const gap = to.value - from.value;
    return this.record(
      from.value + share.value * gap,
      [from, to, share],
      [1 - share.value, share.value, gap],
    );
  }

  /** The slope by each cell's arrival time of a weighted sum of terms. */
  slopesOf(results: readonly Term[], weights: ArrayLike<number>): Float64Array {
    const { terms } = this;
    const sums = new Float64Array(terms.length);
    results.forEach(({ index }, result) => (sums[index] += weights[result]));
    for (let index = terms.length - 1; index >= 0; index--) {
      if (sums[index] === 0) continue;
      const { inputs, slopes } = terms[index];
      for (let input = 0; input < inputs.length; input++)
        sums[inputs[input].index] += sums[index] * slopes[input];
    }
    const byCell = new Float64Array(this.times.length);
    this.cells.forEach(({ index }, cell) => (byCell[cell] = sums[index]));
    return byCell;
  }
}
