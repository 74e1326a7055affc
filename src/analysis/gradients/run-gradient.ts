import { checkNumber, checkOptions } from '../../core/checks.js';
import { finiteRange, summarised } from '../../core/display.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import { canStartThreads, prepareThreads } from '../../core/host.js';
import type { ByField, FieldName } from '../../core/library-names.js';
import { checkModel, type Model } from '../../core/model.js';
import type { ParameterValues } from '../../core/parameter-types.js';
import type { Steps } from '../../core/steps.js';
import type { WarningList } from '../../core/warning-list.js';
import { RecordedRun } from '../../numerics/adjoint/recorded-run.js';
import type { ParameterSlope } from '../../numerics/adjoint/slopes.js';
import type { SpeltInitial } from '../../numerics/pde/initial.js';
import { RunError } from '../../numerics/run/error.js';
import { checkSimulationOptions, simulationOptionNames } from '../../numerics/run/options.js';
import type { Run } from '../../numerics/run/result.js';
import type { SimulateOptions } from '../../numerics/run/simulate.js';
import { checkSupervision, supervise, supervisionNames } from '../../numerics/run/supervision.js';
import { type CheckedObjective, checkObjective, type Objective } from './objective.js';

/** Options of {@link runGradient}: those of `simulate`, and what to differentiate. */
export type RunGradientOptions = SimulateOptions & {
  readonly objective: Objective;
  /** The parameters whose slopes are wanted, by default all. Naming a few saves some time. */
  readonly parameters?: readonly string[];
};

/** An objective, and its slope by everything that a run was given. */
export interface RunGradient<Parameter extends string = string> {
  readonly value: number;
  /**
   * By each parameter, in the shape of its value: a number, a field with the slope by each cell's value, or an array of
   * those. For a value that varies in time, it is the slope by a change that is the same at all times.
   */
  readonly parameters: ParameterValues<Parameter, never, ParameterSlope>;
  /** By each cell of each initial field. */
  readonly initial: ByField<Field>;
  /** What `simulate` gives for the same options. */
  readonly run: Run<Parameter>;
  /** Those of the run, and about slopes that are not defined. The run's error is measured when this is first read. */
  readonly warnings: WarningList;
}

const label = 'runGradient';

function describeSlope(slope: ParameterSlope): string {
  if (typeof slope === 'number') return brief(slope);
  if (!('data' in slope)) return `[${slope.map(describeSlope).join(', ')}]`;
  return `a field, from ${finiteRange(slope.data)
    .map((value) => brief(value))
    .join(' to ')}`;
}

function summaryOf({ value, parameters, initial, warnings }: RunGradient): string {
  return [
    `Gradient of an objective of ${brief(value, 6)}`,
    ...Object.entries<ParameterSlope>(parameters).map(
      ([name, slope]) => `  ${name}: ${describeSlope(slope)}`,
    ),
    ...Object.entries<Field>(initial).map(([name, slope]) => `  initial ${name}: ${describeSlope(slope)}`),
    ...warnings.map(({ message }) => `  Warning: ${message}`),
  ].join('\n');
}

function* differentiate(recorded: RecordedRun, objective: CheckedObjective): Steps<RunGradient> {
  yield* recorded.simulation.loop.run();
  const { run } = recorded;
  if (run.endedBy === 'stopWhen' && !objective.isOfArrival)
    throw new WildfireError(
      'not-applicable',
      `${label}: stopWhen ended the run at ${brief(run.time, 7)} s, and the slopes would leave out how that time moves. ` +
        'Give it as until, or take an arrival as the objective.',
    );
  const { value, seeds } = objective.measure(recorded);
  const { parameters, initial, warnings } = yield* recorded.slopes(seeds);
  const gradient = {
    value,
    parameters,
    initial: initial as ByField<Field>,
    run,
    get warnings(): readonly Warning[] {
      return [...run.warnings, ...warnings];
    },
  };
  return summarised(gradient, summaryOf);
}

/**
 * The slopes of one result of a run by all its parameters, maps and initial fields, at the cost of a few runs. They are
 * those of the discrete equations, with the steps held as the run took them.
 *
 * @example
 * ```ts
 * const { value, parameters, initial } = await runGradient(reisch2024({ wind: [0.1, 0] }), {
 *   grid: createGrid({ size: [24, 16], cells: [96, 64] }),
 *   ignition: { center: [8, 8], radius: 2.5 },
 *   until: 60,
 *   objective: { arrivalAt: [15, 8] },
 * });
 * ```
 */
export async function runGradient<Parameter extends string, Key extends string>(
  model: Model<Parameter>,
  options: RunGradientOptions & SpeltInitial<Key, FieldName, Parameter>,
): Promise<RunGradient<Parameter>> {
  checkModel(label, model);
  checkOptions(label, options, [...simulationOptionNames, ...supervisionNames, 'objective', 'parameters']);
  const { onProgress, signal, objective: given, parameters: names, ...rest } = options;
  checkNumber(`${label}: until (in s)`, options.until, { minimum: 0 });
  checkSupervision(label, options);
  if (names !== undefined && !Array.isArray(names))
    throw invalid(`${label}: parameters`, 'an array of names', names);
  const extent = {
    ...checkSimulationOptions(label, rest),
    isResumed: rest.resume !== undefined,
    sensors: rest.sensors?.length ?? 0,
  };
  const objective = checkObjective(label, given, model, extent);
  if (!canStartThreads()) await prepareThreads();
  const { formulas, sensors = [] } = objective;
  const watched = sensors.length > 0 ? { ...rest, sensors: [...(rest.sensors ?? []), ...sensors] } : rest;
  const recorded = new RecordedRun(label, model, watched, { names, formulas });
  try {
    const { callbacks } = recorded.simulation.loop;
    const job = { work: differentiate(recorded, objective), report: () => recorded.progress(), callbacks };
    const finished = await supervise(job, { onProgress, signal });
    if (finished) return finished.value;
    throw new RunError('aborted', `${label} was cancelled.`, { run: recorded.run, cause: signal?.reason });
  } finally {
    recorded.close();
  }
}
