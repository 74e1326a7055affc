import type { BurntPatch } from '../../core/burnt-patch.js';
import { finiteRange, summarised } from '../../core/display.js';
import { brief } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import type { ByField } from '../../core/library-names.js';
import type { BackendName } from '../kernel/backends/backend.js';
import type { SolverOptions } from './settings.js';

/** The fields at one time. They are copies: changing them affects nothing else. */
export interface Snapshot {
  /** In s. */
  readonly time: number;
  readonly grid: Grid;
  /** T, in K. */
  readonly temperature: Field;
  /** Y, the share of the full fuel load that is left. */
  readonly biomass: Field;
  /** Every field by name, with those that operators add. */
  readonly fields: ByField<Field>;
  /** The share of the initial mass of fuel that has been consumed. */
  readonly burntFraction: number;
}

/** A snapshot, and what each cell has been through. */
export interface FireState extends Snapshot {
  /**
   * When each cell with fuel first reached the ignition temperature, in s, and `Infinity` where none did.
   * In a model without an ignition switch, when half of its fuel had burnt.
   */
  readonly arrivalTime: Field;
  /** The highest temperature that each cell has had, in K. */
  readonly peakTemperature: Field;
}

/** How a run was computed. */
export interface RunStats {
  /** Which kernels ran: `'native'` if any did, and `'js'` where WebAssembly is unavailable. */
  readonly backend: Exclude<BackendName, 'auto'>;
  readonly steps: number;
  /** Steps that were thrown away and taken again, shorter or by a safer method. */
  readonly rejectedSteps: number;
  /** The most threads that were started. */
  readonly threads: number;
  /** The cells computed, summed over the steps. Without skipping it is cells × steps. */
  readonly cellSteps: number;
  /** Only with a `tolerance`: the width of the cells around the front, in m. Of oblong cells, the longer side. */
  readonly finestSpacing?: number;
}

/** What a run needs, beyond its visible fields, to go on exactly as if it had never stopped. */
export interface ResumeState {
  /** Only with latent heat, when the temperature does not determine it. */
  readonly enthalpy?: Float64Array;
  /** The sum over the cells of density × biomass, at the very start. */
  readonly initialFuel: number;
  /** Only without an ignition switch, when it defines the arrival time. */
  readonly initialBiomass?: Float64Array;
  readonly solver: SolverOptions;
  /** Only if some patches are still to be lit. */
  readonly ignitions?: readonly BurntPatch[];
  /** Only if the run was refined. */
  readonly patches?: SavedPatches;
  /** Copies of the visible arrays that the others here depend on, by which an edit is noticed. They are not stored. */
  readonly reported?: Readonly<Record<string, Float64Array>>;
}

/** The patches of one level: their keys in order, and by name the values of one patch after another, row by row. */
export interface SavedLevel {
  readonly keys: Float64Array;
  readonly values: Readonly<Record<string, Float64Array>>;
}

/** The levels of a refined run, from level 1 on, and the detail of its initial fields, which new patches are given. */
export interface SavedPatches {
  readonly levels: readonly SavedLevel[];
  readonly patterns: Readonly<Record<string, unknown>>;
  /** The levels were chosen for the winds and fuels up to this time, in s. */
  readonly chosenUntil?: number;
  /** Whether the fields have been changed since, so that they may need other levels. */
  readonly isEdited?: boolean;
}

export function describeState({ time, grid, burntFraction, temperature }: Snapshot): string {
  const [low, high] = finiteRange(temperature.data).map((value) => brief(value));
  return `at time ${brief(time, 7)} on ${grid.cells.join(' × ')} cells: ${brief(100 * burntFraction, 3)}% of the fuel burnt, temperature ${low} to ${high}`;
}

export function createSnapshot({
  time,
  grid,
  fields,
  burntFraction,
}: Omit<Snapshot, 'temperature' | 'biomass'>): Snapshot {
  const { temperature, biomass } = fields;
  const snapshot = { time, grid, temperature, biomass, fields: { ...fields }, burntFraction };
  return summarised(snapshot, () => `Snapshot ${describeState(snapshot)}`);
}
