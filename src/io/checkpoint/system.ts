import { checkGrid } from '../../core/grid.js';
import { createSystemRun, type SystemRun } from '../../numerics/run/system-run.js';
import type { SystemState } from '../../numerics/hyperbolic/solver.js';
import { encodeNpy } from '../npy.js';
import { checkVersion, fieldIn, type Files, pack, type Versioned } from './archive.js';

export const systemFormat: Versioned = { format: 'wildfire-pde/system-checkpoint', version: 1 };

/** A state, whose fields are files of their own. */
interface SavedSystemState {
  readonly time: number;
  readonly fields: readonly string[];
}

export interface SystemHeader extends Versioned, SavedSystemState, Omit<SystemRun, 'fields' | 'snapshots'> {
  readonly snapshots: readonly SavedSystemState[];
}

export function encodeSystemRun(run: SystemRun): Uint8Array {
  const files: Files = {};
  const save = ({ time, fields }: SystemState, folder: string): SavedSystemState => {
    for (const [name, field] of Object.entries(fields)) files[`${folder}${name}.npy`] = encodeNpy(field);
    return { time, fields: Object.keys(fields) };
  };
  const snapshots = run.snapshots.map((state, index) => save(state, `snapshots/${index}/`));
  const header: SystemHeader = { ...systemFormat, ...run, ...save(run, ''), snapshots };
  return pack(header, files);
}

export function decodeSystemRun(header: SystemHeader, files: Files): SystemRun {
  checkVersion(header, systemFormat);
  const { dimensions, timeStep, warnings, stats, endedBy } = header;
  const grid = checkGrid("readCheckpoint: the file's grid", header.grid);
  const read = ({ time, fields }: SavedSystemState, folder: string): SystemState => ({
    time,
    grid,
    fields: Object.fromEntries(fields.map((name) => [name, fieldIn(files, folder + name, grid)])),
  });
  const snapshots = header.snapshots.map((state, index) => read(state, `snapshots/${index}/`));
  return createSystemRun({ ...read(header, ''), dimensions, timeStep, snapshots, warnings, stats, endedBy });
}
