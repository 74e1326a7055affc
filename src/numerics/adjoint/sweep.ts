/** The backward sweep: from the seeds of an objective to the cotangents of the initial fields and the parameters. */
import { cellCount } from '../../core/grid.js';
import type { Steps } from '../../core/steps.js';
import type { Heating, JournalEntry, TakenStep } from '../pde/journal.js';
import type { PdeSolver } from '../pde/solver.js';
import type { RunProblem } from '../run/refined-run.js';
import { ActiveGround } from './active-ground.js';
import type { SweepContext } from './adjoint-kernel.js';
import type { AdjointArrays } from './arrays.js';
import { BookkeepingAdjoint } from './bookkeeping.js';
import { type ChainLayout, PassChain } from './chain.js';
import type { History, Undone } from './history.js';
import type { SweepPlans } from './plans.js';
import { createSeedKernels, Seeding, type SeedKernels } from './seeding.js';
import type { Seeds } from './seeds.js';
import { passToLighting, StartAdjoint } from './start.js';

/** What a recorded run leaves for its sweeps. */
export interface Recording {
  readonly arrays: AdjointArrays;
  readonly plans: SweepPlans;
  readonly history: History;
}

/** An imposed temperature that heats no cell, and whose products are still finite. */
const colderThanAny = -1e100;

export class BackwardSweep {
  /** The entry that it has come to. */
  index: number;
  private readonly context: SweepContext;
  private readonly chains = new Map<ChainLayout, PassChain>();
  readonly bookkeeping: BookkeepingAdjoint;
  private readonly seedKernels: SeedKernels;
  private readonly start: StartAdjoint;

  constructor(
    private readonly problem: RunProblem,
    private readonly solver: PdeSolver,
    private readonly recording: Recording,
    startsAtAmbient: boolean,
  ) {
    const { storage } = solver;
    const { arrays, history } = recording;
    this.index = history.entries.length;
    const plans = [...new Set(history.entries.flatMap((entry) => this.planOf(entry) ?? []))];
    const stages = [...new Set(plans.flatMap((plan) => plan.stages.flat()))];
    const ground = new ActiveGround(storage, arrays, stages, problem.settings.quietTolerance);
    this.context = { storage, arrays, ground };
    for (const plan of plans) this.chains.set(plan, new PassChain(this.context, plan));
    this.bookkeeping = new BookkeepingAdjoint(problem.label, this.context, history.entries.length);
    this.seedKernels = createSeedKernels(problem.label, this.context);
    this.start = new StartAdjoint(this.context, problem, this.seedKernels, startsAtAmbient);
  }

  private planOf({ step, heating }: JournalEntry): ChainLayout | undefined {
    const { plans } = this.recording;
    return step ? plans.steps[step.method] : heating && plans.heating;
  }

  private chainOf(entry: JournalEntry): PassChain {
    return this.chains.get(this.planOf(entry) as ChainLayout) as PassChain;
  }

  /** Leaves the parameters' cotangents in their arrays, and returns those of the initial fields. */
  *run(seeds: Seeds): Steps<Record<string, Float64Array>> {
    const { context, solver } = this;
    const { storage, arrays, ground } = context;
    const { history } = this.recording;
    const { entries } = history;
    const { cotangents, constants, sums, crossings } = arrays;
    for (const array of [...Object.values(cotangents), ...constants.values(), ...sums.values(), crossings])
      arrays.clear(array);
    const seeding = new Seeding(context, this.seedKernels, entries, seeds);
    ground.reset();
    yield* history.backwards(solver, {
      inspect: () => this.bookkeeping.mayHaveJumped(),
      atEnd: (index) => seeding.add(index),
      atStart: (undone) => {
        const { entry, index } = undone;
        this.index = index;
        storage.engine.progress.done = 1 - ((1 - history.share) * index) / entries.length;
        if (entry.step) this.throughStep(undone, entry.step, seeding.arrivalsIn(entry.step));
        else this.throughEdit(entry);
      },
    });
    return this.start.pullBack(entries[0].time);
  }

  private throughStep(
    { entry, blocks, isMarked }: Undone,
    step: TakenStep,
    arriving: readonly number[],
  ): void {
    const { bookkeeping } = this;
    const { storage, ground } = this.context;
    const { inputs } = storage.space;
    const chain = this.chainOf(entry);
    const hasCrossings = isMarked || arriving.length > 0;
    inputs.stretch = step.stretch;
    inputs.setTimeStep(step.length);
    inputs.setStageTime(step.start);
    ground.update(blocks, arriving);
    chain.recompute(step.start, step.length, hasCrossings);
    if (hasCrossings) {
      inputs.setTime(entry.time);
      bookkeeping.pullBack(chain.end, { hasJumps: isMarked, hasArrivals: arriving.length > 0 });
    }
    chain.pullBack(step.start, step.length);
    bookkeeping.finish();
  }

  /** Through bookkeeping that no step led to. */
  private throughEdit(entry: JournalEntry): void {
    const { storage, ground } = this.context;
    const { time, heating } = entry;
    storage.space.inputs.stretch = { earliest: -Infinity, latest: Infinity };
    storage.space.inputs.setTime(time);
    ground.wakeAll();
    if (heating) this.throughHeating(this.chainOf(entry), heating, time);
    else this.bookkeeping.pullBack(storage.current);
  }

  private throughHeating(chain: PassChain, { cells, temperature }: Heating, time: number): void {
    const { storage, arrays } = this.context;
    const { imposed } = arrays;
    const values = new Float64Array(cellCount(this.problem.grid)).fill(colderThanAny);
    for (const cell of cells) values[cell] = temperature;
    storage.write(imposed.value, values);
    arrays.clear(imposed.cotangent);
    chain.recompute(time, 0, true);
    this.bookkeeping.pullBack(chain.end);
    chain.pullBack(time, 0);
    passToLighting(this.context, this.problem, { cells, time }, () =>
      storage.workspace.total(imposed.cotangent.buffer),
    );
  }
}
