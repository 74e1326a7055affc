import { checkNumber, defined } from '../../../core/checks.js';
import { brief, WildfireError } from '../../../core/errors.js';
import { cellCount, checkGrid, type Grid } from '../../../core/grid.js';
import type { Model } from '../../../core/model.js';
import type { Steps } from '../../../core/steps.js';
import type { Accuracy } from '../../../numerics/accuracy/measure.js';
import { maximumBytes } from '../../../numerics/kernel/workspace.js';
import { fieldNames } from '../../../numerics/pde/initial.js';
import type { SolverOptions } from '../../../numerics/pde/settings.js';
import { reasonOf, RunError } from '../../../numerics/run/error.js';
import type { Progress } from '../../../numerics/run/loop.js';
import type { Run } from '../../../numerics/run/result.js';
import { analyse } from './analysis.js';
import { healthWarnings, memberWarnings, startWarnings } from './health.js';
import { defaultRadius } from './localisation.js';
import { forecast, gridError } from './members.js';
import {
  type AssimilateOptions,
  checkFilterOptions,
  type EnsembleMember,
  filterSolverNames,
  label,
} from './options.js';
import { batchesOf, type ReadingBatch, unusedBatches } from './readings.js';
import {
  type Assimilation,
  createAssimilation,
  estimateOf,
  type FilterAnalysis,
  type FilterResumeState,
  type FilterSettings,
} from './result.js';
import { checkMembers, checkPerturbation, firstEnsemble, modelOfMember } from './start.js';

/** The ensemble between two cycles. Each cycle replaces it whole, so one that is cut short leaves it as it was. */
interface FilterState extends FilterResumeState {
  readonly members: readonly Run[];
  readonly analyses: readonly FilterAnalysis[];
  readonly accuracy: Accuracy | null;
}

/** The members are held before a forecast, after it, side by side, and corrected. */
const copiesOfMembers = 4;
/** Beside its fields a member has arrival times, peaks, and at most three arrays that it does not show. */
const otherArrays = 5;

function checkMemory(grid: Grid, fields: number, members: number, analyses: number): void {
  const arrays = copiesOfMembers * members * (fields + otherArrays) + 2 * analyses * fields;
  const bytes = arrays * cellCount(grid) * Float64Array.BYTES_PER_ELEMENT;
  if (bytes <= maximumBytes) return;
  throw new WildfireError(
    'too-large',
    `${label}: ${members} members and ${analyses} analyses on ${grid.cells.join(' × ')} cells need ` +
      `${brief(bytes / 2 ** 30, 3)} GiB, above the limit of 4 GiB. Use fewer members, cells or times of reading.`,
  );
}

function firstState(members: readonly Run[], given: readonly EnsembleMember[]): FilterState {
  const mostFuel = (cell: number): number =>
    members.reduce((most, { biomass }) => Math.max(most, biomass.data[cell]), 0);
  return {
    members,
    analyses: [],
    accuracy: null,
    parameters: given.map(({ parameters }) => parameters && { ...parameters }),
    fuel: members[0].biomass.data.map((_, cell) => mostFuel(cell)),
    wasCollapsed: [],
    warnings: startWarnings(members),
  };
}

/** Forecasts and analyses in turn. */
export class EnsembleFilter {
  state?: FilterState;
  private readonly start: number;
  private readonly until: number;
  private readonly batches: readonly ReadingBatch[];
  private readonly settings: FilterSettings;
  private readonly solver: SolverOptions;
  private readonly measuresAccuracy: boolean;
  private readonly begin: () => Steps<FilterState>;
  /** The mean of the times that the members have reached, in s. */
  private time: number;
  private steps = 0;

  constructor(
    private readonly model: Model,
    options: AssimilateOptions,
  ) {
    const { accuracy, localisationRadius, ...settings } = checkFilterOptions(options);
    const { resume, initial, ignition } = options;
    const grid = checkGrid(`${label}: grid`, resume?.grid ?? options.grid);
    const start =
      resume?.time ?? checkNumber(`${label}: startTime (in s)`, options.startTime ?? 0, { minimum: 0 });
    const fields = fieldNames(model);
    const all = batchesOf(options.observations, grid, fields, resume ? 0 : start);
    const last = Math.max(start, all[all.length - 1].time);
    const until = checkNumber(`${label}: until (in s)`, options.until ?? last, { minimum: start });
    this.batches = (resume ? unusedBatches(all, resume) : all).filter(({ time }) => time <= until);
    this.start = start;
    this.time = start;
    this.until = until;
    const positions = all.flatMap(({ readings }) => readings.map(({ position }) => position));
    this.settings = { ...settings, localisationRadius: localisationRadius ?? defaultRadius(grid, positions) };
    this.solver = defined(Object.fromEntries(filterSolverNames.map((name) => [name, options[name]])));
    this.measuresAccuracy = accuracy;
    this.state = resume && {
      ...resume.resumeState,
      members: resume.members,
      analyses: resume.analyses,
      accuracy: resume.accuracy,
    };
    const members = checkMembers(resume?.members.length ?? options.members);
    const perturbation = checkPerturbation(model, grid, options);
    checkMemory(grid, fields.length, members.length, this.batches.length + (resume?.analyses.length ?? 0));
    const common = { ...this.solver, grid, initial, ignition, startTime: start };
    this.begin = function* (): Steps<FilterState> {
      return firstState(yield* firstEnsemble(model, common, members, perturbation, settings.seed), members);
    };
  }

  /** Every member at a time, by the model alone. */
  private *advance(models: readonly Model[], members: readonly Run[], until: number): Steps<Run[]> {
    const advanced: Run[] = [];
    for (const [index, member] of members.entries()) {
      try {
        advanced.push(yield* forecast(models[index], member, until, this.solver));
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
        throw new WildfireError(error.code, `${label}: member ${index} failed. ${reasonOf(error)}`, {
          cause: error,
        });
      }
      this.steps += advanced[index].stats.steps - member.stats.steps;
      this.time = member.time + ((until - member.time) * (index + 1)) / members.length;
      yield;
    }
    return advanced;
  }

  private *cycle(
    models: readonly Model[],
    state: FilterState,
    { time, readings }: ReadingBatch,
  ): Steps<FilterState> {
    const forecasts = yield* this.advance(models, state.members, time);
    const { members, innovations } = yield* analyse(forecasts, readings, this.settings, state.fuel);
    const analysis = {
      ...estimateOf(members),
      readings: readings.length,
      innovationRatio: innovations.ratio,
    };
    return {
      ...state,
      members,
      analyses: [...state.analyses, analysis],
      wasCollapsed: [...state.wasCollapsed, innovations.isCollapsed],
    };
  }

  *run(): Steps<void> {
    const { until } = this;
    if (!this.state) this.state = yield* this.begin();
    const models = this.state.parameters.map((parameters) => modelOfMember(this.model, parameters));
    const [witness] = this.state.members;
    for (const batch of this.batches) this.state = yield* this.cycle(models, this.state, batch);
    if (this.state.members[0].time < until) {
      const members = yield* this.advance(models, this.state.members, until);
      this.state = { ...this.state, members };
    }
    if (!this.measuresAccuracy || until === this.start) return;
    const { accuracy, warnings } = yield* gridError(models[0], witness, until, this.solver);
    this.state = {
      ...this.state,
      accuracy: accuracy ?? this.state.accuracy,
      warnings: [...this.state.warnings, ...warnings],
    };
  }

  progress(isDone: boolean): Progress {
    const { time, steps, start, until } = this;
    return { time, steps, fraction: isDone ? 1 : Math.min(1, (time - start) / (until - start) || 0) };
  }

  result(): Assimilation | undefined {
    if (!this.state) return undefined;
    const { members, analyses, accuracy, ...resumeState } = this.state;
    const found = [
      ...healthWarnings(members, analyses, resumeState.wasCollapsed),
      ...resumeState.warnings,
      ...memberWarnings(members),
    ];
    const warnings = found.filter((warning) => warning === found.find(({ code }) => code === warning.code));
    return createAssimilation({
      members,
      analyses,
      settings: this.settings,
      accuracy,
      warnings,
      resumeState,
    });
  }
}
