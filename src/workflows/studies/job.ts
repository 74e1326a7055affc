/** A task as JSON text, which is how it reaches a worker. It holds no code. */
import { checkOptions } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { checkGrid } from '../../core/grid.js';
import type { ModelJSON } from '../../core/model-json.js';
import type { JobKind } from '../../execution/job.js';
import { modelFromJSON } from '../../models/from-json.js';
import { formerBed } from '../../models/fuel/former-bed.js';
import { fieldNames } from '../../numerics/pde/initial.js';
import { solverOptionNames } from '../../numerics/pde/settings.js';
import { integratorNamed, isRebuildable } from '../../numerics/time/named.js';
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
  const names = ['grid', 'initial', 'ignition', 'until', 'solver', ...requestNames];
  checkOptions('A job', job.run, names);
  const run = job.run as Task;
  const model = modelFromJSON(job.model);
  const grid = checkGrid("A job's grid", run.grid);
  checkOptions("A job's initial", run.initial, fieldNames(model));
  checkOptions("A job's solver", run.solver, solverOptionNames);
  const named: unknown = run.solver.integrator;
  const integrator = typeof named === 'string' ? integratorNamed(named) : undefined;
  if (named !== undefined && !integrator) throw invalid("A job's integrator", "one of the library's", named);
  checkRequest(run);
  const solver = { ...run.solver, integrator };
  const accuracy = job.accuracy === true;
  return { ...run, model, grid, initial: readInitial(run.initial, grid), solver, accuracy };
}

/** How the members of studies are sent, run and checked. */
export const memberJobs: JobKind<Task, Success> = {
  write: writeJob,
  amend: (job, { accuracy }) => (accuracy ? `{"accuracy":true,${job.slice(1)}` : job),
  formerText,
  run: runTask,
  check: checkTaskOutcome,
};
