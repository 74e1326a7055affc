/** The adjoint of what follows a step: the arrival times and the operators' updates; and the shares of its jumps. */
import { updatedState } from '../../core/enthalpy.js';
import { sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { Kernel } from '../kernel/engine.js';
import { Load, reachOf, type Variable } from '../kernel/stencil.js';
import { loadsOf, type Variables } from '../mesh/storage.js';
import { Cell } from '../space/cell.js';
import { adjointKernel, type SweepContext } from './adjoint-kernel.js';
import { arrivalOf, delayOf, isCrossed, isStalled, type StepEnds } from './crossings.js';
import { type Jump, jumpsOf } from './jumps.js';
import type { Output } from './pull-back.js';
import { noGradient } from './refusals.js';

/** A cell that crosses jumps more often than this is held at one. A front crosses each of its jumps twice. */
const mostCrossings = 20;

/**
 * If a jump's delay by one step shifts its front by more than this part of a cell, the slopes scatter by more than about
 * 2%. So they did for plane fronts in `reisch2024` with 2 to 10% of moisture, in winds of up to 0.3 m/s.
 */
const mostRoughness = 0.01;

/** What has happened in a step, beside its smooth change. */
export interface StepEvents {
  readonly hasJumps: boolean;
  readonly hasArrivals: boolean;
}

/** Kernels for crossings. They read the cotangents after the updates, so they leave their own parts pending. */
interface CrossingKernels {
  readonly run: Kernel;
  readonly addToStart: Kernel;
  readonly addToEnd: Kernel;
}

/** Rounding errors that the bookkeeping takes out of a field have no slope, so that part is left out. */
export class BookkeepingAdjoint {
  /** Whether the jumps make the objective so rough that the slopes are only estimates. */
  isRough = false;
  /** Whether the slopes hold the share of any jump, and so are not those of tiny differences. */
  hasJumped = false;
  /** The state before the updates. Its buffers are those of the latest call. */
  private readonly end: Variables;
  private readonly ends: StepEnds;
  private readonly jumps: readonly Jump[];
  private readonly updated: readonly string[];
  private readonly ofUpdates: Kernel;
  private readonly findJumps: Kernel;
  private readonly findStalled: Kernel;
  private isStalled?: boolean;
  private ofArrivals?: CrossingKernels;
  private ofJumps?: CrossingKernels;
  private pending?: CrossingKernels;

  constructor(
    private readonly label: string,
    private readonly context: SweepContext,
    /** How many steps the run took. */
    steps: number,
  ) {
    const { storage, arrays } = context;
    const { space, current } = storage;
    const { cotangents, spares } = arrays;
    this.end = mapValues(current, ({ buffer }) => ({ buffer }));
    const ends = { start: storage.cell, end: new Cell(space, loadsOf(this.end)) };
    const jumps = jumpsOf(space.equations);
    const updates = updatedState(space.equations, false);
    this.ends = ends;
    this.jumps = jumps;
    this.updated = Object.keys(updates);
    this.ofUpdates = adjointKernel(
      context,
      this.updated.map((name) => ({
        formula: ends.end.at(updates[name]),
        cotangent: new Load(cotangents[name]),
      })),
      new Map(
        Object.keys(current).map((name) => [
          this.end[name],
          name in updates ? spares[name] : cotangents[name],
        ]),
      ),
      { cleared: this.updated.map((name) => spares[name]) },
    );
    this.findJumps = storage.compileActive(() => {
      const latest = { start: new Cell(space, loadsOf(storage.previous)), end: storage.cell };
      return { maxima: [sum(jumps.map((jump) => isCrossed(jump, latest)))] };
    });
    this.findStalled = storage.compile(() => ({
      maxima: [sum(jumps.map((jump) => isStalled(jump, ends, steps)))],
    }));
  }

  private crossingKernels(withJumps: boolean): CrossingKernels {
    const { context, ends } = this;
    const { storage, arrays } = context;
    const { cotangents, pending, crossings } = arrays;
    const delays = withJumps ? this.jumps.map((jump) => delayOf(jump, ends, loadsOf(cotangents))) : [];
    const outputs: Output[] = [...arrivalOf(storage, ends, arrays.arrivals), ...delays];
    const read = reachOf(outputs.map(({ formula }) => formula));
    const targets = new Map<Variable, Variable>();
    const [addToStart, addToEnd] = [storage.current, this.end].map((state, side) => {
      const names = Object.keys(state).filter((name) => read.has(state[name]));
      for (const name of names) targets.set(state[name], pending[side][name]);
      const stores = names.map(
        (name) => [cotangents[name], new Load(cotangents[name]).plus(new Load(pending[side][name]))] as const,
      );
      return storage.engine.compile(() => ({ stores }), arrays.active);
    });
    const felt = sum(delays.map(({ isFelt }) => isFelt)).min(1);
    const ofFlags = delays.filter((_, index) => this.jumps[index].kind === 'flag');
    const watched = {
      counts: [[crossings, felt] as const],
      maxima: [
        new Load(crossings),
        sum(delays.map(({ roughness }) => roughness)),
        sum(ofFlags.map(({ isFelt }) => isFelt)),
        sum(delays.flatMap(({ when }) => when ?? [])),
      ],
    };
    const run = adjointKernel(context, outputs, targets, {
      cleared: [...targets.values()],
      ...(withJumps && watched),
    });
    return { run, addToStart, addToEnd };
  }

  /** Whether the step that has just been taken may have crossed a jump. Updates may have hidden that. */
  mayHaveJumped(): boolean {
    return this.updated.length > 0 || this.findJumps()[0] > 0;
  }

  private throughJumps(): void {
    this.isStalled ??= this.updated.length > 0 && this.findStalled()[0] > 0;
    this.pending = this.ofJumps ??= this.crossingKernels(true);
    const [crossings, roughness, felt, crossed] = this.pending.run();
    this.hasJumped ||= crossed > 0;
    this.isRough ||= roughness > mostRoughness || (this.isStalled && felt > 0);
    if (crossings > mostCrossings)
      throw noGradient(
        this.label,
        'a jump holds some cells at its threshold, like a thermostat',
        'Write it with min, max or tanh',
      );
  }

  /** Turns the cotangents after the bookkeeping into those before it. After a step's own adjoint, call `finish`. */
  pullBack(end: Variables, events?: StepEvents): void {
    for (const name in end) this.end[name].buffer = end[name].buffer;
    if (events?.hasJumps) this.throughJumps();
    else if (events?.hasArrivals) {
      this.pending = this.ofArrivals ??= this.crossingKernels(false);
      this.pending.run();
    }
    if (this.updated.length > 0) {
      this.ofUpdates();
      this.context.arrays.swap(this.updated);
    }
    this.pending?.addToEnd();
  }

  finish(): void {
    this.pending?.addToStart();
    this.pending = undefined;
  }
}
