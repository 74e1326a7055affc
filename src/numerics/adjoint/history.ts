/**
 * The states of a run, in reverse order and in a fixed amount of memory. The run leaves checkpoints. Each stretch between
 * two is then taken again, keeping the cells that each step overwrites. A stretch that is too long for that is split by
 * the binomial rule of Griewank (1992), so the work grows only with the logarithm of the steps.
 */
import { WildfireError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { mapValues } from '../../core/records.js';
import type { BlockList } from '../kernel/blocks.js';
import type { Kernel } from '../kernel/engine.js';
import { Load, type Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import type { Storage, Variables } from '../mesh/storage.js';
import type { Journal, JournalEntry } from '../pde/journal.js';
import type { PdeSolver } from '../pde/solver.js';

/**
 * The most states for checkpoints, and again for the stretch at hand. A run holds about six states with its results,
 * so this is a dozen times its memory. Runs of up to its square in steps are taken again only once.
 */
const mostStates = 36;
/** Checkpoints start this many times closer than they could be, since a short stretch stays in the cache. */
const thinnings = 4;

/** An entry whose start is the current state. */
export interface Undone {
  readonly entry: JournalEntry;
  readonly index: number;
  /** The cells that it changed. */
  readonly blocks: BlockList;
  /** What `inspect` said of it. */
  readonly isMarked: boolean;
}

/** What a backward sweep does with the history. */
export interface Visitor {
  /** Called after a step has been taken again, while its start is still the previous state. */
  inspect(): boolean;
  /** Called for each entry, from the last to the first, while its end is the current state. */
  atEnd(index: number): void;
  atStart(undone: Undone): void;
}

/** How many entries can be visited with so many states, if none is taken more often than `repeats`. */
function capacity(states: number, repeats: number): number {
  let count = 1;
  for (let round = 1; round <= repeats; round++) count = (count * (states + round - 1)) / round;
  return count;
}

/** How many of some entries lie before the next checkpoint. */
function splitOf(count: number, states: number): number {
  // The last part then needs no checkpoint.
  if (states === 1 || count <= 2 * states) return count - states;
  let repeats = 2;
  while (capacity(states, repeats) < count) repeats++;
  return Math.min(capacity(states, repeats - 1), count - capacity(states - 1, repeats - 1));
}

export class History implements Journal {
  /** A gradient takes five runs or a little more. */
  readonly share = 0.2;
  readonly entries: JournalEntry[] = [];
  /** One for each multiple of the spacing. */
  private checkpoints: Variables[] = [];
  private unused: Variables[] = [];
  private working: readonly Variables[] = [];
  private spacing = 1;
  private storage!: Storage;
  /** The state that the kernels copy to or from. */
  private chosen: Variables = {};
  private kernels!: Readonly<Record<'saveAll' | 'save' | 'loadAll' | 'load', Kernel>>;

  /** Call last before the memory is allocated. It takes less where the workspace is nearly full. */
  reserve(workspace: Workspace, current: Variables): void {
    const room = Math.floor((0.95 * workspace.arraysLeft) / Object.keys(current).length / 2);
    if (room < 2)
      throw new WildfireError(
        'too-large',
        `A gradient on ${workspace.grid.cells.join(' × ')} cells needs more than the limit of 4 GiB. Use a smaller domain or larger cells.`,
      );
    const states = (): Variables[] =>
      Array.from({ length: Math.min(mostStates, room) }, () =>
        mapValues(current, () => ({ buffer: workspace.reserve() })),
      );
    this.unused = states();
    this.working = states();
    this.spacing = Math.ceil(this.working.length / thinnings);
    this.chosen = mapValues(current, () => ({ buffer: { address: NaN } }));
  }

  begin(storage: Storage): void {
    const copy = (from: Variables, to: Variables) => (): { stores: [Variable, Load][] } => ({
      stores: Object.keys(from).map((name) => [to[name], new Load(from[name])]),
    });
    const saving = copy(storage.current, this.chosen);
    const loading = copy(this.chosen, storage.current);
    this.storage = storage;
    this.kernels = {
      saveAll: storage.compile(saving),
      save: storage.compileActive(saving),
      loadAll: storage.compile(loading),
      load: storage.compileActive(loading),
    };
    this.keepCheckpoint();
  }

  add(entry: JournalEntry): void {
    this.entries.push(entry);
    if (this.entries.length % this.spacing !== 0) return;
    if (this.unused.length === 0) {
      this.unused.push(...this.checkpoints.filter((_, index) => index % 2 === 1));
      this.checkpoints = this.checkpoints.filter((_, index) => index % 2 === 0);
      this.spacing *= 2;
    }
    if (this.entries.length % this.spacing === 0) this.keepCheckpoint();
  }

  private keepCheckpoint(): void {
    const state = this.unused.pop() as Variables;
    this.checkpoints.push(state);
    this.copy('saveAll', state);
  }

  private copy(kernel: keyof History['kernels'], state: Variables): void {
    for (const name in state) this.chosen[name].buffer = state[name].buffer;
    this.kernels[kernel]();
  }

  /** Visits every entry. The checkpoints stay, so it can be done again. */
  *backwards(solver: PdeSolver, visitor: Visitor): Steps<void> {
    const { checkpoints, spacing, entries } = this;
    for (let index = checkpoints.length - 1; index >= 0; index--) {
      const end = Math.min(entries.length, (index + 1) * spacing);
      yield* this.reverse({ solver, visitor }, checkpoints[index], [index * spacing, end], this.working);
    }
  }

  /** Visits the entries of a range, given the state before its first. */
  private *reverse(
    walk: { readonly solver: PdeSolver; readonly visitor: Visitor },
    checkpoint: Variables,
    [first, last]: readonly number[],
    free: readonly Variables[],
  ): Steps<void> {
    const { solver, visitor } = walk;
    for (let end = last; end > first;) {
      const middle = first + (end - first > free.length ? splitOf(end - first, free.length) : 0);
      this.copy('loadAll', checkpoint);
      if (first > 0) solver.returnTo(this.entries[first - 1]);
      for (let index = first; index < middle; index++) yield solver.repeat(this.entries[index]);
      if (end - middle <= free.length) yield* this.visit(solver, visitor, [middle, end], free);
      else {
        this.copy('saveAll', free[0]);
        yield* this.reverse(walk, free[0], [middle, end], free.slice(1));
      }
      end = middle;
    }
  }

  /** The same from the current state, for a range that has a free state for each entry. */
  private *visit(
    solver: PdeSolver,
    visitor: Visitor,
    [first, end]: readonly number[],
    free: readonly Variables[],
  ): Steps<void> {
    const { active } = this.storage.engine;
    const taken: Undone[] = [];
    for (let index = first; index < end; index++) {
      const entry = this.entries[index];
      if (!entry.step) active.coverGrid();
      const blocks = active.toList(taken.at(-1)?.blocks);
      this.copy('save', free[index - first]);
      solver.repeat(entry);
      taken.push({ entry, index, blocks, isMarked: entry.step !== undefined && visitor.inspect() });
      yield;
    }
    for (const undone of taken.reverse()) {
      visitor.atEnd(undone.index);
      active.assign(undone.blocks);
      this.copy('load', free[undone.index - first]);
      visitor.atStart(undone);
      yield;
    }
  }
}
