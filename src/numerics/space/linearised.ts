import { derivative, rewriter } from '../../core/algebra.js';
import { sideNames } from '../../core/boundary.js';
import { withoutHiddenHeat } from '../../core/enthalpy.js';
import { constant, type Formula, named, sum, where } from '../../core/formula.js';
import type { Transport } from '../../core/transport.js';
import { cellIndex, Load, shift, Temporary, type Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { FivePointSolver } from '../linear/solver.js';
import { Cell } from './cell.js';

/**
 * A small change of one variable, on the coefficients of a frozen state. One of the enthalpy counts as the same change of temperature,
 * which errs on the stable side where there is latent heat.
 */
class Perturbation extends Cell {
  constructor(
    override readonly frozen: Cell,
    variable: string,
    change: Formula,
  ) {
    const { space, state } = frozen;
    super({ ...space, equations: withoutHiddenHeat(space.equations) }, { ...state, [variable]: change });
  }

  override at(formula: Formula): Formula {
    return this.frozen.at(formula);
  }

  override enthalpyAt(temperature: Formula): Formula {
    return temperature;
  }
}

/** West, east, south and north. */
const neighbours = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

const unknownAt = ([east, north]: number[]): Formula => named(`@change ${east} ${north}`);

/**
 * The equations δ − change(δ) = defect, as the source, the mass and the four couplings of a five-point problem. They
 * are read off the explicit formula by differentiating it, and multiplied by the capacity to make diffusion symmetric.
 */
export function linearSystem(
  frozen: Cell,
  transport: Transport,
  defect: Formula,
  change: (cell: Cell) => Formula,
): Formula[] {
  const { grid } = frozen.space;
  const unknown: Variable = { buffer: { address: NaN } };
  const inlined: (formula: Formula) => Formula = rewriter((node) =>
    node instanceof Load && node.source instanceof Temporary
      ? shift(shift(inlined(node.source.formula), 0, node.east), 1, node.north)
      : undefined,
  );
  const capacity = frozen.at(transport.capacity);
  const linear = rewriter((node) =>
    node instanceof Load && node.source === unknown ? unknownAt([node.east, node.north]) : undefined,
  )(inlined(change(new Perturbation(frozen, transport.variable, new Load(unknown))).times(capacity)));
  const [own, ...others] = [[0, 0], ...neighbours].map((offset) =>
    derivative(linear, unknownAt(offset).name),
  );
  const couplings = others.map((coupling, side) => {
    const axis = side >> 1;
    if (axis >= grid.cells.length || grid.boundary[sideNames[axis][0]] === 'periodic') return coupling;
    // Beyond any other edge lies a copy of the cell itself.
    return where(
      side % 2 === 0 ? cellIndex[axis].above(0) : constant(grid.cells[axis] - 1).above(cellIndex[axis]),
      coupling,
      0,
    );
  });
  return [defect.times(capacity), capacity.minus(sum([own, ...others])), ...couplings];
}

const solvers = new WeakMap<
  Workspace,
  { solver: FivePointSolver; source: Float64Array; solution: Float64Array }
>();

/** Solves a stored {@link linearSystem}, and leaves the solution in place of its source. */
export function solveLinearSystem(
  workspace: Workspace,
  [stored, ...entries]: readonly Variable[],
  symmetric: boolean,
): boolean {
  const { columns, rows } = workspace;
  const cells = (): Float64Array => new Float64Array(columns * rows);
  const kept = solvers.get(workspace) ?? {
    solver: new FivePointSolver(columns, rows),
    source: cells(),
    solution: cells(),
  };
  const { solver, source, solution } = kept;
  solvers.set(workspace, kept);
  [solver.operator.mass, ...solver.operator.couplings].forEach((array, index) =>
    workspace.read(entries[index].buffer, array),
  );
  solver.prepare();
  const iterations = solver.solve(workspace.read(stored.buffer, source), solution, 1e-10, symmetric);
  workspace.write(stored.buffer, solution);
  return iterations !== undefined;
}
