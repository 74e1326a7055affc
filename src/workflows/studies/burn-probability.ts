import { invalid } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import {
  type Burn,
  type BurnMask,
  type BurnOptions,
  burntCells,
  checkBurnOptions,
  checkSameCells,
} from './burnt-cells.js';

/** A map for `plotField` or `encodeGeoTiff`. */
export interface BurnProbability {
  readonly grid: Grid;
  /** The share of the fires that reached each cell; `NaN` where that is unknown of any. */
  readonly values: Field;
  /** How many fires, n. The standard error of a value p is √(p(1 − p)/n). */
  readonly count: number;
}

/** Counts are whole numbers, so their sum does not depend on the order of the fires. */
export class BurnCounter {
  count = 0;
  private readonly counts: Float64Array;

  constructor(readonly grid: Grid) {
    this.counts = new Float64Array(cellCount(grid));
  }

  add(addFire: (counts: Float64Array) => void): void {
    addFire(this.counts);
    this.count++;
  }

  result(): BurnProbability {
    const { grid, count } = this;
    const shares = this.counts.map((fires) => fires / count);
    return { grid, values: toField(shares, grid.cells), count };
  }
}

/**
 * The share of some fires that reached each cell, by default each by its own end. It holds one fire at a time, so a
 * generator may yield any number. A {@link sweep} gives this map by itself.
 */
export async function burnProbability(
  fires: Iterable<Burn | BurnMask | Promise<Burn>> | AsyncIterable<Burn | BurnMask>,
  options: BurnOptions = {},
): Promise<BurnProbability> {
  const label = 'burnProbability: fires';
  if (typeof fires !== 'object' || !fires || !(Symbol.iterator in fires || Symbol.asyncIterator in fires))
    throw invalid(label, 'an array or a generator of runs', fires, 'To run a model, use sweep.');
  const time = checkBurnOptions('burnProbability', options);
  let counter: BurnCounter | undefined;
  for await (const fire of fires) {
    const name = `${label}[${counter?.count ?? 0}]`;
    const { grid, burnt } = burntCells(name, fire, time);
    counter ??= new BurnCounter(grid);
    checkSameCells(name, grid, counter.grid);
    counter.add((counts) => burnt.forEach((value, cell) => (counts[cell] += value)));
  }
  if (!counter) throw invalid(label, 'at least one fire', []);
  return counter.result();
}
