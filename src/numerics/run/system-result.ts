import type { BurntPatch } from '../../core/burnt-patch.js';
import { defined, isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, type Warning } from '../../core/errors.js';
import { type Field, isNdArray } from '../../core/field.js';
import type { ByName, Listed } from '../../core/names.js';
import { mapValues } from '../../core/records.js';
import { burntAreaOf, type FireResult, type RunResult } from '../../core/result.js';
import type { SystemState } from '../hyperbolic/solver.js';
import type { BackendName } from '../kernel/backends/backend.js';
import type { FireState } from '../pde/state.js';
import type { SensorRecord } from './sensors.js';

/** The result of {@link simulateSystem}. */
export interface SystemRun extends SystemState, RunResult {
  /** 0 for a point. */
  readonly dimensions: number;
  /** The option, if it was given. */
  readonly timeStep?: number;
  readonly snapshots: readonly SystemState[];
  /** What each of the option `sensors` has recorded, in order. */
  readonly sensors: readonly SensorRecord[];
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly stats: { readonly steps: number; readonly backend: Exclude<BackendName, 'auto'> };
  /** What ended the run; `null` if it had not ended. */
  readonly endedBy: 'until' | 'stopWhen' | null;
  /** Only if some patches are still to be lit. */
  readonly ignitions?: readonly BurntPatch[];
}

/**
 * The run of a system that burns, such as the gas. It is a fire like any other: `temperature`, `biomass`, `arrivalTime`
 * and `peakTemperature` are its fields of those names, and `burntFraction` is weighted by its field `initialFuel`.
 */
export interface SystemFire<Fields extends string = string> extends SystemRun, FireState, FireResult {
  readonly fields: Readonly<ByName<Field, Record<Listed<Fields>, Field>>>;
}

/** What a run gains from the fields that make it a fire. */
export function fireOf({ grid, fields }: SystemState): Partial<SystemFire> {
  const { temperature, biomass, arrivalTime, peakTemperature, initialFuel } = fields;
  if (!arrivalTime) return {};
  const burntFraction = biomass && initialFuel && burntShare(biomass.data, initialFuel.data);
  const burntArea = burntAreaOf({ grid, arrivalTime });
  return defined({ temperature, biomass, arrivalTime, peakTemperature, burntFraction, burntArea });
}

function burntShare(biomass: Float64Array, initialFuel: Float64Array): number {
  const total = initialFuel.reduce((sum, fuel) => sum + fuel, 0);
  return total > 0 ? initialFuel.reduce((sum, fuel, cell) => sum + fuel * (1 - biomass[cell]), 0) / total : 0;
}

export function isSystemRun(run: unknown): run is SystemRun {
  return (
    isRecord(run) &&
    typeof run.dimensions === 'number' &&
    isRecord(run.fields) &&
    Array.isArray(run.snapshots)
  );
}

export function isSystemFire(run: unknown): run is SystemFire {
  return isSystemRun(run) && 'arrivalTime' in run.fields;
}

/** For the fields of each run, a number for each that changes with any of its cells. */
const checksums = new WeakMap<object, Record<string, number>>();

function checksumOf({ data }: Field): number {
  const words = new Int32Array(new Float64Array(data).buffer);
  // The multiplier of the FNV hash.
  return words.reduce((sum, word) => Math.imul(sum ^ word ^ (word >>> 16), 16_777_619), 1);
}

/** The names of the fields that have been edited or replaced since a run was made. */
export function changedFields(run: SystemRun): string[] {
  const made = checksums.get(run.fields) ?? {};
  const aliases = run as Partial<Record<string, Field>> & SystemRun;
  return Object.keys(made).filter((name) =>
    [run.fields[name], aliases[name]].some((field) => isNdArray(field) && checksumOf(field) !== made[name]),
  );
}

export function createSystemRun(run: SystemRun): SystemRun {
  checksums.set(run.fields, mapValues(run.fields, checksumOf));
  return summarised({ ...run, ...fireOf(run) }, ({ time, grid, stats, snapshots, warnings }) =>
    [
      `Run at time ${brief(time, 7)} on ${grid.cells.join(' × ')} cells: ${stats.steps} steps (${stats.backend}), ${snapshots.length} snapshots`,
      ...warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n'),
  );
}
