import { invalid } from '../../core/errors.js';

/** How far a straight piece may be from the function at its middle, relatively. It is below any front solver's error. */
const tolerance = 1e-4;
/** In m/s. A power of two, so that halving lands on 0, and far above any wind. */
const largestVelocity = 1024;
/** The widest piece near calm, in m/s: a quarter of the wind that stops the wave of Reisch et al. (2024). */
const calmWidth = 1 / 32;

const widestPiece = (from: number, to: number): number =>
  Math.max(calmWidth, Math.min(Math.abs(from), Math.abs(to)) / 2);

/** A stretch of a table: straight, or cut in two. */
interface TableSection {
  readonly from: number;
  readonly to: number;
  shape?: { readonly halves: readonly TableSection[] } | { readonly value: number; readonly slope: number };
}

/**
 * A costly function of a velocity, as straight pieces. They are made when first needed, by bisection, which also finds
 * the jump at a threshold.
 */
export class VelocityTable {
  private readonly solved = new Map<number, number>();
  private readonly whole: TableSection = { from: -largestVelocity, to: largestVelocity };
  private last = { from: NaN, to: NaN, value: 0, slope: 0 };

  constructor(
    private readonly label: string,
    private readonly solve: (velocity: number) => number,
  ) {}

  private exact(velocity: number): number {
    const value = this.solved.get(velocity) ?? this.solve(velocity);
    this.solved.set(velocity, value);
    return value;
  }

  private shapeOf({ from, to }: TableSection): NonNullable<TableSection['shape']> {
    const middle = (from + to) / 2;
    const widest = widestPiece(from, to);
    if (to - from <= widest) {
      const low = this.exact(from);
      const high = this.exact(to);
      const straight =
        to - from < tolerance * widest ||
        Math.abs(this.exact(middle) - (low + high) / 2) <= tolerance * this.exact(middle);
      if (straight) return { value: low, slope: (high - low) / (to - from) };
    }
    return {
      halves: [
        { from, to: middle },
        { from: middle, to },
      ],
    };
  }

  at(velocity: number): number {
    const last = this.last;
    if (velocity >= last.from && velocity < last.to) return last.value + last.slope * (velocity - last.from);
    if (!(Math.abs(velocity) <= largestVelocity))
      throw invalid(
        `${this.label}: the velocity that carries heat`,
        `at most ${largestVelocity} m/s`,
        velocity,
      );
    let stretch = this.whole;
    for (;;) {
      stretch.shape ??= this.shapeOf(stretch);
      const { shape } = stretch;
      if ('value' in shape) {
        this.last = { from: stretch.from, to: stretch.to, value: shape.value, slope: shape.slope };
        return shape.value + shape.slope * (velocity - stretch.from);
      }
      stretch = shape.halves[velocity < shape.halves[0].to ? 0 : 1];
    }
  }

  /** Makes every piece from −`largest` to `largest`, and yields after each wave. `check` is called before each, and may throw. */
  *fill(largest: number, check: () => void, stretch = this.whole): Generator<undefined> {
    if (stretch.from > largest || stretch.to <= -largest) return;
    if (!stretch.shape) {
      const { from, to } = stretch;
      for (const end of to - from <= widestPiece(from, to) ? [from, to] : []) {
        check();
        this.exact(end);
        yield;
      }
      check();
      stretch.shape = this.shapeOf(stretch);
      yield;
    }
    if ('halves' in stretch.shape)
      for (const half of stretch.shape.halves) yield* this.fill(largest, check, half);
  }
}
