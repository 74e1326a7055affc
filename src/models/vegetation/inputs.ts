/** What the functions of this folder share in reading their options. */
import { checkNumber, checkOptions, type Range } from '../../core/checks.js';

/** A number's unit as a message says it, its range, and its default. One without a default must be given. */
export type Input = readonly [unit: string, range: Range, fallback?: number];

export const share: Range = { minimum: 0, maximum: 1 };
export const notNegative: Range = { minimum: 0 };
export const positive: Range = { positive: true };
/** Of air, leaves and soil. Degrees Celsius lie below it. */
export const outdoorKelvin: Range = { minimum: 180, maximum: 345 };

/** Checks the numbers among some options, and fills in their defaults. `others` are the caller's to check. */
export function readNumbers<Name extends string>(
  label: string,
  options: object,
  inputs: Readonly<Record<Name, Input>>,
  others: readonly string[] = [],
): Record<Name, number> {
  checkOptions(label, options, [...others, ...Object.keys(inputs)]);
  const entries = Object.entries<Input>(inputs).map(([name, [unit, range, fallback]]) => [
    name,
    checkNumber(`${label}: ${name}${unit && ` (${unit})`}`, Reflect.get(options, name) ?? fallback, range),
  ]);
  return Object.fromEntries(entries) as Record<Name, number>;
}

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
