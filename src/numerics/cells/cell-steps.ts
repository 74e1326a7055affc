/**
 * An ODE in each of many cells, on the compiled kernels. Every cell has a clock and a step of its own, so that what
 * happens in one changes no bit of another.
 */
import { brief, WildfireError } from '../../core/errors.js';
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

export type Formulas = Readonly<Record<string, Formula>>;
/** An array over the cells for each name. The arrays are never changed. */
export type Cells = Readonly<Record<string, Float64Array>>;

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

/** Ordinary growth takes tens in a year. */
const maximumSweeps = 200_000;
const shortestStep = 1e-13;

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
    private readonly label: string,
    equations: CellEquations,
    cells: number,
    tolerance: number,
  ) {
    const workspace = new Workspace(createGrid({ size: [cells], cells: [cells] }), 0);
    const reserve = (names: readonly string[]): CellVariables =>
      Object.fromEntries(names.map((name) => [name, { buffer: workspace.reserve() }]));
    const names = Object.keys(equations.scales);
    const [start, middle, end, startRates, middleRates] = [0, 1, 2, 3, 4].map(() => reserve(names));
    const clock = reserve(['time', 'step']);
    const derived = equations.outputs(read(start));
    this.state = { ...start, ...clock };
    this.inputs = reserve(equations.inputs);
    this.outputs = reserve(Object.keys(derived));
    const changing = new Map([['@until', this.until]]);
    const uniforms = { changing, uniform: ({ name }: Formula) => changing.get(name)?.value ?? NaN };
    const engine = (this.engine = new Engine(workspace, { backend: 'wasm', threads: 1 }, uniforms));

    const { time, step } = read(clock);
    const left = named('@until').minus(time).max(0);
    const isLast = step.atLeast(left);
    const length = where(isLast, left, step.min(left.times(0.5)));
    const ratesAt = (values: Formulas): Formulas => equations.rates({ ...values, ...read(this.inputs) });
    // One kernel takes both halves, between the arrays that these are pointed at.
    const [from, to, slopes] = [0, 1, 2].map(() => mapValues(start, (variable) => ({ ...variable })));
    const change = ({ values }: Traced): Traced =>
      new Traced(mapValues(ratesAt(values), (rate) => rate.times(length.times(0.5))));
    const rungeKutta = engine.compile(() => {
      const reached = rk4().step(new Traced(read(from)), { change } as unknown as Terms) as Traced;
      return {
        stores: [...stores(to, equations.bounded(reached.values)), ...stores(slopes, ratesAt(read(from)))],
      };
    }, engine.active);

    const [before, after, first, second] = [start, end, startRates, middleRates].map(read);
    const third = ratesAt(after);
    // Squares, since unlike a maximum their sum is NaN if one of them is.
    const error = sum(
      names.map((name) => {
        const simpson = formula`${before[name]} + ${length} * (${first[name]} + 4 * ${second[name]} + ${third[name]}) / 6`;
        const scale = equations.scales[name];
        const floor = equations.floors[name];
        const departure = formula`((${after[name]} - ${simpson}) / (${tolerance} * (${scale} + abs(${before[name]}))))^2`;
        if (floor === undefined) return departure;
        // A small value that runs into its floor ends there, however sharp the corner is.
        const reached = formula`max(${after[name]}, ${before[name]} + ${length} * ${first[name]}, ${before[name]} - ${scale})`;
        return where(constant(floor).atLeast(reached), 0, departure);
      }),
    );
    const isGood = constant(1).atLeast(error);
    const factor = where(
      constant(1e8).atLeast(error),
      formula`min(4, 0.85 / sqrt(sqrt(sqrt(${error}))))`.max(0.15),
      0.15,
    );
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

    const halves = [
      [start, middle, startRates],
      [middle, end, middleRates],
    ];
    this.attempt = () => {
      for (const arrays of halves) {
        [from, to, slopes].forEach((pointers, at) =>
          names.forEach((name) => (pointers[name].buffer = arrays[at][name].buffer)),
        );
        rungeKutta();
      }
      judge();
    };
    this.derive = engine.compile(() => ({ stores: stores(this.outputs, derived) }));
  }

  /** Marks the tiles in which a cell has not arrived, and tells whether there are any. */
  private selectLate(isExhausted: boolean): boolean {
    const { workspace, active } = this.engine;
    const { heap, columns, tileWidth } = workspace;
    const [times, steps] = [this.state.time, this.state.step].map(({ buffer }) => buffer.address);
    active.clear();
    for (let tile = 0; tile < columns; tile += tileWidth) {
      const end = Math.min(columns, tile + tileWidth);
      let cell = tile;
      while (cell < end && heap[times + cell] >= this.until.value) cell++;
      if (cell === end) continue;
      if (isExhausted || !(heap[steps + cell] > shortestStep)) {
        const problem = isExhausted ? 'change too fast to be followed' : 'are not finite';
        const message = `${this.label}: the rates of growth ${problem} in year ${brief(heap[times + cell], 7)}.`;
        throw new WildfireError(
          isExhausted ? 'no-convergence' : 'non-finite',
          `${message} Check the growth law and its constants.`,
        );
      }
      active.add(tile, 0, end - tile, 1);
    }
    return active.count > 0;
  }

  /** The state and the outputs at a time. Cells that are there already stay as they are. */
  *advance(
    state: Cells,
    inputs: Readonly<Record<string, Float64Array | number>>,
    until: number,
  ): Steps<Cells> {
    const { workspace } = this.engine;
    for (const [variables, values] of [
      [this.state, state],
      [this.inputs, inputs],
    ] as const) {
      for (const [name, variable] of Object.entries(variables))
        if (this.held.get(variable) !== values[name]) workspace.write(variable.buffer, values[name]);
    }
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
