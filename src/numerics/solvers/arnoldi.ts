import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';

/** An estimate of an eigenvalue. Of a complex pair, only the one above the real axis is given. */
export interface RitzValue {
  readonly real: number;
  readonly imaginary: number;
  /** How far its unit vector is from being an eigenvector. */
  readonly residual: number;
  /** How much of the output this mode carries, in the start. */
  readonly amplitude: number;
}

/**
 * The outer eigenvalues of a linear map, by the method of Arnoldi (1951). The last entry of each vector is an output:
 * the map writes it, but does not read it, and it does not count in lengths.
 */
export function ritzValues(
  map: (vector: Float64Array) => Float64Array,
  start: Float64Array,
  steps: number,
): RitzValue[] {
  const length = start.length - 1;
  const dot = (a: Float64Array, b: Float64Array): number => {
    let total = 0;
    for (let index = 0; index < length; index++) total += a[index] * b[index];
    return total;
  };
  const normalise = (vector: Float64Array): number => {
    const norm = Math.sqrt(dot(vector, vector));
    for (let index = 0; index <= length; index++) vector[index] /= norm;
    return norm;
  };
  const vectors: Float64Array[] = [start.slice()];
  const size = normalise(vectors[0]);
  const columns: number[][] = [];
  while (columns.length < steps) {
    const next = map(vectors[columns.length]);
    const column = vectors.map(() => 0);
    // Twice, since once loses orthogonality as values converge.
    for (let pass = 0; pass < 2; pass++) {
      vectors.forEach((vector, row) => {
        const overlap = dot(vector, next);
        column[row] += overlap;
        for (let index = 0; index <= length; index++) next[index] -= overlap * vector[index];
      });
    }
    const left = normalise(next);
    if (!Number.isFinite(left)) return [];
    columns.push([...column, left]);
    vectors.push(next);
    if (left < 1e-14 * Math.hypot(...column)) break;
  }

  const count = columns.length;
  const hessenberg = new Matrix(columns.map((_, row) => columns.map((column) => column[row] ?? 0)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    hessenberg,
  );
  const factors = new LuDecomposition(eigenvectorMatrix);
  const shares = factors.isSingular()
    ? columns.map(() => size)
    : factors.solve(Matrix.columnVector(columns.map((_, row) => (row === 0 ? size : 0)))).getColumn(0);
  return realEigenvalues.flatMap((real, index) => {
    const imaginary = imaginaryEigenvalues[index];
    if (imaginary < 0) return [];
    // A complex vector has its two parts in neighbouring columns.
    const parts = imaginary > 0 ? [index, index + 1] : [index];
    const modulus = (of: (part: number[], column: number) => number): number =>
      Math.hypot(...parts.map((column) => of(eigenvectorMatrix.getColumn(column), column)));
    const output = modulus((part) =>
      part.reduce((total, entry, row) => total + entry * vectors[row][length], 0),
    );
    return {
      real,
      imaginary,
      residual:
        (columns[count - 1][count] * modulus((part) => part[count - 1])) /
        modulus((part) => Math.hypot(...part)),
      amplitude: output * modulus((_, column) => shares[column]),
    };
  });
}
