import { expect } from 'vitest';

/** Expects a number to round to the digits that are written. */
export function expectDigits(actual, written) {
  const [mantissa, exponent = '0'] = written.split('e');
  const unit = 10 ** (Number(exponent) - (mantissa.split('.')[1]?.length ?? 0));
  expect(Math.abs(actual - Number(written)), `${actual} against ${written}`).toBeLessThanOrEqual(
    0.5001 * unit,
  );
}

/** The same for several properties. */
export function expectAll(actual, written) {
  for (const [name, digits] of Object.entries(written)) expectDigits(actual[name], digits);
}
