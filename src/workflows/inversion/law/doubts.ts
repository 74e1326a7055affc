/** Reasons not to trust the fitted numbers of a law. */
import { brief, type Warning } from '../../../core/errors.js';
import { boundWarning, convergenceWarning } from '../result.js';
import { type LawNumber, sizeAt } from './numbers.js';

/** A fitted number, and what is known of it. */
export interface FittedNumber extends LawNumber {
  readonly value: number;
  readonly uncertainty: number;
}

/** A prior that the observations narrow by less than a tenth is still all that is known. */
const keptOfPrior = 0.9;

export function isUndetermined(number: FittedNumber): boolean {
  const { value, uncertainty, low, high, unknown } = number;
  if (unknown.spread !== undefined) return uncertainty > keptOfPrior * unknown.spread;
  // Two uncertainties to each side span all that it may be, or is likely to be.
  return 4 * uncertainty > Math.min(high - low, 2 * sizeAt(number, value));
}

export function boundWarnings(fitted: readonly FittedNumber[]): Warning[] {
  return fitted
    .filter(({ value, low, high }) => value === low || value === high)
    .map(({ name, value }) => boundWarning(name, value));
}

/** The number that a shift moves by the most uncertainties, if that is more than `allowed`. */
function mostShifted(
  fitted: readonly FittedNumber[],
  shifts: readonly number[],
  allowed: number,
): { name: string; shift: number; ratio: number } | undefined {
  return fitted
    .map(({ name, uncertainty }, axis) => ({
      name,
      shift: shifts[axis],
      ratio: Math.abs(shifts[axis]) / uncertainty,
    }))
    .filter(({ ratio }, axis) => ratio > allowed && !isUndetermined(fitted[axis]))
    .sort((a, b) => b.ratio - a.ratio)[0];
}

/** `shifts` is the step that the slopes still ask for, and `rms` the misfit, by which a poor fit is less sharp. */
export function stallWarnings(
  fitted: readonly FittedNumber[],
  shifts: readonly number[],
  rms: number,
): Warning[] {
  const worst = mostShifted(fitted, shifts, 2 * Math.max(1, rms));
  if (!worst) return [];
  const reason =
    `the slopes ask to move ${worst.name} by ${brief(worst.shift, 2)}, but no such step lowers the misfit. ` +
    'It is too rough for these uncertainties. Use finer cells, or start from other values.';
  return [convergenceWarning(reason)];
}

/** `shifts` is how far the fit would move on cells of half the size. */
export function gridWarnings(fitted: readonly FittedNumber[], shifts: readonly number[]): Warning[] {
  const worst = mostShifted(fitted, shifts, 1);
  if (!worst) return [];
  const message =
    `On cells of half the size, the fitted ${worst.name} would change by about ${brief(worst.shift, 2)}, which is ` +
    `${brief(worst.ratio, 2)} times its uncertainty. Fit again on a finer grid.`;
  return [{ code: 'coarse-grid', message }];
}

/** In a patchwork of fuels that widened them by about this, the true errors were still 1.4 times the uncertainties. */
const mostWidening = 1.5;

export function roughnessWarnings(widening: number): Warning[] {
  if (widening <= mostWidening) return [];
  const message =
    'The misfit is rough, as it is where the observations are sharper than the cells. The uncertainties were ' +
    `widened ${brief(widening, 2)} times for that, and may still be too small. Fit again on a finer grid.`;
  return [{ code: 'coarse-grid', message }];
}
