import { lawFromJSON } from '../../workflows/landscape/law-from-json.js';
import { isNdArray, toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { ParametricLaw } from '../../models/spread/parametric-law.js';
import {
  createFront,
  type FrontResumeState,
  type FrontState,
  type ResumableFront,
  withBurntFraction,
} from '../../numerics/run/front-result.js';
import { decodeOwnNpy, encodeNpy } from '../npy.js';
import {
  checkVersionUpTo,
  fieldIn,
  type Files,
  pack,
  refuse,
  savedUnlessCode,
  type Versioned,
} from './archive.js';
import { decodeSensors, encodeSensors, type SavedSensor } from './sensors.js';

/**
 * Only a front with sensors is of version 2. The layout of state.npy is part of the format: whatever changes what a method
 * writes to its tape needs a new version.
 */
export const frontFormat: Versioned = { format: 'wildfire-pde/front-checkpoint', version: 2 };

/** A state, whose fields are files of their own. */
interface SavedFrontState {
  readonly values: Readonly<Record<string, unknown>>;
  readonly fields: readonly string[];
}

export interface FrontHeader
  extends Versioned, SavedFrontState, Pick<ResumableFront, 'warnings' | 'stats' | 'endedBy'> {
  readonly grid: Grid;
  /** `null` if it holds code. */
  readonly law: unknown;
  readonly burnableCells: number;
  readonly snapshots: readonly SavedFrontState[];
  readonly sensors?: readonly SavedSensor[];
  readonly resumeState: Pick<FrontResumeState, 'solver' | 'settings' | 'ignitions' | 'warnings'>;
}

export function encodeFront(front: ResumableFront): Uint8Array {
  const { snapshots, sensors: records, warnings, stats, endedBy, ...last } = front;
  const { normals, numbers, countBurnable, ...resumeState } = front.resumeState;
  const { grid, law } = front;
  const files: Files = {
    'normals.npy': encodeNpy(toField(Float64Array.from(normals), grid.cells)),
    'state.npy': encodeNpy(toField(numbers, [numbers.length])),
  };
  const save = (state: FrontState, folder: string): SavedFrontState => {
    const entries = Object.entries(state).filter(([name]) => name !== 'grid');
    for (const [name, value] of entries)
      if (isNdArray(value)) files[`${folder}${name}.npy`] = encodeNpy(value);
    return {
      values: Object.fromEntries(entries.filter(([, value]) => !isNdArray(value))),
      fields: entries.flatMap(([name, value]) => (isNdArray(value) ? [name] : [])),
    };
  };
  const sensors = encodeSensors(records, files);
  const header: FrontHeader = {
    format: frontFormat.format,
    version: sensors ? 2 : 1,
    warnings,
    stats,
    endedBy,
    resumeState,
    ...save(last, ''),
    // A front takes no notice of a boundary's temperature.
    grid: (savedUnlessCode(grid) ?? { ...grid, boundary: 'open' }) as Grid,
    law: law instanceof ParametricLaw ? savedUnlessCode(law) : null,
    burnableCells: countBurnable(),
    snapshots: snapshots.map((snapshot, index) => save(snapshot, `snapshots/${index}/`)),
    sensors,
  };
  return pack(header, files);
}

export function decodeFront(header: FrontHeader, files: Files): ResumableFront {
  checkVersionUpTo(header, frontFormat);
  const { warnings, stats, endedBy, burnableCells } = header;
  const grid = checkGrid('readCheckpoint: its grid', header.grid);
  const countBurnable = (): number => burnableCells;
  const load = ({ values, fields }: SavedFrontState, folder: string): FrontState =>
    ({
      ...values,
      ...Object.fromEntries(fields.map((name) => [name, fieldIn(files, folder + name, grid)])),
      grid,
    }) as FrontState;
  if (!files['state.npy']) throw refuse("it has no state of the front's method");
  return createFront({
    ...load(header, ''),
    warnings,
    stats,
    endedBy,
    law: header.law ? lawFromJSON(header.law) : undefined,
    snapshots: header.snapshots.map((snapshot, index) =>
      withBurntFraction(load(snapshot, `snapshots/${index}/`), countBurnable),
    ),
    sensors: decodeSensors(header.sensors, files),
    resumeState: {
      ...header.resumeState,
      normals: Float32Array.from(fieldIn(files, 'normals', grid).data),
      numbers: decodeOwnNpy(files['state.npy']),
      countBurnable,
    },
  });
}
