/** What the filter does to one member: it advances it, and gives it a corrected state. */
import { holdsHiddenHeat } from '../../../core/enthalpy.js';
import type { Warning } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import type { Steps } from '../../../core/steps.js';
import { measureAccuracy, type Measurement } from '../../../numerics/accuracy/measure.js';
import type { SolverOptions } from '../../../numerics/pde/settings.js';
import type { PdeSolver } from '../../../numerics/pde/solver.js';
import type { SimulationOptions } from '../../../numerics/run/options.js';
import { uniformPlan } from '../../../numerics/run/refined-run.js';
import { createRun, type Run } from '../../../numerics/run/result.js';
import { PdeRun, problemOf } from '../../../numerics/run/simulation.js';
import { label } from './options.js';

/** A member's arrays after an analysis. */
export interface CorrectedState {
  readonly fields: Readonly<Record<string, Float64Array>>;
  readonly arrivalTime: Float64Array;
  readonly peakTemperature: Float64Array;
}

export function openRun(model: Model, options: SimulationOptions): PdeRun {
  const problem = problemOf(label, model, options);
  return new PdeRun(problem, uniformPlan(problem), options);
}

/** The run so far. It holds no earlier run, so a member's memory does not grow with the analyses. */
export function closeRun(simulation: PdeRun, warnings: readonly Warning[] = []): Run {
  const [run] = simulation.unmeasured();
  return createRun({ ...run, warnings: [...run.warnings, ...warnings] });
}

export function* forecast(model: Model, resume: Run, until: number, solver: SolverOptions): Steps<Run> {
  const simulation = openRun(model, { ...solver, resume, until, accuracy: false });
  try {
    yield* simulation.loop.run();
    return closeRun(simulation);
  } finally {
    simulation.loop.solver.finish();
  }
}

/** The error that the grid makes in the front's speed, from a member that runs on with no readings. */
export function* gridError(
  model: Model,
  resume: Run,
  until: number,
  solver: SolverOptions,
): Steps<Measurement> {
  const simulation = openRun(model, { ...solver, resume, until });
  try {
    yield* simulation.loop.run();
    const [, measurement] = simulation.unmeasured((history) => measureAccuracy(history!));
    return yield* measurement;
  } finally {
    simulation.loop.solver.finish();
  }
}

/** Below this share of the enthalpy, a difference from that of the temperature is rounding. */
const rounding = 1e-9;

/**
 * The member with another state. A cell that is part of the way through a sharp change of phase takes its correction as
 * heat, since the least change of its temperature would undo or complete that change.
 */
export function withState(resume: Run, { fields, arrivalTime, peakTemperature }: CorrectedState): Run {
  const { model, time } = resume;
  const simulation = openRun(model, { resume, until: time, accuracy: false, threads: 1 });
  const solver = simulation.loop.solver as PdeSolver;
  const { storage } = solver;
  const { cell, current } = storage;
  const temperature = fields.temperature.slice();
  const warming = new Float64Array(temperature.length);
  if (holdsHiddenHeat(model.equations)) {
    const enthalpy = storage.read(current.enthalpy);
    const plain = storage.reader(cell.enthalpyAt(cell.temperature))();
    resume.temperature.data.forEach((before, index) => {
      if (Math.abs(enthalpy[index] - plain[index]) <= rounding * Math.abs(plain[index])) return;
      warming[index] = temperature[index] - before;
      temperature[index] = before;
    });
  }
  for (const { name } of model.equations.fields) storage.write(current[name], fields[name]);
  storage.setTemperature(temperature);
  storage.write(
    current.enthalpy,
    storage.read(current.enthalpy).map((value, index) => value + warming[index]),
  );
  storage.write(storage.arrival, arrivalTime);
  storage.write(storage.peak, peakTemperature);
  solver.settle();
  const [run] = simulation.unmeasured();
  return createRun({
    ...run,
    stats: resume.stats,
    resumeState: { ...run.resumeState, solver: resume.resumeState.solver },
  });
}
