import { checkFunction, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';
import { simulationOptionNames, type SimulationOptions } from './options.js';
import { type Run, RunError } from './result.js';
import { SteppedRun } from './simulation.js';

/** How far a run has come. */
export interface Progress {
  /** In s. */
  readonly time: number;
  /** From 0 to 1. */
  readonly fraction: number;
  readonly steps: number;
}

/** What only a run in the background takes. */
export interface Supervision {
  /** When to end, in s. */
  readonly until: number;
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /** Cancels the run: the promise rejects with a {@link RunError} of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** Options of {@link simulate}. */
export type SimulateOptions = SimulationOptions & Supervision;

/** How long a run may hold up the event loop, in ms. */
export const slice = 50;

export function checkSignal(label: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalid(`${label}: signal`, 'an AbortSignal', signal, 'Pass controller.signal.');
  }
}

/** Lets timers, input and painting happen. Browsers delay a timeout by 4 ms, and do not have setImmediate. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) =>
    typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve),
  );
}

/**
 * Solves a model on a grid.
 *
 * @example
 * ```ts
 * const run = await simulate(reisch2024(), {
 *   grid: createGrid({ size: [500], cells: [2000] }),
 *   initial: { temperature: box({ from: [225], to: [275], inside: 470, outside: 300 }) },
 *   until: 800,
 * });
 * ```
 */
export async function simulate(model: Model, options: SimulateOptions): Promise<Run> {
  checkModel('simulate', model);
  checkOptions('simulate', options, [...simulationOptionNames, 'onProgress', 'signal']);
  const { onProgress, signal, ...rest } = options;
  const until = checkNumber('simulate: until (in s)', options.until, { minimum: 0 });
  if (onProgress !== undefined) checkFunction('simulate: onProgress', onProgress);
  checkSignal('simulate', signal);
  const simulation = new SteppedRun('simulate', model, rest);
  const start = simulation.time;

  for (;;) {
    const { time, steps, done } = simulation;
    onProgress?.({ time, steps, fraction: done ? 1 : (time - start) / (until - start) });
    if (done) return simulation.result();
    const deadline = performance.now() + slice;
    while (!simulation.done && !signal?.aborted && performance.now() < deadline) simulation.step();
    if (simulation.done) continue;
    if (signal?.aborted) {
      const message = `The run was cancelled at time ${brief(simulation.time, 7)} s. Its state is in error.run.`;
      throw new RunError('aborted', message, simulation.result(), signal.reason);
    }
    await yieldToEventLoop();
  }
}
