/** Systems whose step is a list of stages, taken one after another (Lie splitting). */
import { checkFunction, checkNumber, isRecord, type Range } from '../../core/checks.js';
import { invalid, type Warning } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import type { Field } from '../../core/field.js';
import { Formula, type Operand } from '../../core/formula.js';
import type { ParameterChanges, ParameterValues } from '../../core/parameter-types.js';
import type { SystemJSON } from '../../core/system-family.js';
import type { System } from '../../core/system.js';

/** A formula for each name. */
export type FieldFormulas = Readonly<Record<string, Formula>>;

/** A quantity of a cell: a number, a formula in parameters, or a formula in the cell's fields. */
export type Quantity = Operand | ((fields: FieldFormulas) => Operand);

/** What a stage sees of a cell. A stage is called once, and what it builds is compiled. */
export interface StageCell {
  /** As the stage before left them. */
  readonly fields: FieldFormulas;
  /** Δt, in s. */
  readonly timeStep: Formula;
  /** One for each axis, in m. A point has none. */
  readonly spacing: readonly number[];
  /** Computes values once in every cell, so that `neighbour` can read them. */
  keep(values: Readonly<Record<string, Operand>>): FieldFormulas;
  /** A formula of kept values, up to four cells further along one axis. Beyond an edge it wraps, mirrors or repeats. */
  neighbour(value: Formula, axis: number, offset: number): Formula;
  /** The kind of the low (0) or high (1) end of an axis. */
  edge(axis: number, side: number): 'open' | 'periodic' | 'insulated';
  /** Adds to fields in the cells next to that end, at once: whatever the stage reads of them later includes it. */
  addAtEdge(axis: number, side: number, amounts: FieldFormulas): void;
  /** Repeats the rest of the stage in equal shorter steps, so that Δt times this rate is at most 1 everywhere. */
  subdivide(rate: Formula): void;
}

/** One process of a system, with its own way of stepping. */
export interface Stage {
  readonly name: string;
  /** The fields that it changes, one step later. */
  readonly step: (cell: StageCell) => Readonly<Record<string, Operand>>;
  /** The step of the whole system is kept below 1 over this, in 1/s. */
  readonly rate?: (fields: FieldFormulas, spacing: readonly number[]) => Operand;
  /** The laws that it solves, for printing. A slope is a symbol, such as `u.dx`. @internal */
  readonly terms?: (fields: FieldFormulas) => StageTerms;
}

/** A stage's share of ∂U/∂t + ∇·F = ∇·(k ∇θ) + S, for each field U that it changes. */
export interface StageTerms {
  /** F along x and along y. */
  readonly fluxes?: readonly FieldFormulas[];
  readonly diffusion?: Readonly<
    Record<string, { readonly conductivity: Operand; readonly potential: Formula }>
  >;
  readonly sources?: FieldFormulas;
  /** Parts of these that are worth a name, by their symbols in LaTeX. */
  readonly definitions?: FieldFormulas;
}

/** Fields, and the stages that change them. */
export interface SplitSystem {
  readonly fields: readonly string[];
  readonly stages: readonly Stage[];
  /**
   * What else a run's fields hold, such as a pressure from an equation of state. With an `arrivalTime` among them, a run
   * is a fire to the plots and writers.
   */
  readonly derived?: (fields: FieldFormulas) => FieldFormulas;
  /** What must stay above 0, by the name that an error gives it. */
  readonly positive?: (fields: FieldFormulas) => FieldFormulas;
  /** What a run starts from. By default the fields themselves, each 0 unless it is given. */
  readonly initial?: {
    readonly ranges: Readonly<Record<string, Range>>;
    /** From those that were given. */
    readonly fields: (given: Partial<FieldFormulas>) => Readonly<Record<string, Operand>>;
  };
  /** The fields that change in a cell when the option `ignition` lights it. */
  readonly ignite?: (fields: FieldFormulas) => Readonly<Record<string, Operand>>;
  /** The longest step that is accurate enough, in s, on a grid and at a point. */
  readonly longestStep?: { readonly grid: number; readonly point: number };
  /** Every run repeats these. */
  readonly warnings?: readonly Warning[];
  /** Reasons not to trust a result, from its fields. */
  readonly diagnose?: (fields: Readonly<Record<string, Field>>, grid?: Grid) => readonly Warning[];
}

/**
 * One of the library's systems that can be lit, and whose fields are those of a fire.
 *
 * @typeParam Parameter - The names that `set` takes. An editor completes them, and a near miss does not compile.
 * @typeParam Fields - Likewise those that `initial` takes.
 */
export interface BurningSystem<Parameter extends string = string, Fields extends string = string>
  extends SplitSystem, System {
  readonly parameters: ParameterValues<Parameter>;
  readonly initial: Omit<NonNullable<SplitSystem['initial']>, 'ranges'> & {
    readonly ranges: Readonly<Record<Fields, Range>>;
  };
  readonly warnings: readonly Warning[];
  readonly ignite: NonNullable<SplitSystem['ignite']>;
  set<Given>(values: ParameterChanges<Given, Parameter>): BurningSystem<Parameter, Fields>;
  toJSON(): SystemJSON;
}

export function checkSystem(label: string, system: SplitSystem): void {
  const { fields, stages, longestStep }: Partial<SplitSystem> = system ?? {};
  if (!isRecord(system) || !(fields instanceof Array) || !(stages instanceof Array))
    throw invalid(
      `${label}: the first argument`,
      'a system { fields, stages }, such as twoPhaseGas() gives',
      system,
    );
  if (
    fields.length === 0 ||
    new Set(fields).size < fields.length ||
    !fields.every((name) => /^[a-z]\w*$/i.test(name))
  )
    throw invalid(`${label}: the system's fields`, 'different names of letters and digits', fields);
  stages.forEach((stage, index) => checkFunction(`${label}: stages[${index}].step`, stage?.step));
  for (const step of Object.values(longestStep ?? {}))
    checkNumber(`${label}: longestStep (in s)`, step, { positive: true });
}

export function checkQuantity(label: string, value: unknown, range: Range = { minimum: 0 }): void {
  if (typeof value !== 'function' && !(value instanceof Formula)) checkNumber(label, value, range);
}
