import { WildfireError } from '../../../../core/errors.js';
import { type Callback, lengthOf, type Program } from '../../program.js';
import { type Addon, type AddonEntry, Addons } from './addons.js';
import { writeAddon } from './c-source.js';
import { attempt } from './node.js';

/** A kernel that runs as WebAssembly until it is given an addon. */
export interface AwaitingKernel {
  readonly program: Program;
  readonly callbacks: readonly Callback[];
  /** Whether it is likely to run again. Many run once or twice, to set up a run or to read its fields. */
  readonly recurs: boolean;
  /** Over how many cells it has run. */
  readonly swept: number;
  adopt(addon: Addon): void;
}

export interface ShareDone {
  /** The share of the run that is done, or 0 if its end is unknown. */
  done: number;
}

/** How the kernels of one run come to be native. */
export interface Changeover {
  add(kernel: AwaitingKernel): void;
  /** Call before each sweep. */
  count(cells: number, progress: ShareDone, threads: number): void;
}

function unavailable(reason: string | undefined): WildfireError {
  return new WildfireError(
    'not-applicable',
    `backend: 'native' cannot run here: ${reason}. Leave backend out: WebAssembly gives the same results.`,
  );
}

/** For `'native'`: each kernel is compiled before its first sweep. */
export class ImmediateChangeover implements Changeover {
  private readonly addons: Addons;

  constructor(hasWasm: boolean) {
    if (!hasWasm) throw unavailable('it shares its memory with WebAssembly, which is missing or has no room');
    try {
      this.addons = Addons.open();
    } catch (error) {
      throw unavailable((error as Error).message);
    }
  }

  add(kernel: AwaitingKernel): void {
    const source = writeAddon(kernel.program, kernel.callbacks);
    if (!source) return;
    const entry = this.addons.entryFor(source);
    this.addons.require(entry);
    if (!entry.addon) throw unavailable(this.addons.failure);
    kernel.adopt(entry.addon);
  }

  count(): void {}
}

// Work is counted in cells swept, not in seconds: a slower machine or a longer kernel slows the compiler too.

/** Compiling a kernel takes as long as WebAssembly takes to sweep this many cells: 150 ms against 6 ns a cell. */
const compilingCost = 2.5e7;
/** Looking in the cache in vain takes about 12 ms. That is 3% of a run of this many cells, so shorter ones do not look. */
const shortRun = 5e7;
/** The share of a run after which its steps say how long the rest will be. */
const foretelling = 0.01;
/** About every 10 ms. */
const reviewInterval = 2e6;

function effortOf({ swept, program }: AwaitingKernel): number {
  return swept * lengthOf(program);
}

/** For `'auto'`: kernels are taken from the cache, or compiled in the background, once that is likely to pay. */
export class BackgroundChangeover implements Changeover {
  private waiting: { kernel: AwaitingKernel; entry?: AddonEntry; counted: number }[] = [];
  private addons?: Addons;
  private swept = 0;
  private nextReview = reviewInterval;

  add(kernel: AwaitingKernel): void {
    this.waiting.push({ kernel, counted: 0 });
  }

  count(cells: number, progress: ShareDone, threads: number): void {
    this.swept += cells;
    if (this.swept < this.nextReview) return;
    // The first steps are often much shorter than the rest, so they foretell too long a run. That is enough to look in
    // the cache, but not to compile.
    const done = Math.max(progress.done, foretelling);
    if (this.swept < shortRun * (progress.done > 0 ? done : 1) && !this.addons) return;
    this.nextReview = this.swept + reviewInterval;
    const ahead = progress.done > foretelling ? 1 / done - 1 : 0;
    this.addons ??= attempt(() => Addons.open());
    if (this.addons) this.review(this.addons, ahead, threads);
    else this.nextReview = Infinity;
  }

  /** `ahead` is the work that is left, as a multiple of that done. */
  private review(addons: Addons, ahead: number, threads: number): void {
    addons.poll();
    // How long the busiest kernel that is not yet native runs, in all and from now on, in times of a compilation.
    let work = 0;
    let workAhead = 0;
    let isMissing = false;
    this.waiting.sort((a, b) => effortOf(b.kernel) - effortOf(a.kernel));
    this.waiting = this.waiting.filter((item) => {
      const { kernel } = item;
      if (!kernel.recurs) return true;
      if (!item.entry) {
        // If the busiest is not in the cache, the others are not worth writing out before they are worth compiling.
        if (isMissing && work < 1) return true;
        const source = writeAddon(kernel.program, kernel.callbacks);
        if (!source) return false;
        item.entry = addons.entryFor(source);
      }
      const { entry } = item;
      if (entry.addon) {
        kernel.adopt(entry.addon);
        return false;
      }
      isMissing = true;
      entry.swept += kernel.swept - item.counted;
      item.counted = kernel.swept;
      work = Math.max(work, (entry.swept + ahead * kernel.swept) / (threads * compilingCost));
      workAhead = Math.max(workAhead, (ahead * kernel.swept) / (threads * compilingCost));
      return true;
    });
    if (work < 1) return;
    // With no core to spare, the compiler may cost the run its whole time. That is 5% of twenty times as much. Or, as
    // wider vectors save 70% of what is left afterwards, it is won back within 1 + 1/0.7 times as much.
    const certain = work >= 20 || (workAhead >= 2.5 && process.arch === 'x64');
    const busiestFirst = this.waiting.flatMap(({ entry }) => entry ?? []);
    addons.request(busiestFirst, certain ? 'normal' : 'idle');
  }
}
