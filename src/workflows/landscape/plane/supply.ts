import { checkFunction } from '../../../core/checks.js';
import { WildfireError } from '../../../core/errors.js';
import { checkSignal } from '../../../core/steps.js';
import type { Knot, Knots } from './knots.js';
import type { KnotFront } from './plane-front.js';

/** How the filling of a law's tables is cancelled and watched, as the options of `modelLaw` describe it. */
export interface TableSupervision {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly fronts: number }) => void;
}

/** Knots that have yet to be solved, by their table. */
export type Wanted = Map<Knots, Map<string, Knot>>;

/** Ends a trial at the first fronts that it lacks. One serves for all, since a stack takes long to record. */
const lacking = new Error('A front has not been solved yet.');

/** Gives a law's tables their fronts. */
export class FrontSupply {
  private count = 0;
  private wanted?: Wanted;

  constructor(
    readonly label: string,
    private readonly supervision: TableSupervision,
  ) {
    checkSignal(label, supervision.signal);
    if (supervision.onProgress !== undefined) checkFunction(`${label}: onProgress`, supervision.onProgress);
    this.checkCancelled();
  }

  checkCancelled(): void {
    const { signal } = this.supervision;
    if (signal?.aborted)
      throw new WildfireError('aborted', `${this.label} was cancelled.`, { cause: signal.reason });
  }

  readonly onSolved = (): void => {
    this.supervision.onProgress?.({ fronts: ++this.count });
    this.checkCancelled();
  };

  frontsAt(table: Knots, knots: readonly Knot[]): KnotFront[] {
    const { wanted } = this;
    const missing = wanted ? knots.filter((knot) => !table.known(knot)) : [];
    if (!wanted || missing.length === 0)
      return knots.map((knot) => table.known(knot) ?? table.solve(knot, this.onSolved).found);
    const ofTable = wanted.get(table) ?? new Map<string, Knot>();
    for (const knot of missing) ofTable.set(knot.join(), knot);
    wanted.set(table, ofTable);
    throw lacking;
  }

  /** Does some work if it needs no new front. Else it gives nothing, and notes the fronts that it lacked first. */
  trial<Result>(wanted: Wanted, work: () => Result): Result | undefined {
    this.wanted = wanted;
    try {
      return work();
    } catch (error) {
      if (error === lacking) return undefined;
      throw error;
    } finally {
      this.wanted = undefined;
    }
  }
}
