import type { BurntPatch } from '../../core/burnt-patch.js';
import { isRecord } from '../../core/checks.js';
import { invalid, type Warning } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import type { FireResult } from '../../core/result.js';
import type { SpreadLaw } from '../fronts/law.js';
import { RunErrorBase } from './error.js';
import type { SensorRecord } from './sensors.js';

/** A front at one time. Its fields are copies. */
export interface FrontState {
  /** In s. */
  readonly time: number;
  readonly grid: Grid;
  /** When the front reached the centre of each cell, in s, and `Infinity` where it has not. */
  readonly arrivalTime: Field;
  /**
   * The area on the map of the cells that it has reached, in m². In patchy fuel `levelSetFront` counts the burnt part of
   * the cells that are still burning, so that the area does not depend on their size.
   */
  readonly burntArea: number;
  /** The same as a share of the cells that can burn. They are counted when it is first read. */
  readonly burntFraction: number;
}

/** What a front needs, beyond its arrival times, to go on as if it had never stopped. */
export interface FrontResumeState {
  /** The function that made it, such as `'levelSetFront'`. */
  readonly solver: string;
  /** That function's own options. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Those that are still to come. */
  readonly ignitions: readonly BurntPatch[];
  /** Those of the method, which would not come up again. */
  readonly warnings: readonly Warning[];
  /** The angle of the front's normal as it passed each cell, or NaN. */
  readonly normals: Float32Array;
  /** What the method saved. */
  readonly numbers: Float64Array;
  readonly countBurnable: () => number;
}

/** A front that has ended, was cancelled, or comes from a checkpoint. Pass it as `resume` to go on from there. */
export interface ResumableFront<Extra = object> extends FrontState, FireResult {
  /** The law that moved it. A checkpoint holds one of the library's laws, unless that has a JavaScript function. */
  readonly law?: SpreadLaw;
  /** One for each time of `saveAt` that was reached, in order. */
  readonly snapshots: readonly (FrontState & Extra)[];
  /** What each of the option `sensors` has recorded, in order. */
  readonly sensors: readonly SensorRecord[];
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly stats: { readonly steps: number };
  /** What ended the run; `null` if it was cancelled. */
  readonly endedBy: 'until' | 'stopWhen' | null;
  /** @internal */
  readonly resumeState: FrontResumeState;
}

/** The result of a front solver. */
export interface FrontRun<Extra = object> extends ResumableFront<Extra> {
  readonly law: SpreadLaw;
  readonly endedBy: 'until' | 'stopWhen';
}

/** Adds `burntFraction`. It is not enumerable, or to log or copy a state would ask the law about every cell. */
export function withBurntFraction<State extends Omit<FrontState, 'burntFraction'>>(
  state: State,
  countBurnable: () => number,
): State & FrontState {
  const cells = state.burntArea / (state.grid.spacing[0] * state.grid.spacing[1]);
  const get = (): number => cells && Math.min(1, cells / countBurnable());
  return Object.defineProperty(state, 'burntFraction', { get }) as State & FrontState;
}

/** What holds code is not enumerable, so that a front can still be posted to a worker. */
export function createFront(parts: Omit<ResumableFront, 'burntFraction'>): ResumableFront {
  const hidden = { enumerable: false };
  const front = Object.defineProperties({ ...parts }, { law: hidden, resumeState: hidden });
  return withBurntFraction(front, parts.resumeState.countBurnable);
}

export function isFront(run: unknown): run is ResumableFront {
  return isRecord(run) && isRecord(run.resumeState) && 'numbers' in run.resumeState;
}

export function checkFront(label: string, run: unknown): asserts run is ResumableFront {
  if (!isFront(run)) throw invalid(label, 'the result of a front solver, such as levelSetFront', run);
}

/** The `RunError` of a front that was cancelled. Nothing is lost: `run` is its state then, which can be resumed. */
export class FrontRunError extends RunErrorBase<ResumableFront> {}
