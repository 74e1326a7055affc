/** Studies of front laws. It is loaded on demand, since the main entry does not otherwise need the fronts. */
import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkNumber, checkOptions } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkTrueToScale } from '../../core/place.js';
import type { JobKind } from '../../execution/job.js';
import { ParametricLaw } from '../../models/spread/parametric-law.js';
import { checkIgnition } from '../../numerics/fronts/ignition.js';
import { checkLaw, type SpreadLaw } from '../../numerics/fronts/law.js';
import type { FrontState } from '../../numerics/run/front-result.js';
import { levelSetFront } from '../../numerics/run/level-set-front.js';
import { lawFromJSON } from '../landscape/law-from-json.js';
import { frontSpeed } from '../../analysis/measures/front-speed.js';
import { checkJobVersion, frontJobFormat, sortedKeys, withoutNeeds } from './job-format.js';
import { whatMoves } from './lighting.js';
import {
  checkOutcome,
  checkRequest,
  commonColumns,
  createBurnTimer,
  type MemberOutcome,
  packFields,
  type Request,
  requestNames,
  runFailure,
  type Success,
  unpackFields,
} from './outcome.js';
import { packFinite } from './packing.js';
import { type BurntPatches, middleOf, movedPatches } from './patches.js';
import { type FireSubject, pick, type StudyKind } from './subject.js';

export { runTableJob } from '../landscape/plane/table-job.js';

/** What the members of a study of a front law share. They run with `levelSetFront`. */
export interface FrontStudySetup {
  /** A 2D grid. */
  readonly grid: Grid;
  /** It may be left out if each member has its own. */
  readonly ignition?: BurntPatch | readonly BurntPatch[];
  /** When each run ends at the latest, in s. */
  readonly until: number;
  /** The longest step, in s. */
  readonly maximumStep?: number;
}

interface FrontTask extends FrontStudySetup, Request {
  readonly law: SpreadLaw;
  readonly ignition: BurntPatches;
}

const frontSetupNames = ['grid', 'ignition', 'until', 'maximumStep'] as const;

async function runFrontTask(task: FrontTask, signal?: AbortSignal): Promise<MemberOutcome> {
  const { law, grid, ignition, until, maximumStep, direction } = task;
  const timer = createBurnTimer(task.burntFraction);
  try {
    const run = await levelSetFront(law, {
      grid,
      ignition,
      until,
      maximumStep,
      signal,
      stopWhen: timer?.stopWhen,
    });
    const { time, burntFraction, burntArea, arrivalTime } = run;
    return {
      values: {
        ...(timer && { burnTime: timer.time }),
        ...(direction && { speed: frontSpeed(run, { direction }).speed }),
        time,
        burntFraction,
        burntArea,
      },
      warnings: run.warnings.filter((warning) => !law.warnings?.includes(warning)),
      burnt: packFinite(arrivalTime.data),
      fields: task.keepFields ? packFields({ arrivalTime }) : undefined,
    };
  } catch (error) {
    return runFailure(error);
  }
}

/** A law's maps may take megabytes, and members that differ only in their ignition share one. */
const texts = new WeakMap<SpreadLaw, string>();

function write({ law, ...run }: FrontTask): string {
  if (!(law instanceof ParametricLaw))
    throw new WildfireError('not-serialisable', "The law is your own code. Use one of the library's.");
  const text = texts.get(law) ?? JSON.stringify(law, withoutNeeds);
  texts.set(law, text);
  return JSON.stringify({ format: frontJobFormat, version: 1, law: text, run }, sortedKeys);
}

let last: { text: unknown; law: SpreadLaw } | undefined;

/** What is not checked here, the front solver checks. */
function readFrontJob(job: Record<string, unknown>): FrontTask {
  checkJobVersion(job, 1);
  checkOptions('A job', job.run, [...frontSetupNames, ...requestNames]);
  const run = job.run as FrontTask;
  checkRequest(run);
  if (!last || last.text !== job.law) last = { text: job.law, law: lawFromJSON(job.law) };
  return { ...run, law: last.law };
}

const jobs: JobKind<FrontTask, Success> = {
  write,
  run: runFrontTask,
  check: (outcome, task) =>
    checkOutcome(outcome, task.grid, commonColumns(task), task.keepFields ? ['arrivalTime'] : []),
};

function frontSubject(
  label: string,
  law: SpreadLaw,
  setup: FrontStudySetup,
  request: Request,
): FireSubject<FrontTask> {
  const grid = checkGrid(`${label}: grid`, setup.grid);
  checkTrueToScale(`${label}: grid`, grid);
  const until = checkNumber(`${label}: until (in s)`, setup.until, { minimum: 0 });
  if (setup.ignition !== undefined) checkIgnition(`${label}: ignition`, setup.ignition);
  const parameters = law instanceof ParametricLaw ? law.parameterNames : [];
  return {
    grid,
    jobs,
    columns: commonColumns(request),
    names: [...parameters, 'ignition', 'x', 'y', 'maximumStep'],
    namesAre: 'parameter or initial field',
    replacedBy: (name) => whatMoves(name, true),
    taskOf(member) {
      const { ignition, maximumStep } = { ...setup, ...pick(member, ['ignition', 'maximumStep']) };
      if (ignition === undefined)
        throw invalid(`${label}: ignition`, 'given for the study or for each member', ignition);
      checkIgnition('The ignition', ignition);
      // JSON would turn anything else into something that the solver refuses in other words.
      if (maximumStep !== undefined) checkNumber('maximumStep (in s)', maximumStep, { positive: true });
      const values = pick(member, parameters);
      return {
        ...request,
        grid,
        until,
        maximumStep,
        law: law instanceof ParametricLaw && Object.keys(values).length > 0 ? law.set(values) : law,
        ignition: movedPatches(ignition, member),
      };
    },
    warningsOf: (task) => task.law.warnings ?? [],
    finalState(result): FrontState {
      const { time, burntFraction, burntArea } = result.values as Record<string, number>;
      return { time, grid, burntArea, burntFraction, arrivalTime: unpackFields(result, grid).arrivalTime };
    },
    ignitionsAre: 'patch',
    readIgnition(name, ignition) {
      checkIgnition(name, ignition);
      return { member: { ignition }, place: () => middleOf(ignition as BurntPatches) };
    },
  };
}

export const frontStudies: StudyKind<SpreadLaw, FrontStudySetup> = {
  setupNames: frontSetupNames,
  checkSource: checkLaw,
  subjectOf: frontSubject,
  runJob: (job) => runFrontTask(readFrontJob(job)),
};
