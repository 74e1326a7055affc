import { brief, type Warning, WildfireError } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { cellCount } from '../../core/grid.js';
import { pointWeights, weightedMean } from '../../core/point-weights.js';
import { inSlices } from '../../core/steps.js';
import { cellAt } from '../fronts/grid-lines.js';
import { checkLaw, type Passage, SpeedField, type SpreadLaw } from '../fronts/law.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import { ArrivalRecord, type FrontMethod, type FrontProblem, spreadOver } from '../fronts/problem.js';
import { TapeReader, TapeWriter } from '../fronts/tape.js';
import type { Solver } from '../time/solver.js';
import { checkFrontOptions, type FrontRunOptions, type FrontStart, type Resumed } from './front-options.js';
import {
  createFront,
  type FrontRun,
  FrontRunError,
  type FrontState,
  type ResumableFront,
  withBurntFraction,
} from './front-result.js';
import { RunLoop } from './loop.js';
import { SensorsFull } from './sensors.js';
import { createHeapBudget } from './snapshots.js';
import { runToEnd } from './supervision.js';

/** One of the public front solvers. */
export interface FrontSolverKind<Extra> {
  readonly name: string;
  /** Its own options, which are plain data. */
  readonly settingNames: readonly string[];
  /** How many fields a snapshot holds. */
  readonly snapshotFields: number;
  /** What else one holds, in bytes of the JavaScript heap. */
  snapshotBytes?(snapshot: Extra): number;
  create(problem: FrontProblem, settings: FrontStart['settings']): FrontMethod<Extra>;
}

/** So many cells tell a share of the fire to about a point. */
const reviewedCells = 2000;

function outcomeWarnings({ speedField, arrivals: { times, count } }: FrontProblem): Warning[] {
  if (count === 0) {
    const message =
      'No cell burnt. Check that the ignition lies on the grid, in fuel that is dry enough to burn, and is not too small.';
    return [{ code: 'no-ignition', message }];
  }
  const [columns] = speedField.grid.cells;
  const onEdge = (cell: number): boolean =>
    cell < columns || cell >= times.length - columns || (cell + 1) % columns <= 1;
  if (!times.some((time, cell) => time < Infinity && onEdge(cell))) return [];
  const message = 'The fire reached the edge of the grid, and stopped there. Its true area may be larger.';
  return [{ code: 'reached-edge', message }];
}

/** An object whose properties are each made when they are first read, which must be while it is current. */
function onDemand(makers: Record<string, () => unknown>, isCurrent: () => boolean): object {
  const made = {};
  for (const [name, make] of Object.entries(makers)) {
    let value: unknown;
    const get = (): unknown => {
      if (value !== undefined || isCurrent()) return (value ??= make());
      throw new WildfireError(
        'not-applicable',
        `The front has moved on since this state. Read its ${name} during the call.`,
      );
    };
    Object.defineProperty(made, name, { enumerable: true, get });
  }
  return made;
}

/** A method as the run loop steps it. */
class FrontSolver<Extra> implements Solver<FrontState & Extra, FrontState & Extra> {
  time: number;
  private readonly problem: FrontProblem;
  private readonly method: FrontMethod<Extra>;
  private readonly countBurnable: () => number;
  private spendHeap?: (bytes: number) => void;

  constructor(
    private readonly law: SpreadLaw,
    private readonly start: FrontStart,
    private readonly kind: FrontSolverKind<Extra>,
  ) {
    const { grid, until, settings, resume } = start;
    const speedField = new SpeedField(kind.name, law, grid, until);
    const arrivals = new ArrivalRecord(grid);
    this.time = resume?.time ?? 0;
    this.problem = { speedField, arrivals, warnings: [...(resume?.resumeState.warnings ?? [])] };
    this.method = kind.create(this.problem, settings);
    this.countBurnable = speedField.countBurnable.bind(speedField);
    if (resume) {
      const { normals, numbers } = resume.resumeState;
      resume.arrivalTime.data.forEach((time, cell) => arrivals.record(cell, time, normals[cell]));
      this.method.restore(new TapeReader(numbers), this.time);
    }
  }

  ignite(patches: readonly IgnitionPatch[]): void {
    this.method.ignite([...patches], this.time);
  }

  step(stop: number): void {
    this.time = this.method.step(this.time, stop);
  }

  state(): FrontState & Extra {
    const { time } = this;
    const {
      arrivals,
      speedField: { grid },
    } = this.problem;
    const makers = { arrivalTime: () => toField(arrivals.times.slice(), grid.cells), ...this.method.extras };
    const burntArea = (arrivals.count + arrivals.partial) * grid.spacing[0] * grid.spacing[1];
    const state = Object.assign(
      onDemand(makers, () => this.time === time),
      { time, grid, burntArea },
    );
    return withBurntFraction(state as FrontState & Extra, this.countBurnable);
  }

  snapshot(): FrontState & Extra {
    const snapshot = withBurntFraction({ ...this.state() }, this.countBurnable);
    if (this.kind.snapshotBytes)
      (this.spendHeap ??= createHeapBudget(this.kind.name))(this.kind.snapshotBytes(snapshot));
    return snapshot;
  }

  readerAt(_: string, point: readonly number[]): () => number {
    const { cells, weights } = pointWeights('A sensor', this.start.grid, point);
    return () => weightedMean(weights, (index) => this.problem.arrivals.times[cells[index]]);
  }

  result({
    snapshots,
    sensors,
    steps,
    endedBy,
    waiting,
  }: Pick<
    RunLoop<unknown, FrontState>,
    'snapshots' | 'sensors' | 'steps' | 'endedBy' | 'waiting'
  >): ResumableFront {
    const { law } = this;
    const { arrivals, warnings } = this.problem;
    const tape = new TapeWriter();
    this.method.save(tape, this.time);
    return createFront({
      ...this.state(),
      law,
      snapshots,
      sensors,
      warnings: [
        ...(law.warnings ?? []),
        ...warnings,
        ...outcomeWarnings(this.problem),
        ...(law.review?.(this.start.grid, arrivals.sample(reviewedCells)) ?? []),
      ],
      stats: { steps },
      endedBy,
      resumeState: {
        solver: this.kind.name,
        settings: this.start.settings,
        ignitions: waiting,
        warnings,
        normals: arrivals.normals,
        numbers: tape.finish(),
        countBurnable: this.countBurnable,
      },
    });
  }
}

/** A few cells at which a run's fire starts or goes on, and when. */
function startsOf({ grid, patches, resume }: FrontStart): Passage[] {
  const starts = patches.flatMap((patch) => {
    const { x, y } = patch.rings(Math.min(...grid.spacing))[0] ?? { x: [], y: [] };
    return x.map((_, corner) => ({ cell: cellAt(grid, x[corner], y[corner]), time: patch.time }));
  });
  resume?.arrivalTime.data.forEach((arrival, cell) => {
    if (arrival > 0.9 * resume.time && arrival < Infinity) starts.push({ cell, time: resume.time });
  });
  const onGrid = starts.filter(({ cell }) => cell >= 0);
  return spreadOver([...onGrid.keys()], 3).map((index) => onGrid[index]);
}

/** Checks the options that all solvers share, and steps one of them to the end. */
export async function runFront<Extra>(
  law: SpreadLaw,
  options: FrontRunOptions<FrontState & Extra> | Resumed<FrontRunOptions<FrontState & Extra>>,
  kind: FrontSolverKind<Extra>,
): Promise<FrontRun<Extra> & Extra> {
  const label = kind.name;
  checkLaw(label, law);
  const start = checkFrontOptions(label, options, kind.settingNames);
  const { grid, until, resume } = start;
  const preparation = law.prepare?.(grid, startsOf(start), until);
  if (preparation && !(await inSlices(preparation, options.signal))) {
    preparation.return();
    const message = `${label} was cancelled while its law was made ready.`;
    const cause = options.signal?.reason as unknown;
    throw resume
      ? new FrontRunError('aborted', message, { run: resume, cause })
      : new WildfireError('aborted', message, { cause });
  }
  const loop: RunLoop<FrontState & Extra, FrontState & Extra, FrontSolver<Extra>> = new RunLoop(
    {
      label,
      start: resume?.time ?? 0,
      until,
      snapshotSize: { fields: kind.snapshotFields, cells: cellCount(grid) },
      sensing: { grid, fields: ['arrivalTime'] },
      earlier: resume as ResumableFront<Extra> | undefined,
      ignition: { patches: start.patches, light: (solver, patches) => solver.ignite(patches) },
    },
    options,
    () => new FrontSolver(law, start, kind),
    (error) =>
      error instanceof SensorsFull
        ? new FrontRunError(error.code, error.message, { run: loop.solver.result(loop) })
        : error,
  );
  if (await runToEnd(loop, options)) return loop.solver.result(loop) as FrontRun<Extra> & Extra;
  const message = `${label} was cancelled at time ${brief(loop.time, 7)} s.`;
  throw new FrontRunError('aborted', message, {
    run: loop.solver.result(loop),
    cause: options.signal?.reason,
  });
}
