/** Studies of the two-phase gas. It is loaded on demand, since the main entry does not otherwise need its solver. */
import { frontSpeed } from '../../analysis/measures/front-speed.js';
import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkNumber, checkOptions, type Range } from '../../core/checks.js';
import { finiteRange } from '../../core/display.js';
import { WildfireError } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { type OptionTable, readValues } from '../../core/options.js';
import type { Coefficient } from '../../core/shapes.js';
import { familyOf } from '../../core/system-family.js';
import type { JobKind } from '../../execution/job.js';
import { gasFromJSON } from '../../models/gas/two-phase.js';
import type { SystemState } from '../../numerics/hyperbolic/solver.js';
import { type BurningSystem, checkSystem } from '../../numerics/hyperbolic/system.js';
import { backendChoices, type BackendName } from '../../numerics/kernel/backends/backend.js';
import { maximumThreads } from '../../numerics/kernel/threads/thread-pool.js';
import { fireOf, type SystemFire } from '../../numerics/run/system-result.js';
import { simulateSystem } from '../../numerics/run/system-run.js';
import { readInitial, checkedInitial, writeInitial } from './initial-fields.js';
import { checkJobVersion, gasJobFormat, sortedKeys } from './job-format.js';
import { movedStart, readFireIgnition, readPatches, whatMoves } from './lighting.js';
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
import { wholeValues, withComponents } from './parameters.js';
import { type FireSubject, type Member, pick, type StudyKind } from './subject.js';

/** What the members of a study of the gas share. They run with `simulateSystem`. */
export interface GasStudySetup {
  readonly grid: Grid;
  /** Each a number, an ndarray, a shape or a function of position. */
  readonly initial?: Readonly<Record<string, Coefficient | undefined>>;
  /** The ground that is lit. It may be left out if each member has its own, or the start is hot. */
  readonly ignition?: BurntPatch | readonly BurntPatch[];
  /** When each run ends at the latest, in s. */
  readonly until: number;
  /** The longest step, in s. */
  readonly timeStep?: number;
  readonly backend?: BackendName;
  readonly threads?: number;
}

type GasSettings = Pick<GasStudySetup, 'timeStep' | 'backend' | 'threads'>;

interface GasTask extends GasStudySetup, Request {
  readonly gas: BurningSystem;
  readonly initial: Readonly<Record<string, Coefficient>>;
}

const version = 1;

const settingTable = {
  timeStep: { optional: true, unit: 's', positive: true },
  backend: { optional: true, choices: backendChoices },
  threads: { optional: true, integer: true, minimum: 1, maximum: maximumThreads },
} as const satisfies OptionTable<GasSettings>;

const settingNames = Object.keys(settingTable);
const setupNames = ['grid', 'initial', 'ignition', 'until', ...settingNames] as const;
const fireFields = ['temperature', 'biomass', 'arrivalTime', 'peakTemperature'];

const columnsOf = (request: Request): string[] => [...commonColumns(request), 'peakTemperature'];

/** A state with what its fields say of the fire, such as the share that has burnt. */
const asFire = (state: SystemState): SystemFire => ({ ...state, ...fireOf(state) }) as SystemFire;

async function run(task: GasTask, signal?: AbortSignal): Promise<MemberOutcome> {
  const { gas, until, direction } = task;
  const timer = createBurnTimer(task.burntFraction);
  try {
    const fire = await simulateSystem(gas, {
      ...pick(task, setupNames),
      until,
      signal,
      stopWhen: timer && ((state) => timer.stopWhen(asFire(state))),
    });
    return {
      values: {
        ...(timer && { burnTime: timer.time }),
        ...(direction && { speed: frontSpeed(fire, { direction }).speed }),
        time: fire.time,
        burntFraction: fire.burntFraction,
        burntArea: fire.burntArea,
        peakTemperature: finiteRange(fire.peakTemperature.data)[1],
      },
      warnings: fire.warnings.filter((warning) => !gas.warnings?.includes(warning)),
      burnt: packFinite(fire.arrivalTime.data),
      fields: task.keepFields ? packFields(fire.fields) : undefined,
    };
  } catch (error) {
    return runFailure(error);
  }
}

function write({ gas, ...rest }: GasTask): string {
  if (!familyOf(gas))
    throw new WildfireError('not-serialisable', 'The system is your own code. Use twoPhaseGas and its set.');
  // The threads change no result, so they must not tell two jobs apart.
  const written = { ...rest, initial: writeInitial(rest.initial, rest.grid), threads: undefined };
  return JSON.stringify({ format: gasJobFormat, version, gas: gas.toJSON(), run: written }, sortedKeys);
}

/** What is not checked here, `simulateSystem` checks. */
function read(job: Record<string, unknown>): GasTask {
  checkJobVersion(job, version);
  checkOptions('A job', job.run, [...setupNames, ...requestNames]);
  const task = job.run as GasTask;
  checkRequest(task);
  const grid = checkGrid("A job's grid", task.grid);
  const gas = gasFromJSON(job.gas);
  checkOptions("A job's initial", task.initial, initialNames(gas));
  return { ...task, gas, grid, initial: readInitial(task.initial, grid) };
}

const jobs: JobKind<GasTask, Success> = {
  write,
  run,
  check: (outcome, task) =>
    checkOutcome(
      outcome,
      task.grid,
      columnsOf(task),
      task.keepFields ? [...fireFields, ...task.gas.fields] : [],
    ),
};

function initialNames(gas: BurningSystem): readonly string[] {
  return gas.initial ? Object.keys(gas.initial.ranges) : gas.fields;
}

function checkGas(label: string, gas: BurningSystem): void {
  checkSystem(label, gas);
  const own = Object.fromEntries(gas.fields.map((name) => [name, named(name)]));
  const fields = { ...own, ...gas.derived?.(own) };
  const lacking = [...fireFields, 'initialFuel'].filter((name) => !(name in fields));
  if (lacking.length === 0) return;
  throw new WildfireError(
    'not-applicable',
    `${label} takes a system that burns, such as twoPhaseGas(), but this one has no field ${lacking.join(', ')}.`,
  );
}

function gasSubject(
  label: string,
  gas: BurningSystem,
  setup: GasStudySetup,
  request: Request,
): FireSubject<GasTask> {
  const grid = checkGrid(`${label}: grid`, setup.grid);
  const until = checkNumber(`${label}: until (in s)`, setup.until, { minimum: 0 });
  const fields = initialNames(gas);
  const rangeOf = (name: string): Range => gas.initial?.ranges[name] ?? {};
  checkOptions(`${label}: initial`, setup.initial ?? {}, fields);
  const initial = checkedInitial(`${label}: initial.`, grid, setup.initial ?? {}, rangeOf);
  const ignition = readPatches(`${label}: ignition`, setup.ignition, grid);
  const settings = pick(setup, settingNames);
  readValues(label, settings, settingTable);
  // A changed copy of the gas has no parameters.
  const values = familyOf(gas) ? gas.parameters : {};
  const parameters = Object.keys(values).flatMap((name) => withComponents(name, Array.isArray(values[name])));
  const ignitionOf = (member: Member): unknown => member.ignition ?? ignition;
  return {
    grid,
    jobs,
    columns: columnsOf(request),
    names: [...parameters, ...fields, 'ignition', ...['x', 'y'].slice(0, grid.cells.length), ...settingNames],
    namesAre: 'parameter or initial field',
    replacedBy: (name, member) => whatMoves(name, ignitionOf(member) !== undefined),
    taskOf(member) {
      const changes = wholeValues(values, parameters, pick(member, parameters));
      const chosen: GasSettings = { ...settings, ...pick(member, settingNames) };
      const start = {
        initial: { ...initial, ...checkedInitial('The initial ', grid, pick(member, fields), rangeOf) },
        ignition: readPatches('The ignition', ignitionOf(member), grid),
      };
      return {
        ...request,
        ...readValues(label, chosen, settingTable),
        ...movedStart(start, member),
        grid,
        until,
        gas: Object.keys(changes).length > 0 ? gas.set(changes) : gas,
      };
    },
    warningsOf: (task) => task.gas.warnings ?? [],
    finalState: (result) =>
      asFire({ time: result.values.time as number, grid, fields: unpackFields(result, grid) }),
    ignitionsAre: 'patch or initial temperature',
    readIgnition: (name, given) => readFireIgnition(name, given, grid),
  };
}

export const gasStudies: StudyKind<BurningSystem, GasStudySetup> = {
  setupNames,
  checkSource: checkGas,
  subjectOf: gasSubject,
  // The other cores have members of their own.
  runJob: (job) => run({ ...read(job), threads: 1 }),
};
