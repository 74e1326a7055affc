import { isRecord } from '../../../core/checks.js';
import { summarised } from '../../../core/display.js';
import { brief, type Warning } from '../../../core/errors.js';
import { type Field, toField } from '../../../core/field.js';
import type { Grid } from '../../../core/grid.js';
import type { ByField } from '../../../core/library-names.js';
import { mapValues } from '../../../core/records.js';
import type { RunResult } from '../../../core/result.js';
import type { Accuracy } from '../../../numerics/accuracy/measure.js';
import type { Run } from '../../../numerics/run/result.js';

/** How the filter corrects its members. */
export interface FilterSettings {
  /** For the random numbers. 1 by default. */
  readonly seed: number;
  /**
   * The distance at which a reading's effect has faded to nothing, in m, or `Infinity`. By default it is 2.5 times the
   * usual distance between neighbouring sensors.
   */
  readonly localisationRadius: number;
  /** The factor, from 1 to 3, on each member's departure from the mean before an analysis. 1 by default. */
  readonly inflation: number;
  /** The share, from 0 to 1, of the spread that an analysis took from a cell which is then given back. 0.5 by default. */
  readonly relaxation: number;
}

/** What an ensemble says of the fields at one time. */
export interface EnsembleEstimate {
  /** In s. */
  readonly time: number;
  readonly grid: Grid;
  /** By the name of each field, its mean over the members. */
  readonly mean: ByField<Field>;
  /** The same for their standard deviation. */
  readonly spread: ByField<Field>;
}

/** The ensemble just after it was corrected by the readings of one time. */
export interface FilterAnalysis extends EnsembleEstimate {
  /** How many readings there were. */
  readonly readings: number;
  /**
   * The root mean square of the forecast's errors at the sensors, each over the error that the spread and the reading's
   * uncertainty lead one to expect. It is about 1 if the spread can be trusted.
   */
  readonly innovationRatio: number;
}

/** The result of {@link assimilate}. Pass it as `resume` to go on with later readings. */
export interface Assimilation extends EnsembleEstimate, RunResult {
  /** One for each time of the readings that was reached, in order. */
  readonly analyses: readonly FilterAnalysis[];
  /** The members at `time`. Each is a run of `simulate`, which can be plotted, saved or resumed. */
  readonly members: readonly Run[];
  /** With the defaults that were chosen. */
  readonly settings: FilterSettings;
  /** The measured error in the front's speed on this grid; `null` if nothing burnt, or the option `accuracy` was false. */
  readonly accuracy: Accuracy | null;
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  /** @internal */
  readonly resumeState: FilterResumeState;
}

/** @internal */
export interface FilterResumeState {
  /** Of each member. */
  readonly parameters: readonly (Readonly<Record<string, unknown>> | undefined)[];
  /** The most fuel that any member had in each cell at the start. */
  readonly fuel: Float64Array;
  /** For each analysis, whether the members were too alike to heed the readings that they missed. */
  readonly wasCollapsed: readonly boolean[];
  /** Those of the start, and of the grid's error. */
  readonly warnings: readonly Warning[];
}

export function estimateOf(members: readonly Run[]): EnsembleEstimate {
  const [{ time, grid, fields }] = members;
  const moments = mapValues(fields as Record<string, Field>, ({ data }, name) => {
    const mean = new Float64Array(data.length);
    const squares = new Float64Array(data.length);
    // Welford's method, which gives members that agree no spread at all.
    members.forEach((member, index) => {
      const values = member.fields[name].data;
      for (let cell = 0; cell < values.length; cell++) {
        const departure = values[cell] - mean[cell];
        mean[cell] += departure / (index + 1);
        squares[cell] += departure * (values[cell] - mean[cell]);
      }
    });
    return { mean, spread: squares.map((sum) => Math.sqrt(sum / (members.length - 1))) };
  });
  return {
    time,
    grid,
    mean: mapValues(moments, ({ mean }) => toField(mean, grid.cells)),
    spread: mapValues(moments, ({ spread }) => toField(spread, grid.cells)),
  };
}

export function createAssimilation(parts: Omit<Assimilation, keyof EnsembleEstimate>): Assimilation {
  const result = { ...estimateOf(parts.members), ...parts };
  Object.defineProperty(result, 'resumeState', { enumerable: false });
  return summarised(result, ({ time, grid, members, analyses, warnings }) => {
    const last = analyses.at(-1);
    return [
      `Ensemble of ${members.length} members at time ${brief(time, 7)} on ${grid.cells.join(' × ')} cells`,
      `  ${analyses.length} analyses${last ? `, last innovation ratio ${brief(last.innovationRatio, 2)}` : ''}`,
      ...warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n');
  });
}

export function isAssimilation(value: unknown): value is Assimilation {
  return isRecord(value) && isRecord(value.resumeState) && Array.isArray(value.analyses);
}
