/** A run that keeps what is needed to differentiate it. */
import { namesIn } from '../../core/algebra.js';
import { formulasOfEquations } from '../../core/equations.js';
import type { Warning } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { Formula } from '../../core/formula.js';
import type { Model } from '../../core/model.js';
import { type Declaration, ownerOf } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import { resolve } from '../../core/resolve.js';
import type { Steps } from '../../core/steps.js';
import { entryNames } from '../../core/tensor-parameters.js';
import { Workspace } from '../kernel/workspace.js';
import { type Arrangement, temporariesFor } from '../mesh/storage.js';
import { temperatureRange } from '../pde/initial.js';
import { type PdeSolver, startOf } from '../pde/solver.js';
import { fuelOf } from '../pde/view.js';
import type { Progress } from '../run/loop.js';
import type { SimulationOptions } from '../run/options.js';
import { type RunProblem, uniformPlan } from '../run/refined-run.js';
import type { Run } from '../run/result.js';
import { PdeRun, problemOf } from '../run/simulation.js';
import { Inputs } from '../space/inputs.js';
import { AdjointArrays, adjointRoom } from './arrays.js';
import { History } from './history.js';
import { lockingWarnings } from './locking.js';
import { planSweep } from './plans.js';
import { checkDifferentiableRun, checkExplicit } from './refusals.js';
import { objectiveIn } from './seeding.js';
import type { Seeds } from './seeds.js';
import { type ParameterSlope, parametersNamed, SlopeReader } from './slopes.js';
import { BackwardSweep, type Recording } from './sweep.js';
import { roughWarning, undefinedSlopeWarnings } from './warnings.js';

/** A temporary's adjoint has one for each value that it reads. Unused ones take no physical memory. */
const temporariesEach = 5;

/** The slopes of one objective. */
export interface RunSlopes {
  readonly parameters: Record<string, ParameterSlope>;
  readonly initial: Record<string, Field>;
  readonly warnings: readonly Warning[];
}

/** What is to be differentiated. */
export interface WantedSlopes {
  /** The parameters, by default all. */
  readonly names?: readonly string[];
  /** The formulas that seeds will hold, if they may read symbols that the model does not. */
  readonly formulas?: readonly Formula[];
}

export class RecordedRun {
  readonly simulation: PdeRun;
  private readonly problem: RunProblem;
  private readonly declarations: readonly Declaration[];
  private readonly history = new History();
  private readonly startsAtAmbient: boolean;
  private recording?: Recording;
  private sweep?: BackwardSweep;
  private result?: Run;

  /** It is at its start. Take it to its end with `simulation.loop`, and call `close` when it is no longer needed. */
  constructor(
    label: string,
    model: Model,
    options: SimulationOptions,
    { names, formulas = [] }: WantedSlopes = {},
  ) {
    this.problem = problemOf(label, model, options);
    checkDifferentiableRun(this.problem);
    this.declarations = parametersNamed(label, model, names);
    this.startsAtAmbient = !options.resume && options.initial?.temperature === undefined;
    const recorded = { ...this.problem, arrangement: this.arrangement(formulas), journal: this.history };
    this.simulation = new PdeRun(this.problem, uniformPlan(recorded), options);
  }

  private arrangement(formulas: readonly Formula[]): Arrangement {
    const { problem, history } = this;
    const { label, model, grid } = problem;
    const { equations } = model;
    const workspace = new Workspace(
      grid,
      temporariesEach * temporariesFor(equations),
      undefined,
      adjointRoom,
    );
    const inputs = new Inputs(equations, workspace, startOf(problem), temperatureRange(model));
    inputs.include(equations, namesIn(...formulas), startOf(problem));
    const owners = this.declarations.flatMap((each) => [each.name, ...entryNames(each)]);
    const symbols = [...namesIn(...formulasOfEquations(equations), ...formulas)];
    // A uniform terrain stays level whatever its height.
    const isLevel = (name: string): boolean =>
      resolve(equations, name)?.isSlope === true && !inputs.buffers.has(name);
    const varied = new Set(symbols.filter((name) => owners.includes(ownerOf(name)) && !isLevel(name)));
    return {
      workspace,
      inputs,
      complete: (planned) => {
        for (const method of planned.methods) checkExplicit(label, method);
        const arrays = new AdjointArrays(planned, varied);
        this.recording = { arrays, plans: planSweep(planned, arrays), history };
        history.reserve(workspace, planned.current);
      },
    };
  }

  private get solver(): PdeSolver {
    return this.simulation.loop.solver as PdeSolver;
  }

  /** Once it has ended. Its error is measured when its `accuracy` or `warnings` is first read. */
  get run(): Run {
    return (this.result ??= this.simulation.result());
  }

  /** The formula whose sum over the cells is the fuel in the burnt fraction. */
  get fuel(): Formula {
    return fuelOf(this.solver.storage);
  }

  /** The sum of a formula over the cells. Call before any sweep, since that goes back to the start. */
  totalOf(formula: Formula): number {
    const { storage, time } = this.solver;
    storage.space.inputs.setTime(time);
    return storage.adder(objectiveIn(storage.cell, formula))();
  }

  /** The time goes back in the second part. */
  progress(): Progress {
    const { sweep, history } = this;
    const forward = this.simulation.loop.progress();
    if (!sweep) return { ...forward, fraction: history.share * forward.fraction };
    const { time } = history.entries[Math.min(sweep.index, history.entries.length - 1)];
    return { ...forward, time, fraction: 1 - ((1 - history.share) * sweep.index) / history.entries.length };
  }

  /** One backward sweep. There may be any number, one after another. */
  *slopes(seeds: Seeds): Steps<RunSlopes> {
    const { problem, solver } = this;
    const recording = this.recording as Recording;
    const { grid } = this.run;
    this.sweep ??= new BackwardSweep(problem, solver, recording, this.startsAtAmbient);
    const initial = mapValues(yield* this.sweep.run(seeds), (values) => toField(values, grid.cells));
    const reader = new SlopeReader(solver.storage, recording.arrays);
    const parameters = Object.fromEntries(this.declarations.map((each) => [each.name, reader.of(each)]));
    const { equations } = problem.model;
    const times = [...new Set(this.history.entries.map(({ time }) => time))];
    const warnings = [
      ...undefinedSlopeWarnings({ ...parameters, ...initial }),
      ...(this.sweep.bookkeeping.isRough ? [roughWarning(equations)] : []),
      ...(equations.ignitionTemperature ? lockingWarnings(this.run, times) : []),
    ];
    return { parameters, initial, warnings };
  }

  /** Whether the slopes so far hold the share of any jump. */
  get hasJumped(): boolean {
    return this.sweep?.bookkeeping.hasJumped ?? false;
  }

  /** Lets its threads end. */
  close(): void {
    this.solver.storage.engine.threadPool.shutDown();
  }
}

/** A whole run, recorded for the slopes by some parameters. */
export function* recordRun(
  label: string,
  model: Model,
  options: SimulationOptions,
  names?: readonly string[],
): Steps<RecordedRun> {
  const recorded = new RecordedRun(label, model, options, { names });
  try {
    yield* recorded.simulation.loop.run();
  } catch (error) {
    recorded.close();
    throw error;
  }
  return recorded;
}
