/** The kernels that move values between patches, and between levels. */
import type { Range } from '../../core/checks.js';
import { type Formula, sum, where } from '../../core/formula.js';
import type { BlockList, Blocks } from '../kernel/blocks.js';
import type { Engine } from '../kernel/engine.js';
import { cellIndex, Load, type Scale, type Variable } from '../kernel/stencil.js';
import type { Inputs } from '../space/inputs.js';

/** Computes some blocks of one array from others. All are given by their addresses. */
export type Transfer = (blocks: BlockList, target: number, first: number, second?: number) => void;

/** An array, in the cell `east` columns and `north` rows from the one that stands for the current cell. */
type NeighbourReader = (east?: number, north?: number) => Formula;

/** Adding this rounds a number to an integer. */
const rounder = 1.5 * 2 ** 52;

/** −1 in the lower half of a coarse cell along an axis, and 1 in the upper. */
function halfAlong(axis: number): Formula {
  const place = cellIndex[axis].times(0.5).plus(0.25);
  return place.plus(rounder).minus(rounder).minus(place).times(4);
}

/** A quarter of the monotonised central slope (van Leer 1977): how far a cell's halves lie from its mean. */
function halfOffset(coarse: NeighbourReader, axis: number): Formula {
  const back = coarse().minus(coarse(axis - 1, -axis));
  const ahead = coarse(1 - axis, axis).minus(coarse());
  const central = back.plus(ahead).times(0.25);
  return central.min(back).min(ahead).max(0).plus(central.max(back).max(ahead).min(0)).times(0.5);
}

/** The cells that cover a coarse one. In 1D the upper two are the lower two again, which changes no mean. */
function family(fine: NeighbourReader): Formula[] {
  return [fine(), fine(1), fine(0, 1), fine(1, 1)];
}

/** Written as a departure from the first, so that equal values have exactly that mean. */
function weightedMean(values: readonly Formula[], weights: readonly Formula[]): Formula {
  const [first] = values;
  const total = sum(weights);
  const departure = sum(values.slice(1).map((value, index) => value.minus(first).times(weights[index + 1])));
  return where(total.above(0), first.plus(departure.over(total)), first);
}

/**
 * A cell's value, once its family's mean has become the wanted one. Their distances from the bound towards which they
 * move shrink in proportion, so ground that had no fuel gets none, and no cell passes a bound.
 */
function withMean(own: Formula, mean: Formula, wanted: Formula, { minimum, maximum }: Range): Formula {
  const shifted = own.minus(mean).plus(wanted);
  const towards = (bound?: number): Formula => {
    if (bound === undefined) return shifted;
    const scaled = own.minus(bound).over(mean.minus(bound)).times(wanted.minus(bound)).plus(bound);
    return where(own.minus(mean).abs().min(mean.minus(bound).abs()).above(0), scaled, shifted);
  };
  // Rounding must not put fuel into a firebreak.
  const differs = wanted
    .minus(mean)
    .abs()
    .above(mean.abs().times(8 * Number.EPSILON));
  return where(differs, where(mean.above(wanted), towards(minimum), towards(maximum)), own);
}

export class Transfers {
  /** From each block's source. */
  readonly copy = this.define(1, (source) => source());
  /** From the coarse cells at each block's source: as they are, or with limited slopes, which need ghost cells. */
  readonly repeat = this.define(0.5, (coarse) => coarse());
  readonly interpolate = this.define(0.5, (coarse) =>
    sum([
      coarse(),
      ...this.engine.workspace.grid.cells.map((_, axis) => halfOffset(coarse, axis).times(halfAlong(axis))),
    ]),
  );
  /** From the fine cells at each block's source. */
  readonly mean = this.define(2, (fine) => {
    const [a, b, c, d] = family(fine);
    return a.plus(b).plus(c.plus(d)).times(0.25);
  });
  readonly weightedMean = this.define(2, (fine, weights) => weightedMean(family(fine), family(weights)));
  readonly largest = this.define(2, (fine) => family(fine).reduce((a, b) => a.max(b)));
  readonly median = this.define(2, (fine) => {
    const [a, b, c, d] = family(fine);
    return a
      .min(b)
      .max(c.min(d))
      .plus(a.max(b).min(c.max(d)))
      .times(0.5);
  });
  private readonly between: Transfer;
  private readonly conserving = new Map<string, Transfer>();

  constructor(
    private readonly engine: Engine,
    private readonly blocks: Blocks,
    private readonly inputs: Inputs,
  ) {
    const share = inputs.declare('@share', 0);
    this.between = this.define(1, (before, after) => after().minus(before()).times(share).plus(before()));
  }

  private define(
    scale: Scale,
    formula: (first: NeighbourReader, second: NeighbourReader, own: Formula) => Formula,
  ): Transfer {
    const target: Variable = { buffer: { address: NaN } };
    const firstSource: Variable = { buffer: { address: NaN }, scale };
    const secondSource: Variable = { buffer: { address: NaN }, scale };
    const readFirst: NeighbourReader = (east, north) => new Load(firstSource, east, north);
    const readSecond: NeighbourReader = (east, north) => new Load(secondSource, east, north);
    let kernel: (() => unknown) | undefined;
    return (list, to, first, second = NaN) => {
      if (list.count === 0) return;
      target.buffer.address = to;
      firstSource.buffer.address = first;
      secondSource.buffer.address = second;
      this.blocks.assign(list);
      kernel ??= this.engine.compile(
        () => ({ stores: [[target, formula(readFirst, readSecond, new Load(target))]] }),
        this.blocks,
      );
      kernel();
    };
  }

  /** Goes a share of the way from one array to another. */
  blend(blocks: BlockList, target: number, before: number, after: number, share: number): void {
    this.inputs.set('@share', share);
    this.between(blocks, target, before, after);
  }

  /** Moves fine cells from the means in one coarse array to those in another, within a range. */
  conserve({ minimum, maximum }: Range): Transfer {
    const key = `${minimum} ${maximum}`;
    const transfer =
      this.conserving.get(key) ??
      this.define(0.5, (mean, wanted, own) => withMean(own, mean(), wanted(), { minimum, maximum }));
    this.conserving.set(key, transfer);
    return transfer;
  }
}
