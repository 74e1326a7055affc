import { WildfireError } from '../../core/errors.js';

/** Collects the state of a method as one row of numbers, which is how a checkpoint holds it. */
export class TapeWriter {
  private numbers = new Float64Array(1024);
  private length = 0;

  write(...values: number[]): void {
    this.writeAll(values);
  }

  writeAll(values: ArrayLike<number>): void {
    if (this.length + values.length > this.numbers.length) {
      const longer = new Float64Array(2 * (this.length + values.length));
      longer.set(this.numbers);
      this.numbers = longer;
    }
    this.numbers.set(values, this.length);
    this.length += values.length;
  }

  /** Values whose number the reader does not know. */
  writeList(values: ArrayLike<number>): void {
    this.write(values.length);
    this.writeAll(values);
  }

  finish(): Float64Array {
    return this.numbers.slice(0, this.length);
  }
}

/** Gives back what a {@link TapeWriter} took, in the same order. */
export class TapeReader {
  private position = 0;

  constructor(private readonly numbers: Float64Array) {}

  read(): number {
    return this.readAll(1)[0];
  }

  readList(): number[] {
    return [...this.readAll(this.read())];
  }

  /** A view, which must not be changed. */
  readAll(count: number): Float64Array {
    if (!(count >= 0 && this.position + count <= this.numbers.length))
      throw new WildfireError('invalid-file', 'The state of the front to resume is incomplete.');
    const start = this.position;
    this.position += count;
    return this.numbers.subarray(start, this.position);
  }
}
