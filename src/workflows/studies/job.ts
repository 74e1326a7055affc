/** A task as JSON text, which is how it reaches a worker. It holds no code. */
import { checkOptions } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { checkGrid } from '../../core/grid.js';
import type { ModelJSON } from '../../core/model-json.js';
import type { JobKind } from '../../execution/job.js';
import { modelFromJSON } from '../../models/from-json.js';
import { formerBed } from '../../models/fuel/former-bed.js';
import { fieldNames, recordNames } from '../../numerics/pde/initial.js';
import { solverOptionNames } from '../../numerics/pde/settings.js';
import { integratorNamed, isRebuildable } from '../../numerics/time/named.js';
import { finenessFor, withDetail, writeDetail } from './initial-detail.js';
import { readInitial, writeInitial } from './initial-fields.js';
import { checkJobVersion, jobFormat, sortedKeys, withoutNeeds } from './job-format.js';
import { checkRequest, requestNames, type Success } from './outcome.js';
import { checkTaskOutcome, runTask, type Task } from './task.js';

const version = 1;

/** Equal tasks give equal text. Throws `'not-serialisable'` if the task holds code. */
export function writeJob({ model, initial, solver, ...rest }: Task): string {
  const { integrator } = solver;
  if (integrator && !isRebuildable(integrator)) {
    throw new WildfireError(
      'not-serialisable',
      `The integrator ${describe(integrator.name)} is your own code. Use one of the library's.`,
    );
  }
  const run: unknown = JSON.parse(
    JSON.stringify(
      {
        ...rest,
        accuracy: undefined,
        initial: writeInitial(initial, rest.grid),
        detail:
          solver.tolerance === undefined ? undefined : writeDetail(initial, rest.grid, finenessFor.levels),
        // The threads change no result, so they must not tell two jobs apart.
        solver: { ...solver, threads: undefined, integrator: integrator?.name },
      },
      sortedKeys,
    ),
  );
  return textOf(model.toJSON(), run);
}

function textOf(saved: ModelJSON, run: unknown): string {
  // The model's keys keep their order, which is the order of its terms. What it cites changes no result.
  const operators = saved.operators.map((operator) => ({ ...(operator as object), citations: undefined }));
  const job = { format: jobFormat, version, model: { ...saved, operators, citations: undefined }, run };
  return JSON.stringify(job, withoutNeeds);
}

function formerText(job: string): string | undefined {
  // Most jobs have no bed, and may be long.
  if (!job.includes('"slopeWind"')) return undefined;
  const { model, run } = JSON.parse(job) as { model: ModelJSON; run: unknown };
  const former = formerBed(model);
  return former && textOf(former, run);
}

/** What is not checked here, `simulate` checks. */
export function readJob(job: Record<string, unknown>): Task {
  checkJobVersion(job, version);
  const names = ['grid', 'initial', 'detail', 'ignition', 'startTime', 'until', 'solver', ...requestNames];
  checkOptions('A job', job.run, names);
  const { detail = job.detail, ...run } = job.run as Task & { readonly detail?: unknown };
  const model = modelFromJSON(job.model);
  const grid = checkGrid("A job's grid", run.grid);
  checkOptions("A job's initial", run.initial, [...fieldNames(model), ...recordNames]);
  checkOptions("A job's solver", run.solver, solverOptionNames);
  const named: unknown = run.solver.integrator;
  const integrator = typeof named === 'string' ? integratorNamed(named) : undefined;
  if (named !== undefined && !integrator) throw invalid("A job's integrator", "one of the library's", named);
  checkRequest(run);
  const solver = { ...run.solver, integrator };
  const accuracy = typeof job.accuracy === 'boolean' ? job.accuracy : undefined;
  return {
    ...run,
    model,
    grid,
    initial: withDetail(readInitial(run.initial, grid), detail, grid),
    solver,
    accuracy,
  };
}

/** Without a tolerance, what lies between the centres changes no result. Only the trials of the outcome need it. */
function amend(job: string, { accuracy, initial, grid, solver }: Task): string {
  if (accuracy === undefined) return job;
  const detail = solver.tolerance === undefined ? writeDetail(initial, grid, finenessFor.trials) : undefined;
  return `${JSON.stringify({ accuracy, detail }).slice(0, -1)},${job.slice(1)}`;
}

/** How the members of studies are sent, run and checked. */
export const memberJobs: JobKind<Task, Success> = {
  write: writeJob,
  amend,
  formerText,
  run: runTask,
  check: checkTaskOutcome,
};
