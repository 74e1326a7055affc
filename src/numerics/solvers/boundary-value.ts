import { WildfireError } from '../../core/errors.js';
import { type Basis, basisOf, Piece } from './collocation.js';
import { Dense } from './dense.js';
import { Stages } from './stages.js';
import type { OdeSystem } from './system.js';

/** What must vanish at one end. */
type Conditions = (state: Float64Array) => number[];

/** An ODE with as many conditions as variables. Unknown constants are variables whose rate is zero. */
export interface BoundaryValueProblem {
  readonly system: OdeSystem;
  readonly left: Conditions;
  readonly right: Conditions;
  /** For each variable, a size below which its error counts as absolute. */
  readonly scales: readonly number[];
}

/** Symmetric, since modes grow in both directions; and even, so that no real step makes the stages singular. */
export function boundaryValueBasis(): Basis {
  return basisOf('gauss', 6);
}

/** The size of a piece's highest Legendre term that counts as resolved. The error is of the next order. */
const resolved = 1e-6;
const maximumPieces = 2000;

/** Rows of [coefficients of the change in the state…, right-hand side]. */
type Rows = Float64Array[];

function linearised(conditions: Conditions, state: Float64Array, scales: readonly number[]): Rows {
  const base = conditions(state);
  const slopes = Array.from(state, (value, index) => {
    const step = 1e-6 * (scales[index] + Math.abs(value));
    return conditions(state.with(index, value + step)).map((moved, row) => (moved - base[row]) / step);
  });
  return base.map((value, row) => Float64Array.of(...slopes.map((column) => column[row]), -value));
}

/** Newton's method on one mesh. Each piece's stages are eliminated first, then its start, from left to right. */
class Newton {
  private readonly stages: Stages;
  private readonly matrix: Dense;
  private readonly size: number;
  /** How much each stage counts in the value at a piece's end. */
  private readonly toEnd: number[];

  constructor(private readonly problem: BoundaryValueProblem) {
    const basis = boundaryValueBasis();
    this.size = problem.scales.length;
    this.stages = new Stages(problem.system, basis, this.size);
    this.matrix = new Dense(this.stages.count * this.size);
    this.toEnd = basis.nodes.map((_, node) => basis.weight(node, 1));
  }

  /** The change in a piece's stages for a unit change in each variable at its start, and then for none. */
  private responses({ values, width }: Piece): Float64Array[] {
    const { stages, matrix, size } = this;
    stages.factor(values, width, matrix);
    return Array.from({ length: size + 1 }, (_, cause) => {
      const response = new Float64Array(matrix.rows);
      if (cause === size) stages.defects(values, width, response);
      for (let stage = 0; cause < size && stage < stages.count; stage++) {
        response[stage * size + cause] = -stages.basis.slopes[stage + 1][0];
      }
      matrix.solve(response);
      return response;
    });
  }

  /** The known rows on this piece's start, and its continuity with the next, with the start eliminated. */
  private link(known: Rows, piece: Piece, responses: Float64Array[], next: Float64Array): Dense {
    const { size, toEnd } = this;
    const block = new Dense(known.length + size, 2 * size + 1);
    const end = piece.at(1);
    known.forEach((row, index) => {
      block.values.set(row.subarray(0, size), index * block.columns);
      block.values[index * block.columns + 2 * size] = row[size];
    });
    for (let index = 0; index < size; index++) {
      const start = (known.length + index) * block.columns;
      for (let cause = 0; cause <= size; cause++) {
        let change = cause === index ? toEnd[0] : 0;
        for (let node = 1; node < toEnd.length; node++)
          change += toEnd[node] * responses[cause][(node - 1) * size + index];
        if (cause < size) block.values[start + cause] = change;
        else block.values[start + 2 * size] = next[index] - end[index] - change;
      }
      block.values[start + size + index] = -1;
    }
    block.eliminate(size);
    return block;
  }

  /** The change to the values of each piece. */
  changes(pieces: readonly Piece[]): Float64Array[] {
    const { size } = this;
    const { left, right, scales } = this.problem;
    const final = pieces[pieces.length - 1].at(1);
    let known = linearised(left, pieces[0].at(0), scales);
    const links = pieces.map((piece, index) => {
      const responses = this.responses(piece);
      const block = this.link(known, piece, responses, pieces[index + 1]?.values ?? final);
      known = known.map((_, row) =>
        block.values.subarray((size + row) * block.columns + size, (size + row + 1) * block.columns),
      );
      return { responses, block };
    });
    const closing = new Dense(size, size + 1);
    [...known, ...linearised(right, final, scales)].forEach((row, index) =>
      closing.values.set(row, index * (size + 1)),
    );
    closing.eliminate();
    let after = final.map((_, row) => closing.values[row * (size + 1) + size]);
    closing.substituteBack(after);

    const changes = links.toReversed().map(({ responses, block }) => {
      const change = new Float64Array(size + this.matrix.rows);
      const start = change.subarray(0, size);
      for (let row = 0; row < size; row++) {
        const at = row * block.columns + size;
        start[row] = block.values[at + size];
        for (let column = 0; column < size; column++) start[row] -= block.values[at + column] * after[column];
      }
      block.substituteBack(start);
      for (let cause = 0; cause <= size; cause++) {
        const [response, amount] = [responses[cause], cause < size ? start[cause] : 1];
        for (let at = 0; at < response.length; at++) change[size + at] += amount * response[at];
      }
      after = start;
      return change;
    });
    return changes.reverse();
  }

  /** Improves the pieces in place, and returns the relative size of the full correction. */
  iterate(pieces: readonly Piece[]): number {
    const { size, problem } = this;
    const changes = this.changes(pieces);
    let largest = 0;
    pieces.forEach(({ values }, index) => {
      for (let at = 0; at < values.length; at++) {
        largest = Math.max(
          largest,
          Math.abs(changes[index][at]) / (problem.scales[at % size] + Math.abs(values[at])),
        );
      }
    });
    const damping = Math.min(1, 0.5 / largest);
    pieces.forEach(({ values }, index) => {
      for (let at = 0; at < values.length; at++) values[at] += damping * changes[index][at];
    });
    return largest;
  }
}

/** The size of a piece's highest Legendre term, relative to its variables. */
function roughness({ basis, values, size }: Piece, scales: readonly number[]): number {
  // The leading coefficient of the Legendre polynomial of degree 6 on [0, 1].
  const norm = 924;
  return scales.reduce((most, scale, index) => {
    const term = basis.leading.reduce(
      (total, weight, node) => total + weight * (values[node * size + index] - values[index]),
      0,
    );
    return Math.max(most, Math.abs(term) / norm / (scale + Math.abs(values[index])));
  }, 0);
}

/** Solves by collocation, from a guess in {@link boundaryValueBasis}, and halves pieces until all are resolved. */
export function solveBoundaryValue(problem: BoundaryValueProblem, guess: readonly Piece[]): readonly Piece[] {
  const newton = new Newton(problem);
  let pieces = guess;
  for (let round = 0; round < 80 && pieces.length < maximumPieces; round++) {
    const correction = newton.iterate(pieces);
    if (Number.isNaN(correction)) break;
    if (correction > 1e-2) continue;
    const finer = pieces.flatMap((piece) =>
      roughness(piece, problem.scales) > resolved ? [piece.part(0, 0.5), piece.part(0.5, 1)] : [piece],
    );
    // Convergence is quadratic, so the error is now about the square of this.
    if (finer.length === pieces.length && correction < 1e-6) return pieces;
    pieces = finer;
  }
  throw new WildfireError(
    'no-convergence',
    'Collocation does not converge. Check that the formulas have no jumps.',
  );
}
