/** Linear algebra on a few hundred long vectors. It takes them four at a time, since memory is what limits it. */
import { dot } from '../../linear/krylov.js';

/** Adds a multiple of a vector, which may be the shorter. */
export function addMultiple(total: Float64Array, factor: number, vector: Float64Array): void {
  for (let index = 0; index < vector.length; index++) total[index] += factor * vector[index];
}

/** Adds Σ factors[k] × vectors[k]. */
export function addCombination(
  total: Float64Array,
  factors: ArrayLike<number>,
  vectors: readonly Float64Array[],
): void {
  let next = 0;
  for (; next + 4 <= vectors.length; next += 4) {
    const [a, b, c, d] = vectors.slice(next, next + 4);
    const p = factors[next];
    const q = factors[next + 1];
    const r = factors[next + 2];
    const s = factors[next + 3];
    for (let index = 0; index < total.length; index++)
      total[index] += p * a[index] + q * b[index] + (r * c[index] + s * d[index]);
  }
  for (; next < vectors.length; next++) addMultiple(total, factors[next], vectors[next]);
}

/** The product of a vector with each of some others. */
export function dots(vector: Float64Array, vectors: readonly Float64Array[]): Float64Array {
  const products = new Float64Array(vectors.length);
  let next = 0;
  for (; next + 4 <= vectors.length; next += 4) {
    const [a, b, c, d] = vectors.slice(next, next + 4);
    let p = 0;
    let q = 0;
    let r = 0;
    let s = 0;
    for (let index = 0; index < vector.length; index++) {
      const value = vector[index];
      p += value * a[index];
      q += value * b[index];
      r += value * c[index];
      s += value * d[index];
    }
    products.set([p, q, r, s], next);
  }
  for (; next < vectors.length; next++) products[next] = dot(vector, vectors[next]);
  return products;
}

/** Orthonormal vectors in the product u·(M v), by Gram and Schmidt's method with a second pass. */
export class OrthonormalSet {
  readonly vectors: Float64Array[] = [];

  constructor(
    private readonly metric: (vector: Float64Array) => Float64Array,
    /** A vector of which less than this share is new adds nothing. */
    private readonly negligible: number,
  ) {}

  /** Grows to hold a vector, and returns its coordinates. */
  add(vector: Float64Array): Float64Array {
    const { vectors, metric } = this;
    const rest = vector.slice();
    const coordinates = new Float64Array(vectors.length);
    let image = metric(rest);
    const least = this.negligible ** 2 * dot(rest, image);
    for (let pass = 0; pass < 2; pass++) {
      const parts = dots(image, vectors);
      addMultiple(coordinates, 1, parts);
      addCombination(
        rest,
        parts.map((part) => -part),
        vectors,
      );
      image = metric(rest);
      if (!(dot(rest, image) > least)) return coordinates;
    }
    const length = Math.sqrt(dot(rest, image));
    vectors.push(rest.map((value) => value / length));
    return Float64Array.of(...coordinates, length);
  }
}
