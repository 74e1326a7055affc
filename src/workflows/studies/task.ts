/** A member of a study of a model: its run, and what comes back from it. */
import { finiteRange } from '../../core/display.js';
import { cellCount, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { finishInSlices } from '../../core/steps.js';
import { measureAccuracy } from '../../numerics/accuracy/measure.js';
import { fieldNames, type Initial } from '../../numerics/pde/initial.js';
import { checkSolverOptions, type SolverOptions } from '../../numerics/pde/settings.js';
import { createSnapshot, type FireState } from '../../numerics/pde/state.js';
import { measureOutcome, measureRun } from '../../numerics/run/measured-run.js';
import { type SimulateOptions, simulateWith } from '../../numerics/run/simulate.js';
import { problemOf } from '../../numerics/run/simulation.js';
import { frontSpeed } from '../../analysis/measures/front-speed.js';
import {
  checkOutcome,
  commonColumns,
  createBurnTimer,
  type MemberError,
  type MemberOutcome,
  type MemberResult,
  packFields,
  type Request,
  runFailure,
  type Success,
  unpackFields,
} from './outcome.js';
import { addBits, packFinite } from './packing.js';
import type { BurntPatches } from './patches.js';

export interface Task extends Request {
  readonly model: Model;
  readonly grid: Grid;
  readonly initial: Initial;
  readonly ignition?: BurntPatches;
  readonly startTime?: number;
  readonly until: number;
  /** Only those that the user gave, so that a saved member does not depend on which options exist. */
  readonly solver: SolverOptions;
  /** Whether to measure the error in the front's speed. If that is false, and not absent, its outcome is still judged. */
  readonly accuracy?: boolean;
}

export function measuresOf(request: Request): string[] {
  return [...commonColumns(request), 'peakTemperature'];
}

function optionsOf({ grid, initial, ignition, startTime, until, solver }: Task): SimulateOptions {
  return {
    ...solver,
    ignitionSwitch: solver.ignitionSwitch ?? solver.ignition,
    ignition,
    grid,
    initial,
    startTime,
    until,
  };
}

/** The same code runs a member in every executor. It never rejects. */
export async function runTask(task: Task, signal?: AbortSignal): Promise<MemberOutcome> {
  const { model, solver, direction } = task;
  // Each member with a tolerance has cells of its own, so its error cannot be told from the others'.
  const accuracy = task.accuracy === true || solver.tolerance !== undefined;
  const timer = createBurnTimer(task.burntFraction);
  try {
    const run = await simulateWith(accuracy ? measureRun : measureOutcome, model, {
      ...optionsOf(task),
      signal,
      accuracy: accuracy || task.accuracy === false,
      stopWhen: timer?.stopWhen,
    });
    const { arrivalTime, peakTemperature } = run;
    return {
      values: {
        ...(timer && { burnTime: timer.time }),
        ...(direction && { speed: frontSpeed(run, { direction }).speed }),
        time: run.time,
        burntFraction: run.burntFraction,
        burntArea: run.burntArea,
        peakTemperature: finiteRange(peakTemperature.data)[1],
      },
      warnings: run.warnings.filter((warning) => !model.warnings.includes(warning)),
      burnt: packFinite(arrivalTime.data),
      speedError: accuracy ? String(run.accuracy?.speedError ?? NaN) : undefined,
      fields: task.keepFields ? packFields({ ...run.fields, arrivalTime, peakTemperature }) : undefined,
    };
  } catch (error) {
    return runFailure(error);
  }
}

/** For a result that was stored without its error. Only the cells that its fire reached are known, and not when. */
export async function measureLate(result: Success, task: Task, signal?: AbortSignal): Promise<MemberError> {
  const reached = new Float64Array(cellCount(task.grid));
  addBits(reached, result.burnt);
  const history = {
    ...task,
    // With the patches alight.
    initial: problemOf('A member', task.model, optionsOf(task)).initial ?? {},
    settings: checkSolverOptions('A member', task.solver),
    start: task.startTime ?? 0,
    end: result.values.time ?? task.until,
    arrivals: reached.map((bit) => (bit ? NaN : Infinity)),
    cellSteps: 0,
  };
  const { accuracy, warnings } = await finishInSlices('A member', measureAccuracy(history), signal);
  return { speedError: accuracy?.speedError ?? NaN, warnings };
}

export function checkTaskOutcome(outcome: unknown, task: Task): MemberOutcome {
  const fields = task.keepFields ? [...fieldNames(task.model), 'arrivalTime', 'peakTemperature'] : [];
  return checkOutcome(outcome, task.grid, measuresOf(task), fields);
}

/** The final state of a run whose fields were kept. */
export function finalState(result: MemberResult, grid: Grid): FireState {
  const { arrivalTime, peakTemperature, ...fields } = unpackFields(result, grid);
  const { time, burntFraction } = result.values as Record<string, number>;
  return { ...createSnapshot({ time, grid, burntFraction, fields }), arrivalTime, peakTemperature };
}
