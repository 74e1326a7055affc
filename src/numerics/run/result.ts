import { isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { invalid } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Model } from '../../core/model.js';
import type { FireResult } from '../../core/result.js';
import type { WarningList } from '../../core/warning-list.js';
import type { Accuracy } from '../accuracy/measure.js';
import {
  describeState,
  type FireState,
  type ResumeState,
  type RunStats,
  type Snapshot,
} from '../pde/state.js';
import type { SensorRecord } from './sensors.js';

/** The result of a simulation. Pass it as `resume` to go on from there. */
export interface Run<Parameter extends string = string> extends FireState, FireResult {
  readonly model: Model<Parameter>;
  /** One for each time of `saveAt` that was reached, in order. */
  readonly snapshots: readonly Snapshot[];
  /** What each of the option `sensors` has recorded, in order. */
  readonly sensors: readonly SensorRecord[];
  /** Reasons not to trust the result. */
  readonly warnings: WarningList;
  /** The measured error in the front's speed; `null` if nothing burnt, or the option `accuracy` was false. */
  readonly accuracy: Accuracy | null;
  readonly stats: RunStats;
  /** What ended the run; `null` if it had not ended. */
  readonly endedBy: 'until' | 'stopWhen' | null;
  /** @internal */
  readonly resumeState: ResumeState;
}

/** A run whose accuracy and warnings may be getters, which are then left unread. */
export function createRun(parts: Omit<Run, 'accuracy'> & Partial<Run>): Run {
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(parts);
  properties.resumeState.enumerable = false;
  // One field under two names, so that replacing either replaces both.
  for (const name of ['temperature', 'biomass'] as const) {
    properties[name] = {
      enumerable: true,
      configurable: true,
      get(this: Run) {
        return this.fields[name];
      },
      set(this: Run, field: Field) {
        Reflect.set(this.fields, name, field);
      },
    };
  }
  return summarised(
    Object.defineProperties({ accuracy: null }, properties) as Run,
    ({ stats, snapshots, accuracy, warnings }) => {
      const error = accuracy?.speedError ?? NaN;
      return [
        `Run ${describeState(parts)}`,
        `  ${stats.steps} steps (${stats.backend}), ${snapshots.length} snapshots` +
          (Number.isFinite(error)
            ? `, error in front speed ${error < 0 ? '−' : '+'}${Math.abs(100 * error).toFixed(1)}%`
            : ''),
        ...warnings.map(({ message }) => `  Warning: ${message}`),
      ].join('\n');
    },
  );
}

export function checkRun(label: string, run: unknown): asserts run is Run {
  if (isRecord(run) && isRecord(run.resumeState) && 'model' in run) return;
  const remedy =
    'A snapshot or a copy is none. To start from one, pass its grid, its fields as initial, and startTime.';
  throw invalid(label, 'the result of simulate', run, isRecord(run) && 'burntFraction' in run ? remedy : '');
}
