/**
 * Least squares in a box, by default the unit cube, and what its residuals can tell apart. The libraries for this want residuals at once,
 * and ours come from workers; nor do they hold a coordinate on its bound, or bear a residual that is missing.
 */
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';

/** The residuals at a point. */
export interface FitTrial {
  readonly point: readonly number[];
  /** `NaN` where the model has no answer. */
  readonly residuals: readonly number[];
  /** A row for each residual, and a column for each coordinate. Zeros where there is no answer. */
  slopes(): Promise<readonly (readonly number[])[]>;
}

/** How a search steps, and when it ends. */
export interface SearchRules {
  /** The first, as a share of the largest curvature. */
  readonly damping: number;
  /** The search ends when a step promises less than this share of the cost. */
  readonly tolerance: number;
  /** A gain below this is not worth a trial. For residuals that are rough, where short steps fail by chance. */
  readonly leastGain?: number;
  /** `[low, high]` for each coordinate. */
  readonly box?: readonly (readonly number[])[];
  /** Along any coordinate. */
  readonly longestStep?: number;
  /** How many may lower the cost. */
  readonly mostSteps?: number;
}

/** Effects that cancel to within this share are lost in the error of the slopes, which may be differences good to 1e-4. */
const flatness = 1e-3;
/** A coordinate is not felt if its slopes are below this share of the steepest one's: that error again. */
const faintest = 1e-4;
/** Ordinary fits take 5 to 15 trials, and the narrowest valley in the tests about 40. */
const mostTrials = 150;
/** Of the cube's side. Speeds are good to about 1e-8, so a shorter step only follows their noise. */
const leastStep = 1e-8;
/** The share of the residuals that one step may lose, so that the search cannot improve by having no answers. */
const mostLost = 0.1;

export function sumOfSquares(values: readonly number[]): number {
  return values.reduce((total, value) => total + (Number.isNaN(value) ? 0 : value * value), 0);
}

/** The fall in cost, over the residuals that both trials have. */
function gainOf(before: FitTrial, after: FitTrial): number {
  let gain = 0;
  let lost = 0;
  let known = 0;
  before.residuals.forEach((residual, row) => {
    if (Number.isNaN(residual)) return;
    known++;
    if (Number.isNaN(after.residuals[row])) lost++;
    else gain += residual ** 2 - after.residuals[row] ** 2;
  });
  return lost > mostLost * known ? -Infinity : gain;
}

/** The damped Gauss–Newton step. A coordinate that would leave the box is put on its bound, and the rest solved again. */
function stepFrom(
  point: readonly number[],
  curvature: Matrix,
  gradient: number[],
  damping: number,
  box: NonNullable<SearchRules['box']>,
): number[] {
  const next = [...point];
  let free = [...point.keys()].filter((axis) => point[axis] !== box[axis][gradient[axis] > 0 ? 0 : 1]);
  while (free.length > 0) {
    const held = [...point.keys()].filter((axis) => !free.includes(axis));
    const pull = free.map(
      (axis) =>
        -held.reduce(
          (sum, other) => sum + curvature.get(axis, other) * (next[other] - point[other]),
          gradient[axis],
        ),
    );
    const damped = curvature.selection(free, free).add(Matrix.eye(free.length, free.length, damping));
    const step = solve(damped, Matrix.columnVector(pull), true).getColumn(0);
    free.forEach((axis, index) => {
      const [low, high] = box[axis];
      next[axis] = Math.min(high, Math.max(low, point[axis] + step[index]));
    });
    const inside = free.filter((axis) => next[axis] > box[axis][0] && next[axis] < box[axis][1]);
    if (inside.length === free.length) break;
    free = inside;
  }
  return next;
}

/** Levenberg–Marquardt, with the damping of Nielsen (1999). */
export async function minimise<Each extends FitTrial>(
  trialAt: (point: readonly number[]) => Promise<Each>,
  start: Each,
  rules: SearchRules,
): Promise<{ best: Each; converged: boolean }> {
  const { tolerance, leastGain = 0, longestStep = Infinity, mostSteps = Infinity } = rules;
  const box = rules.box ?? start.point.map(() => [0, 1]);
  let { damping } = rules;
  let steps = 0;
  let best = start;
  let growth = 2;
  for (let trials = 0; trials < mostTrials; trials++) {
    const { point, residuals } = best;
    const slopes = new Matrix(await best.slopes());
    const curvature = slopes.transpose().mmul(slopes);
    const gradient = Matrix.rowVector(residuals.map((residual) => residual || 0))
      .mmul(slopes)
      .getRow(0);
    const steepest = Math.max(...curvature.diag());
    if (steepest === 0) return { best, converged: true };
    const promiseOf = (to: number[]): number => {
      const step = Matrix.columnVector(to.map((value, axis) => value - point[axis]));
      return -step.dot(curvature.mmul(step)) - 2 * step.dot(Matrix.columnVector(gradient));
    };
    const stepWith = (share: number): number[] => stepFrom(point, curvature, gradient, share * steepest, box);
    const lengthOf = (to: number[]): number =>
      Math.max(...to.map((value, axis) => Math.abs(value - point[axis])));
    while (lengthOf(stepWith(damping)) > longestStep) damping *= 2;
    const next = stepWith(damping);
    // Damping alone must not pass for the end of the search.
    const boldest = promiseOf(stepWith(1e-10));
    const promised = promiseOf(next);
    const isDone = Math.max(boldest, promised) < leastGain + tolerance * sumOfSquares(residuals);
    const isSlight = lengthOf(next) < leastStep || (promised > 0 && promised < leastGain);
    if (isDone || (isSlight && (growth > 2 || damping < 1e-9))) return { best, converged: true };
    if (steps === mostSteps) break;
    const trial = promised > 0 ? await trialAt(next) : best;
    const gain = gainOf(best, trial);
    if (gain > 0) {
      best = trial;
      steps++;
      growth = 2;
      damping = damping * Math.max(0.1, 1 - ((2 * gain) / promised - 1) ** 3);
    } else {
      damping = damping * growth;
      growth = 2 * growth;
    }
  }
  return { best, converged: false };
}

export interface Certainty {
  /** Infinite if the residuals do not change when it moves, alone or with others. */
  readonly standardError: number;
  /** Whether the cube, and not the data, is what confines it. */
  readonly undetermined: boolean;
}

/** From the slopes at a minimum, and the standard deviation of each residual, which is `NaN` if unknown. */
export function certainties(rows: readonly (readonly number[])[], noises: readonly number[]): Certainty[] {
  const slopes = new Matrix(rows).transpose().to2DArray();
  const lengths = slopes.map((column) => Math.sqrt(sumOfSquares(column)));
  // Of unit length, so that the widths of the bounds do not matter. Rows of zeros make the matrix tall.
  const columns = slopes.map((column, axis) => {
    const isFelt = lengths[axis] > faintest * Math.max(...lengths);
    return [...column.map((slope) => (isFelt ? slope / lengths[axis] : 0)), ...lengths.map(() => 0)];
  });
  const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
    new Matrix(columns).transpose(),
  );
  return lengths.map((length, axis) => {
    let flatShare = 0;
    // How far each residual's noise moves this coordinate.
    const shifts = noises.map(() => 0);
    diagonal.forEach((steepness, direction) => {
      const share = rightSingularVectors.get(axis, direction);
      if (steepness <= flatness) {
        flatShare += share ** 2;
        return;
      }
      noises.forEach((noise, row) => {
        shifts[row] += (noise * share * leftSingularVectors.get(row, direction)) / (steepness * length);
      });
    });
    const variance = shifts.reduce((sum, shift) => sum + shift ** 2, 0);
    const standardError = flatShare > flatness ? Infinity : Math.sqrt(variance);
    // Two standard errors to each side span the cube.
    return { standardError, undetermined: standardError > 1 / 4 };
  });
}
