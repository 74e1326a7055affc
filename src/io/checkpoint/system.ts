import { checkGrid } from '../../core/grid.js';
import { createSystemRun, type SystemRun } from '../../numerics/run/system-result.js';
import type { SystemState } from '../../numerics/hyperbolic/solver.js';
import { encodeNpy } from '../npy.js';
import { checkVersionUpTo, fieldIn, type Files, pack, type Versioned } from './archive.js';
import { decodeSensors, encodeSensors, type SavedSensor } from './sensors.js';

/**
 * Only a run with sensors is of version 3, and else one with patches still to be lit of version 2. Earlier releases then
 * refuse just what they would lose.
 */
export const systemFormat: Versioned = { format: 'wildfire-pde/system-checkpoint', version: 3 };

/** A state, whose fields are files of their own. */
interface SavedSystemState {
  readonly time: number;
  readonly fields: readonly string[];
}

export interface SystemHeader
  extends Versioned, SavedSystemState, Omit<SystemRun, 'fields' | 'snapshots' | 'sensors'> {
  readonly snapshots: readonly SavedSystemState[];
  readonly sensors?: readonly SavedSensor[];
}

export function encodeSystemRun(run: SystemRun): Uint8Array {
  const files: Files = {};
  const save = ({ time, fields }: SystemState, folder: string): SavedSystemState => {
    for (const [name, field] of Object.entries(fields)) files[`${folder}${name}.npy`] = encodeNpy(field);
    return { time, fields: Object.keys(fields) };
  };
  const { grid, dimensions, timeStep, warnings, stats, endedBy, ignitions } = run;
  const snapshots = run.snapshots.map((state, index) => save(state, `snapshots/${index}/`));
  const sensors = encodeSensors(run.sensors, files);
  const header: SystemHeader = {
    format: systemFormat.format,
    version: sensors ? 3 : ignitions ? 2 : 1,
    ...save(run, ''),
    grid,
    dimensions,
    timeStep,
    snapshots,
    warnings,
    stats,
    endedBy,
    ignitions,
    sensors,
  };
  return pack(header, files);
}

export function decodeSystemRun(header: SystemHeader, files: Files): SystemRun {
  checkVersionUpTo(header, systemFormat);
  const { dimensions, timeStep, warnings, stats, endedBy, ignitions } = header;
  const grid = checkGrid("readCheckpoint: the file's grid", header.grid);
  const read = ({ time, fields }: SavedSystemState, folder: string): SystemState => ({
    time,
    grid,
    fields: Object.fromEntries(fields.map((name) => [name, fieldIn(files, folder + name, grid)])),
  });
  const snapshots = header.snapshots.map((state, index) => read(state, `snapshots/${index}/`));
  return createSystemRun({
    ...read(header, ''),
    dimensions,
    timeStep,
    snapshots,
    sensors: decodeSensors(header.sensors, files),
    warnings,
    stats,
    endedBy,
    ...(ignitions && { ignitions }),
  });
}
