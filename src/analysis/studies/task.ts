import { checkNumber, isRecord } from '../../core/checks.js';
import { finiteRange } from '../../core/display.js';
import { invalid, type Warning } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { failureOf, type JobFailure } from '../../execution/job.js';
import { fieldNames, type Initial } from '../../numerics/pde/initial.js';
import type { SolverOptions } from '../../numerics/pde/settings.js';
import { createSnapshot, type FireState } from '../../numerics/pde/state.js';
import { simulate } from '../../numerics/run/simulate.js';
import { frontSpeed } from '../measures/front-speed.js';
import { isWarning } from './job-format.js';
import { checkPacked, packFinite, packNumbers, unpackNumbers } from './packing.js';

/** One member's run, and what to bring back from it. */
export interface Task {
  readonly model: Model;
  readonly grid: Grid;
  readonly initial: Initial;
  readonly until: number;
  /** Only those that the user gave, so that a saved member does not depend on which options exist. */
  readonly solver: SolverOptions;
  readonly burntFraction?: number;
  readonly direction?: readonly number[];
  readonly keepFields: boolean;
}

/** What a run gave, as data that JSON holds exactly. */
export interface Success {
  /** By the names of {@link measuresOf}. `null` stands for infinity. */
  readonly values: Readonly<Record<string, number | null>>;
  readonly warnings: readonly Warning[];
  /** A bit for each cell: whether the fire reached it. */
  readonly burnt: string;
  readonly fields?: Readonly<Record<string, string>>;
}

export type Outcome = Success | JobFailure;

const histories = ['arrivalTime', 'peakTemperature'] as const;

export function measuresOf({
  burntFraction,
  direction,
}: Pick<Task, 'burntFraction' | 'direction'>): string[] {
  return [
    ...(burntFraction === undefined ? [] : ['burnTime']),
    ...(direction === undefined ? [] : ['speed']),
    ...['time', 'burntFraction', 'burntArea', 'peakTemperature'],
  ];
}

/** Stops a run once a share of the fuel has burnt, and finds when that was within the last step. */
function createBurnTimer(share: number): { time: number | null; stopWhen: (state: FireState) => boolean } {
  let before = { time: 0, burntFraction: 0 };
  const timer = {
    time: null as number | null,
    stopWhen: ({ time, burntFraction }: FireState): boolean => {
      if (burntFraction >= share) {
        const part = (share - before.burntFraction) / (burntFraction - before.burntFraction);
        timer.time = before.time + part * (time - before.time);
      }
      before = { time, burntFraction };
      return timer.time !== null;
    },
  };
  return timer;
}

/** The same code runs a member in every executor. It never rejects. */
export async function runTask(task: Task, signal?: AbortSignal): Promise<Outcome> {
  const { model, grid, initial, until, solver, direction } = task;
  const timer = task.burntFraction === undefined ? undefined : createBurnTimer(task.burntFraction);
  try {
    const run = await simulate(model, { ...solver, grid, initial, until, signal, stopWhen: timer?.stopWhen });
    const reached = run.arrivalTime.data.reduce((count, time) => count + Number(time < Infinity), 0);
    const kept = { ...run.fields, arrivalTime: run.arrivalTime, peakTemperature: run.peakTemperature };
    return {
      values: {
        ...(timer && { burnTime: timer.time }),
        ...(direction && { speed: frontSpeed(run, { direction }).speed }),
        time: run.time,
        burntFraction: run.burntFraction,
        burntArea: grid.spacing.reduce((area, width) => area * width, reached),
        peakTemperature: finiteRange(run.peakTemperature.data)[1],
      },
      warnings: run.warnings,
      burnt: packFinite(run.arrivalTime.data),
      fields: task.keepFields
        ? Object.fromEntries(Object.entries(kept).map(([name, { data }]) => [name, packNumbers(data)]))
        : undefined,
    };
  } catch (error) {
    const { code, message } = failureOf(error).error;
    // The run stays behind, in whichever process made it.
    return { error: { code, message: message.replace(/ The last good state is in error\.run\.$/, '') } };
  }
}

/** Accepts what came from a file or another machine only if it answers the task. */
export function checkOutcome(outcome: unknown, task: Task): Outcome {
  const label = "A member's result";
  if (isRecord(outcome) && isWarning(outcome.error)) return outcome as unknown as JobFailure;
  const { values, warnings, burnt, fields } = isRecord(outcome) ? outcome : ({} as Record<string, unknown>);
  if (!isRecord(values) || !Array.isArray(warnings) || !warnings.every(isWarning))
    throw invalid(label, '{ values, warnings, burnt }', outcome);
  for (const name of measuresOf(task))
    if (name !== 'burnTime' || values[name] !== null) checkNumber(`${label}: ${name}`, values[name]);
  const cells = cellCount(task.grid);
  checkPacked(`${label}: burnt`, burnt, Math.ceil(cells / 8));
  for (const name of task.keepFields ? [...fieldNames(task.model), ...histories] : [])
    checkPacked(`${label}: ${name}`, isRecord(fields) ? fields[name] : undefined, 8 * cells);
  return outcome as Success;
}

/** The final state of a run whose fields were kept. */
export function finalState({ values, fields = {} }: Success, grid: Grid): FireState {
  const { arrivalTime, peakTemperature, ...rest } = Object.fromEntries(
    Object.entries(fields).map(([name, text]) => [name, toField(unpackNumbers(text), grid.cells)]),
  );
  const { time, burntFraction } = values as Record<string, number>;
  return { ...createSnapshot({ time, grid, burntFraction, fields: rest }), arrivalTime, peakTemperature };
}
