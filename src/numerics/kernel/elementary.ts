import { Call, constant, type Formula, where } from '../../core/formula.js';

const doubles = new Float64Array(2);
const bits = new BigUint64Array(doubles.buffer);

const bitOperations = {
  /** Shifts left by 52. */
  lowBitsToExponent: (value: number): number => {
    doubles[0] = value;
    bits[0] <<= 52n;
    return doubles[0];
  },
  /** Shifts right by 52, into the low bits of the second operand. */
  exponentToLowBits: (value: number, into: number): number => {
    doubles.set([value, into]);
    bits[0] = (bits[0] >> 52n) | bits[1];
    return doubles[0];
  },
};

/** An instruction on the bits of a double. As a function, it serves when its operands turn out to be uniform. */
export class BitOperation extends Call {
  constructor(
    readonly instruction: keyof typeof bitOperations,
    operands: readonly Formula[],
  ) {
    super(bitOperations[instruction], operands);
  }

  override rebuild(operands: readonly Formula[]): Formula {
    return new BitOperation(this.instruction, operands);
  }
}

/** Adding this rounds a number to an integer, and leaves that integer's biased exponent in the low bits. */
const rounder = 1.5 * 2 ** 52 + 1023;
/** The leading part of ln 2. It has so few bits that its product with any exponent is exact. */
const ln2High = Math.round(Math.LN2 * 2 ** 32) / 2 ** 32;
/** The rest of ln 2. */
const ln2Low = -4.2009150726810846e-11;

/** Estrin's scheme, whose short dependency chains keep the processor busy. */
function polynomial(coefficients: readonly (Formula | number)[], x: Formula): Formula {
  if (coefficients.length === 1) return constant(coefficients[0]);
  const pairs = Array.from({ length: Math.ceil(coefficients.length / 2) }, (_, index) =>
    x.times(coefficients[2 * index + 1] ?? 0).plus(coefficients[2 * index]),
  );
  return polynomial(pairs, x.times(x));
}

/** exp in SIMD instructions, good to 2 ulp. It gives 0 in place of results below 2e-308. */
export function vectorExp(argument: Formula): Formula {
  const x = argument.max(-709).min(710);
  const rounded = x.times(Math.LOG2E).plus(rounder);
  const exponent = rounded.minus(rounder);
  const rest = x.minus(exponent.times(ln2High)).minus(exponent.times(ln2Low));
  // exp r = (even + odd) / (even − odd): the [5/5] Padé form, refitted at Chebyshev points to an error of 1e-17.
  const square = rest.times(rest);
  const even = square.plus(112.0340597608209).times(square).plus(1008.3365953177346);
  const odd = square
    .times(0.03331665701835293)
    .plus(14.003005075507081)
    .times(square)
    .plus(504.1682976588673)
    .times(rest);
  return odd
    .plus(odd)
    .over(even.minus(odd))
    .plus(1)
    .times(new BitOperation('lowBitsToExponent', [rounded]));
}

/** log in SIMD instructions, by the series of artanh. Zero, infinities and the like go to JavaScript. */
export function vectorLog(x: Formula): Formula {
  const biased = new BitOperation('exponentToLowBits', [x.times(Math.SQRT2), constant(2 ** 52)]);
  const exponent = biased.minus(2 ** 52 + 1023);
  const mantissa = x.times(new BitOperation('lowBitsToExponent', [constant(rounder).minus(exponent)]));
  const ratio = mantissa.minus(1).over(mantissa.plus(1));
  const series = Array.from({ length: 10 }, (_, index) => 2 / (2 * index + 1));
  const ordinary = polynomial(series, ratio.times(ratio)).times(ratio).plus(exponent.times(Math.LN2));
  return where(x.min(constant(1e300).minus(x)).above(1e-300), ordinary, new Call(Math.log, [x]));
}

/** A power in cheaper operations. Up to the 16th, multiplying takes fewer than ten and loses less than exp and log do. */
export function expandPower(base: Formula, exponent: Formula): Formula {
  const { value } = exponent;
  if (Number.isInteger(2 * value) && Math.abs(value) <= 16) {
    if (value < 0) return constant(1).over(expandPower(base, constant(-value)));
    if (value <= 1) return value === 1 ? base : base.sqrt();
    if (value % 2 !== 0) return expandPower(base, constant(value - 1)).times(base);
    const root = expandPower(base, constant(value / 2));
    return root.times(root);
  }
  // A base of zero is common, in burnt or cold cells, and its power is usually uniform.
  const rare = where(
    base.atLeast(0),
    new Call(Math.pow, [constant(0), exponent]),
    new Call(Math.pow, [base, exponent]),
  );
  return where(base.above(0), base.log().times(exponent).exp(), rare);
}
