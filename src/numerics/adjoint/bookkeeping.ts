/** The adjoint of what follows a step: the arrival times and the operators' updates; and the shares of its jumps. */
import { updatedState } from '../../core/enthalpy.js';
import { sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { Kernel } from '../kernel/engine.js';
import { Load, reachOf, type Variable } from '../kernel/stencil.js';
import { loadsOf, type Variables } from '../mesh/storage.js';
import { Cell } from '../space/cell.js';
import { adjointKernel, type SweepContext } from './adjoint-kernel.js';
import { arrivalOf, delayOf, isCrossed, isFelt, jumpsOf } from './crossings.js';
import { noGradient } from './refusals.js';

/** A cell that crosses jumps more often than this is held at one. A front crosses each of its jumps twice. */
const mostCrossings = 20;

/** Rounding errors that the bookkeeping takes out of a field have no slope, so that part is left out. */
export class BookkeepingAdjoint {
  /** Whether the model has updates. The end of each step is then needed, and no crossing is looked for beforehand. */
  readonly hasUpdates: boolean;
  /** The state before the updates. Its buffers are those of the latest call. */
  private readonly end: Variables;
  private readonly updated: readonly string[];
  private readonly ofUpdates: () => void;
  private readonly ofCrossings: () => void;
  /** These add what the crossings give to the step's start, and to its end. */
  private readonly addPending: readonly Kernel[];
  private readonly findJumps: Kernel;
  private readonly countJumps: Kernel;

  constructor(
    private readonly label: string,
    private readonly context: SweepContext,
  ) {
    const { storage, arrays } = context;
    const { space, current, engine } = storage;
    const { cotangents, spares, pending } = arrays;
    const names = Object.keys(current);
    this.end = mapValues(current, ({ buffer }) => ({ buffer }));
    const ends = { start: storage.cell, end: new Cell(space, loadsOf(this.end)) };
    const updates = updatedState(space.equations, false);
    this.updated = Object.keys(updates);
    this.hasUpdates = this.updated.length > 0;
    this.ofUpdates = adjointKernel(
      context,
      this.updated.map((name) => ({
        formula: ends.end.at(updates[name]),
        cotangent: new Load(cotangents[name]),
      })),
      new Map(names.map((name) => [this.end[name], name in updates ? spares[name] : cotangents[name]])),
      this.updated.map((name) => spares[name]),
    );

    const jumps = jumpsOf(space.equations);
    const outputs = [
      ...arrivalOf(storage, ends, arrays.arrivals),
      ...jumps.map((jump) => delayOf(jump, ends, loadsOf(cotangents))),
    ];
    const read = reachOf(outputs.map(({ formula }) => formula));
    const sides = [current, this.end].map((state) => names.filter((name) => read.has(state[name])));
    const targets = new Map(
      [current, this.end].flatMap((state, side) =>
        sides[side].map((name): [Variable, Variable] => [state[name], pending[side][name]]),
      ),
    );
    this.ofCrossings = adjointKernel(context, outputs, targets, [...targets.values()]);
    this.addPending = sides.map((own, side) =>
      engine.compile(
        () => ({
          stores: own.map((name) => [
            cotangents[name],
            new Load(cotangents[name]).plus(new Load(pending[side][name])),
          ]),
        }),
        arrays.active,
      ),
    );
    this.findJumps = storage.compileActive(() => {
      const latest = { start: new Cell(space, loadsOf(storage.previous)), end: storage.cell };
      return { maxima: [sum(jumps.map((jump) => isCrossed(jump, latest)))] };
    });
    this.countJumps = storage.compileActive(() => {
      const count = new Load(arrays.crossings).plus(sum(jumps.map((jump) => isFelt(jump, ends))).min(1));
      return { stores: [[arrays.crossings, count]], maxima: [count] };
    });
  }

  /** Whether the step that has just been taken may have crossed a jump. */
  mayHaveJumped(): boolean {
    return this.hasUpdates || this.findJumps()[0] > 0;
  }

  /** Turns the cotangents after the bookkeeping into those before it. With crossings, `finish` must follow the step's adjoint. */
  pullBack(end: Variables, { hasJumps, hasCrossings }: { hasJumps: boolean; hasCrossings: boolean }): void {
    for (const name in end) this.end[name].buffer = end[name].buffer;
    if (hasJumps && this.countJumps()[0] > mostCrossings)
      throw noGradient(
        this.label,
        'a rate that jumps holds some cells at its threshold, like a thermostat',
        'Write it with min, max or tanh',
      );
    if (hasCrossings) this.ofCrossings();
    if (this.hasUpdates) {
      this.ofUpdates();
      this.context.arrays.swap(this.updated);
    }
    if (hasCrossings) this.addPending[1]();
  }

  finish(): void {
    this.addPending[0]();
  }
}
