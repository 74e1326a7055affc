import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Formula } from '../../core/formula.js';
import type { Plant } from './plants.js';

/** Productivity that depends on a plant's own leaf area, as that of {@link weatherProductivity} does. */
export interface ProductivityLaw {
  /** Π, in kg C per second and m² of covered ground. */
  readonly rate: (plant: Plant, leafAreaIndex: Formula) => Formula;
}

export function isProductivityLaw(value: unknown): value is ProductivityLaw {
  return isRecord(value) && typeof value.rate === 'function';
}

/**
 * Refuses a productivity that is evidently not in kg C/(m² yr), by the largest of its values. The richest vegetation
 * gives about 3 over a year, and `most` is higher for part of one. Nothing lives on 0.005, which values per day stay below.
 */
export function checkProductivityUnit(label: string, largest: number, most = 5): void {
  if (largest <= 0 || (largest >= 0.005 && largest <= most)) return;
  const remedy =
    largest > most
      ? 'If it is in g C/(m² yr), divide it by 1000, and if in t C/(ha yr), by 10.'
      : 'If it is per day, multiply it by 365, and if per second, by 3.156e7.';
  throw invalid(label, `in kg C/(m² yr): 0, or from 0.005 to ${most}`, largest, remedy);
}
