/** The ranges and the sums that the formulas of this folder share. */
import type { Range } from '../../core/checks.js';

export const share: Range = { minimum: 0, maximum: 1 };
/** For a share that people often give in per cent. */
export const shareRule = { ...share, unit: 'parts of 1, not per cent' };
export const notNegative: Range = { minimum: 0 };
/** Of air, leaves and soil. Degrees Celsius lie below it. */
export const outdoorKelvin: Range = { minimum: 180, maximum: 345 };

export const clamp = (value: number, low = 0, high = 1): number => Math.min(high, Math.max(low, value));

export function total<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

/** 0 if there is no weight. */
export function weightedMean<Item>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
  valueOf: (item: Item) => number,
): number {
  const present = items.filter((item) => weightOf(item) > 0);
  return (
    present.length && total(present, (item) => weightOf(item) * valueOf(item)) / total(present, weightOf)
  );
}
