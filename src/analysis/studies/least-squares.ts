/** Least squares in the unit cube, and what its residuals can tell apart. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';

/** `NaN` where the model has no answer. */
export type Residuals = (point: readonly number[]) => readonly number[];

export interface Minimum {
  readonly point: readonly number[];
  readonly converged: boolean;
}

/** Long enough that speeds good to 1e-8 give slopes good to 1e-4. */
const difference = 1e-4;
/** Effects that cancel to within this share are lost in the error of the slopes. */
const flatness = 1e-3;
const mostRounds = 60;

export function sumOfSquares(values: readonly number[]): number {
  return values.reduce((total, value) => total + value * value, 0);
}

/** For each coordinate, the slope of each residual, from as many sides as are asked for, in the cube and answered. */
function slopesAt(residuals: Residuals, point: readonly number[], sides: 1 | 2): number[][] {
  return point.map((value, axis) => {
    const ends = [value];
    for (const moved of [value + difference, value - difference]) {
      if (ends.length > sides || moved < 0 || moved > 1) continue;
      if (!Number.isNaN(sumOfSquares(residuals(point.with(axis, moved))))) ends.push(moved);
    }
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    const [below, above] = [low, high].map((end) => residuals(point.with(axis, end)));
    return above.map((residual, row) => (high > low ? (residual - below[row]) / (high - low) : 0));
  });
}

/**
 * Levenberg–Marquardt, a few steps at a time. The library also follows steps that go uphill, and only clips those that
 * leave the cube. So each round starts from the best point, with the coordinates that press on a bound held there.
 */
export async function minimise(
  residuals: Residuals,
  start: readonly number[],
  pause: () => Promise<void>,
): Promise<Minimum> {
  const { levenbergMarquardt } = await import('ml-levenberg-marquardt');
  let [point, damping] = [start, 1e-3];
  for (let round = 0; round < mostRounds; round++) {
    await pause();
    const here = residuals(point);
    const slopes = slopesAt(residuals, point, 1).map((column, axis) => {
      const uphill = column.reduce((total, slope, row) => total + slope * here[row], 0);
      return point[axis] === (uphill > 0 ? 0 : 1) ? column.map(() => 0) : column;
    });
    const steepest = Math.max(...slopes.map(sumOfSquares));
    if (steepest === 0) return { point, converged: true };
    // The library wants two rows at least, so there is always an empty one more.
    const rows = [...here.keys(), here.length];
    const { parameterValues, parameterError } = levenbergMarquardt(
      { x: rows, y: rows.map(() => 0) },
      (trial) => {
        const values = residuals(trial);
        return (row) => values[row] ?? 0;
      },
      {
        initialValues: [...point],
        minValues: point.map(() => 0),
        maxValues: point.map(() => 1),
        jacobianFunction: () => (row) => slopes.map((column) => column[row] ?? 0),
        damping: damping * steepest,
        errorTolerance: 0,
        // The later ones, on the same slopes, bring a long step back to the floor of a curved valley.
        maxIterations: 3,
      },
    );
    const gain = 1 - parameterError / sumOfSquares(here);
    const step = Math.max(...parameterValues.map((value, axis) => Math.abs(value - point[axis])));
    point = parameterValues;
    if (step > 0 ? (step < 1e-6 && damping < 1e-4) || gain < 1e-7 : damping > 1e3)
      return { point, converged: true };
    damping = step > 0 ? Math.max(1e-9, damping / 30) : damping * 100;
  }
  return { point, converged: false };
}

export interface Certainty {
  /** Infinite if the residuals do not change when it moves, alone or with others. */
  readonly standardError: number;
  /** Whether the cube, and not the data, is what confines it. */
  readonly undetermined: boolean;
}

/** From the slopes at a minimum, and the standard deviation of a residual, which is `NaN` if unknown. */
export function certainties(residuals: Residuals, point: readonly number[], noise: number): Certainty[] {
  const slopes = slopesAt(residuals, point, 2);
  const lengths = slopes.map((column) => Math.sqrt(sumOfSquares(column)));
  // Of unit length, so that the widths of the bounds do not matter. Rows of zeros make the matrix tall.
  const columns = slopes.map((column, axis) => {
    const isFelt = lengths[axis] > difference * Math.max(...lengths);
    return [...column.map((slope) => (isFelt ? slope / lengths[axis] : 0)), ...point.map(() => 0)];
  });
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(new Matrix(columns).transpose());
  return lengths.map((length, axis) => {
    let [flatShare, variance] = [0, 0];
    diagonal.forEach((steepness, direction) => {
      const share = rightSingularVectors.get(axis, direction) ** 2;
      if (steepness <= flatness) flatShare += share;
      else variance += share / (steepness * length) ** 2;
    });
    const standardError = flatShare > flatness ? Infinity : noise * Math.sqrt(variance);
    // Two standard errors to each side span the cube.
    return { standardError, undetermined: standardError > 1 / 4 };
  });
}
