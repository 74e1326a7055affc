/** A member of a study of a model: its run, and what comes back from it. */
import { finiteRange } from '../../core/display.js';
import type { Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { fieldNames, type Initial } from '../../numerics/pde/initial.js';
import type { SolverOptions } from '../../numerics/pde/settings.js';
import { createSnapshot, type FireState } from '../../numerics/pde/state.js';
import { simulate } from '../../numerics/run/simulate.js';
import { frontSpeed } from '../measures/front-speed.js';
import {
  checkOutcome,
  commonColumns,
  createBurnTimer,
  type Outcome,
  packFields,
  type Request,
  runFailure,
  type Success,
  unpackFields,
} from './outcome.js';
import { packFinite } from './packing.js';

export interface Task extends Request {
  readonly model: Model;
  readonly grid: Grid;
  readonly initial: Initial;
  readonly until: number;
  /** Only those that the user gave, so that a saved member does not depend on which options exist. */
  readonly solver: SolverOptions;
}

export function measuresOf(request: Request): string[] {
  return [...commonColumns(request), 'peakTemperature'];
}

/** The same code runs a member in every executor. It never rejects. */
export async function runTask(task: Task, signal?: AbortSignal): Promise<Outcome> {
  const { model, grid, initial, until, solver, direction } = task;
  const timer = createBurnTimer(task.burntFraction);
  try {
    const run = await simulate(model, { ...solver, grid, initial, until, signal, stopWhen: timer?.stopWhen });
    const { arrivalTime, peakTemperature } = run;
    const reached = arrivalTime.data.reduce((count, time) => count + Number(time < Infinity), 0);
    return {
      values: {
        ...(timer && { burnTime: timer.time }),
        ...(direction && { speed: frontSpeed(run, { direction }).speed }),
        time: run.time,
        burntFraction: run.burntFraction,
        burntArea: grid.spacing.reduce((area, width) => area * width, reached),
        peakTemperature: finiteRange(peakTemperature.data)[1],
      },
      warnings: run.warnings.filter((warning) => !model.warnings.includes(warning)),
      burnt: packFinite(arrivalTime.data),
      fields: task.keepFields ? packFields({ ...run.fields, arrivalTime, peakTemperature }) : undefined,
    };
  } catch (error) {
    return runFailure(error);
  }
}

export function checkTaskOutcome(outcome: unknown, task: Task): Outcome {
  const fields = task.keepFields ? [...fieldNames(task.model), 'arrivalTime', 'peakTemperature'] : [];
  return checkOutcome(outcome, task.grid, measuresOf(task), fields);
}

/** The final state of a run whose fields were kept. */
export function finalState(result: Success, grid: Grid): FireState {
  const { arrivalTime, peakTemperature, ...fields } = unpackFields(result, grid);
  const { time, burntFraction } = result.values as Record<string, number>;
  return { ...createSnapshot({ time, grid, burntFraction, fields }), arrivalTime, peakTemperature };
}
