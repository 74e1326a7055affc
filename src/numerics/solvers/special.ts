/** The complementary error function, to a relative error of about 1e-13 even far out in the tail. */
export function erfc(x: number): number {
  if (x < 0) return 2 - erfc(-x);
  if (x > 28) return 0;
  const bell = Math.exp(-x * x) / Math.sqrt(Math.PI);
  if (x < 1.5) {
    // A series for erf whose terms are all positive.
    let sum = 0;
    for (let term = x, odd = 3; sum + term > sum; term *= (2 * x * x) / odd, odd += 2) sum += term;
    return 1 - 2 * bell * sum;
  }
  // Laplace's continued fraction, from its far end.
  let fraction = x;
  for (let depth = Math.ceil(10 + 200 / (x * x)); depth > 0; depth--) fraction = x + depth / 2 / fraction;
  return bell / fraction;
}

/** The chance that a standard normal variable is at most z. */
export function normalDistribution(z: number): number {
  return 0.5 * erfc(-z * Math.SQRT1_2);
}
