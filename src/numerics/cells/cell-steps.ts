/**
 * An ODE in each of many cells, on the compiled kernels. Every cell has a clock and a step of its own, so that what
 * happens in one changes no bit of another.
 */
import { WildfireError } from '../../core/errors.js';
import { constant, type Formula, named, sum, where } from '../../core/formula.js';
import { createGrid } from '../../core/grid.js';
import { formula } from '../../core/parser.js';
import { mapValues } from '../../core/records.js';
import type { Steps } from '../../core/steps.js';
import { Engine, type Kernel } from '../kernel/engine.js';
import { Load, type Variable } from '../kernel/stencil.js';
import { Workspace } from '../kernel/workspace.js';
import type { State, Terms } from '../time/integrator.js';
import { rk4 } from '../time/integrators.js';
import type { CellInputs, Cells, Formulas } from './cells.js';

export interface CellEquations {
  /** The variables, each with the size below which its error counts as absolute. */
  readonly scales: Readonly<Record<string, number>>;
  /** The least values of those that have one. */
  readonly floors: Readonly<Record<string, number>>;
  readonly inputs: readonly string[];
  /** From the variables and the inputs. */
  rates(values: Formulas): Formulas;
  /** The variables within their bounds. */
  bounded(values: Formulas): Formulas;
  /** What is worked out from the variables for those who read them. */
  outputs(values: Formulas): Formulas;
  /** The error for a cell that cannot get past a time, because its rates change too fast or are not finite. */
  failure(code: 'no-convergence' | 'non-finite', time: number): Error;
}

/** What the library's integrators trace their steps on. */
class Traced implements State {
  constructor(readonly values: Formulas) {}

  plus(...others: Traced[]): Traced {
    return new Traced(
      mapValues(this.values, (value, name) => value.plus(...others.map(({ values }) => values[name]))),
    );
  }
  minus(other: Traced): Traced {
    return this.plus(other.times(-1));
  }
  times(factor: number): Traced {
    return new Traced(mapValues(this.values, (value) => value.times(factor)));
  }
}

type CellVariables = Record<string, Variable>;

const read = (variables: CellVariables): Formulas => mapValues(variables, (variable) => new Load(variable));
const stores = (variables: CellVariables, values: Formulas): [Variable, Formula][] =>
  Object.keys(values).map((name) => [variables[name], values[name]]);

/** In one call of `advance`. Smooth equations take tens. */
const maximumSweeps = 200_000;
/** Only rates that are not finite shrink a step to this. */
const shortestStep = 1e-13;

/** The variables at both ends of a step, and their rates at its start, middle and end. */
interface TrialStep {
  readonly length: Formula;
  readonly before: Formulas;
  readonly after: Formulas;
  readonly startRates: Formulas;
  readonly middleRates: Formulas;
  readonly endRates: Formulas;
}

/** The square of a step's error over the tolerance. Unlike a maximum, a sum of squares is NaN if one of them is. */
function squaredError({ scales, floors }: CellEquations, trial: TrialStep, tolerance: number): Formula {
  const { length, before, after, startRates, middleRates, endRates } = trial;
  const departures = Object.entries(scales).map(([name, scale]) => {
    const simpson = formula`${before[name]} + ${length} * (${startRates[name]} + 4 * ${middleRates[name]} + ${endRates[name]}) / 6`;
    const departure = formula`((${after[name]} - ${simpson}) / (${tolerance} * (${scale} + abs(${before[name]}))))^2`;
    if (floors[name] === undefined) return departure;
    // A small value that runs into its floor ends there, however sharp the corner is.
    const reached = formula`max(${after[name]}, ${before[name]} + ${length} * ${startRates[name]}, ${before[name]} - ${scale})`;
    return where(constant(floors[name]).atLeast(reached), 0, departure);
  });
  return sum(departures);
}

/** By how much the next step may be longer: the fourth root of the error, with a margin, within the usual limits. */
function stepFactor(squared: Formula): Formula {
  const least = 0.15;
  const factor = formula`min(4, 0.85 / sqrt(sqrt(sqrt(${squared}))))`.max(least);
  // An error that is NaN fails this test too.
  return where(constant(1e8).atLeast(squared), factor, least);
}

/** The arrays that half a step reads and writes. `slopes` gets the rates at its start. */
type HalfStep = Readonly<Record<'from' | 'to' | 'slopes', CellVariables>>;

/** One kernel takes both halves of a step, between the arrays that it is pointed at. */
function compileHalfStep(
  engine: Engine,
  equations: CellEquations,
  ratesAt: (values: Formulas) => Formulas,
  length: Formula,
  variables: CellVariables,
): (arrays: HalfStep) => void {
  const pointers = (): CellVariables => mapValues(variables, (variable) => ({ ...variable }));
  const from = pointers();
  const to = pointers();
  const slopes = pointers();
  const change = ({ values }: Traced): Traced =>
    new Traced(mapValues(ratesAt(values), (rate) => rate.times(length.times(0.5))));
  const kernel = engine.compile(() => {
    const reached = rk4().step(new Traced(read(from)), { change } as unknown as Terms) as Traced;
    return {
      stores: [...stores(to, equations.bounded(reached.values)), ...stores(slopes, ratesAt(read(from)))],
    };
  }, engine.active);
  const names = Object.keys(variables);
  return (arrays) => {
    for (const name of names) {
      from[name].buffer = arrays.from[name].buffer;
      to[name].buffer = arrays.to[name].buffer;
      slopes[name].buffer = arrays.slopes[name].buffer;
    }
    kernel();
  };
}

function refuseSymbol(name: string): never {
  throw new WildfireError(
    'unknown-parameter',
    `A formula uses '${name}', which has no value in these equations.`,
  );
}

/**
 * Each step is two of the classical Runge–Kutta method. Its error is how far it departs from Simpson's rule over the
 * rates at its start, middle and end, which is of the same order, and also sees a kink between them.
 */
export class CellStepper {
  private readonly engine: Engine;
  /** The variables, and the `time` and the next `step` of each cell. */
  private readonly state: CellVariables;
  private readonly inputs: CellVariables;
  private readonly outputs: CellVariables;
  private readonly until = { value: 0 };
  private readonly attempt: () => void;
  private readonly derive: Kernel;
  /** What each array holds at present, so that it is not written again. */
  private readonly held = new Map<Variable, Float64Array | number>();

  constructor(
    private readonly equations: CellEquations,
    cells: number,
    tolerance: number,
  ) {
    const workspace = new Workspace(createGrid({ size: [cells], cells: [cells] }), 0);
    const reserve = (names: readonly string[]): CellVariables =>
      Object.fromEntries(names.map((name) => [name, { buffer: workspace.reserve() }]));
    const names = Object.keys(equations.scales);
    const start = reserve(names);
    const middle = reserve(names);
    const end = reserve(names);
    const startRates = reserve(names);
    const middleRates = reserve(names);
    const clock = reserve(['time', 'step']);
    const derived = equations.outputs(read(start));
    this.state = { ...start, ...clock };
    this.inputs = reserve(equations.inputs);
    this.outputs = reserve(Object.keys(derived));
    const changing = new Map([['@until', this.until]]);
    const uniforms = {
      changing,
      uniform: ({ name }: Formula) => changing.get(name)?.value ?? refuseSymbol(name),
    };
    const engine = new Engine(workspace, { backend: 'wasm', threads: 1 }, uniforms);
    this.engine = engine;

    const { time, step } = read(clock);
    const left = named('@until').minus(time).max(0);
    const isLast = step.atLeast(left);
    const length = where(isLast, left, step.min(left.times(0.5)));
    const ratesAt = (values: Formulas): Formulas => equations.rates({ ...values, ...read(this.inputs) });
    const halfStep = compileHalfStep(engine, equations, ratesAt, length, start);

    const before = read(start);
    const after = read(end);
    const trial = {
      length,
      before,
      after,
      startRates: read(startRates),
      middleRates: read(middleRates),
      endRates: ratesAt(after),
    };
    const error = squaredError(equations, trial, tolerance);
    const isGood = constant(1).atLeast(error);
    const factor = stepFactor(error);
    const next = length.times(factor);
    const accepted = {
      ...mapValues(after, (value, name) => where(isGood, value, before[name])),
      time: where(isGood, where(isLast, named('@until'), time.plus(length)), time),
      // A step that was cut short to land says nothing against a longer one.
      step: where(factor.atLeast(1), next.max(step), next),
    };
    const unchanged = { ...before, time, step };
    const judged = mapValues(accepted, (value, name) =>
      where(left.above(0), value, unchanged[name as 'time']),
    );
    const judge = engine.compile(() => ({ stores: stores(this.state, judged) }), engine.active);

    this.attempt = () => {
      halfStep({ from: start, to: middle, slopes: startRates });
      halfStep({ from: middle, to: end, slopes: middleRates });
      judge();
    };
    this.derive = engine.compile(() => ({ stores: stores(this.outputs, derived) }));
  }

  /** Marks the tiles in which a cell has not arrived, and tells whether there are any. */
  private selectLate(isExhausted: boolean): boolean {
    const { workspace, active } = this.engine;
    const { heap, columns, tileWidth } = workspace;
    const times = this.state.time.buffer.address;
    const steps = this.state.step.buffer.address;
    active.clear();
    for (let tile = 0; tile < columns; tile += tileWidth) {
      const end = Math.min(columns, tile + tileWidth);
      let cell = tile;
      while (cell < end && heap[times + cell] >= this.until.value) cell++;
      if (cell === end) continue;
      if (isExhausted || !(heap[steps + cell] > shortestStep))
        throw this.equations.failure(isExhausted ? 'no-convergence' : 'non-finite', heap[times + cell]);
      active.add(tile, 0, end - tile, 1);
    }
    return active.count > 0;
  }

  private write(variables: CellVariables, values: CellInputs): void {
    for (const [name, variable] of Object.entries(variables))
      if (this.held.get(variable) !== values[name])
        this.engine.workspace.write(variable.buffer, values[name]);
  }

  /** The state and the outputs at a time. Cells that are there already stay as they are. */
  *advance(state: Cells, inputs: CellInputs, until: number): Steps<Cells> {
    const { workspace } = this.engine;
    this.write(this.state, state);
    this.write(this.inputs, inputs);
    this.held.clear();
    this.until.value = until;
    for (let sweep = 0; this.selectLate(sweep === maximumSweeps); sweep++) yield this.attempt();
    this.derive();
    const result = mapValues({ ...this.state, ...this.outputs }, ({ buffer }) => workspace.read(buffer));
    for (const [name, variable] of Object.entries(this.state)) this.held.set(variable, result[name]);
    for (const [name, variable] of Object.entries(this.inputs)) this.held.set(variable, inputs[name]);
    return { ...state, ...result };
  }
}
