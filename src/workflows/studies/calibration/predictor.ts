import { checkNumber } from '../../../core/checks.js';
import { WildfireError } from '../../../core/errors.js';
import { timeSlice, yieldToEventLoop } from '../../../core/steps.js';
import { Dispatcher, type DispatchOptions } from '../../../execution/dispatch.js';
import { failureOf, type JobFailure } from '../../../execution/job.js';
import type { PredictionOutcome } from './observations.js';
import { createWaveJobs, type WaveTask } from './wave-job.js';

/** For fewer observations than this, starting threads and compiling the solver in each takes longer than it saves. */
export const fewestForThreads = 40;

/** Finds many speeds, again and again, on one set of workers, and stays ready to be cancelled. */
export class Predictor {
  private readonly jobs = createWaveJobs();
  private lastYield = -Infinity;

  private constructor(
    private readonly label: string,
    private readonly dispatcher: Dispatcher,
    private readonly signal?: AbortSignal,
  ) {}

  /** Gives one to `work`, and releases its workers afterwards. */
  static async use<Result>(
    label: string,
    observations: number,
    { executor, signal }: DispatchOptions,
    work: (predictor: Predictor) => Promise<Result>,
  ): Promise<Result> {
    const dispatcher = await Dispatcher.open(label, observations < fewestForThreads ? 1 : observations, {
      executor,
      signal,
    });
    return work(new Predictor(label, dispatcher, signal)).finally(() => dispatcher.close());
  }

  checkCancelled(): void {
    if (this.signal?.aborted)
      throw new WildfireError('aborted', `${this.label} was cancelled.`, { cause: this.signal.reason });
  }

  /** Calls the user's code for each item, on this thread. Only an error of the library's counts as that item's failure. */
  async each<Item, Value>(
    items: readonly Item[],
    compute: (item: Item) => Value | Promise<Value>,
  ): Promise<(Value | JobFailure)[]> {
    const results: (Value | JobFailure)[] = [];
    for (const item of items) {
      if (performance.now() - this.lastYield > timeSlice) {
        await yieldToEventLoop();
        this.lastYield = performance.now();
      }
      this.checkCancelled();
      try {
        results.push(await compute(item));
      } catch (error) {
        if (!(error instanceof WildfireError)) throw error;
        results.push(failureOf(error));
      }
    }
    return results;
  }

  /** Solves the tasks among some items, on the executor. The other items are outcomes already. */
  async solve(items: readonly (WaveTask | PredictionOutcome)[]): Promise<PredictionOutcome[]> {
    const outcomes = [...items] as PredictionOutcome[];
    const open = items.flatMap((item, index) => ('model' in item ? [{ task: item, index }] : []));
    await this.dispatcher.run({
      kind: this.jobs,
      count: open.length,
      taskAt: (job) => open[job].task,
      receive: (job, outcome) => {
        outcomes[open[job].index] = outcome;
      },
    });
    this.checkCancelled();
    return outcomes;
  }
}

export function givenSpeed(label: string, speed: unknown): PredictionOutcome {
  return { speed: checkNumber(`${label} (in m/s)`, speed) };
}
