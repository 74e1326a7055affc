import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { checkOptions } from '../core/checks.js';
import { describe, WildfireError } from '../core/errors.js';
import { type Field, toField } from '../core/field.js';
import { cellCount, checkGrid, type Grid, maximumCells } from '../core/grid.js';
import { checkModel, type Model } from '../core/model.js';
import type { ModelJSON } from '../core/model-json.js';
import { modelFromJSON } from '../models/from-json.js';
import { checkSolverOptions, type SolverOptions } from '../numerics/pde/settings.js';
import { createSnapshot, type Snapshot } from '../numerics/pde/state.js';
import { checkRun, createRun, type Run } from '../numerics/run/result.js';
import type { Integrator } from '../numerics/time/integrator.js';
import { integratorNamed, isRebuildable } from '../numerics/time/named.js';
import { decodeOwnNpy, encodeNpy } from './npy.js';
import { badFile, type Bytes, toBytes } from './text.js';

/** What a checkpoint cannot hold, because it is code. */
export interface CheckpointOptions {
  /** The run's model, if it has a JavaScript function or an event. */
  readonly model?: Model;
  /** The run's integrator, if it is not one of the library's. */
  readonly integrator?: Integrator;
}

interface SavedState {
  readonly time: number;
  readonly burntFraction: number;
  readonly fields: readonly string[];
}

/** The file run.json. Every array is a file of its own beside it. */
interface Header extends SavedState, Pick<Run, 'grid' | 'warnings' | 'stats' | 'endedBy'> {
  readonly format: string;
  readonly version: number;
  readonly model: ModelJSON | null;
  readonly solver: Omit<SolverOptions, 'integrator'>;
  readonly integrator?: { readonly name: string; readonly own: boolean };
  readonly initialFuel: number;
  readonly snapshots: readonly SavedState[];
}

const [format, version] = ['wildfire-pde/checkpoint', 1];
const extras = ['enthalpy', 'initialBiomass'] as const;
const refuse = (problem: string, cause?: unknown): WildfireError => badFile('readCheckpoint', problem, cause);

/** FNV-1a. The ZIP library does not check the format's own checksums. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], 0x01000193);
  return hash >>> 0;
}

function savedModel(model: Model): ModelJSON | null {
  try {
    return model.toJSON();
  } catch (error) {
    if (error instanceof WildfireError && error.code === 'not-serialisable') return null;
    throw error;
  }
}

/** All of a run, from which it resumes bit for bit. It is a ZIP of JSON and .npy files, so `numpy.load` opens it too. */
export function encodeCheckpoint(run: Run): Uint8Array {
  checkRun('encodeCheckpoint: its argument', run);
  const { grid, warnings, stats, endedBy, resumeState } = run;
  const { integrator, ...solver } = resumeState.solver;
  const files: Record<string, Uint8Array> = {
    'arrivalTime.npy': encodeNpy(run.arrivalTime),
    'peakTemperature.npy': encodeNpy(run.peakTemperature),
  };
  const save = ({ time, burntFraction, fields }: Snapshot, folder: string): SavedState => {
    for (const [name, field] of Object.entries(fields)) files[`${folder}/${name}.npy`] = encodeNpy(field);
    return { time, burntFraction, fields: Object.keys(fields) };
  };
  for (const name of extras)
    if (resumeState[name]) files[`${name}.npy`] = encodeNpy(toField(resumeState[name], grid.cells));
  const header: Header = {
    ...{ format, version, grid, warnings, stats, endedBy, solver, ...save(run, 'fields') },
    model: savedModel(run.model),
    integrator: integrator && { name: integrator.name, own: !isRebuildable(integrator) },
    initialFuel: resumeState.initialFuel,
    snapshots: run.snapshots.map((snapshot, index) => save(snapshot, `snapshots/${index}`)),
  };
  files['run.json'] = strToU8(JSON.stringify(header));
  const entries = Object.entries(files);
  if (entries.length > 65_000 || entries.reduce((total, [, { length }]) => total + length, 0) > 2 ** 31) {
    throw new WildfireError(
      'too-large',
      'encodeCheckpoint: the limit is 2 GiB and 65 000 fields. Keep fewer snapshots.',
    );
  }
  files['checksums.json'] = strToU8(
    JSON.stringify(Object.fromEntries(entries.map(([name, bytes]) => [name, checksum(bytes)]))),
  );
  return zipSync(files, { level: 1, mtime: '2000-01-01' });
}

/** The files of an archive, once all of them have been found whole. */
function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  try {
    let total = 0;
    const files = unzipSync(bytes, {
      filter: ({ originalSize }) => originalSize <= 16 * maximumCells && (total += originalSize) < 2 ** 32,
    });
    const sums = Object.entries(JSON.parse(strFromU8(files['checksums.json'])) as Record<string, number>);
    if (files['run.json'] && sums.every(([name, sum]) => checksum(files[name]) === sum)) return files;
  } catch (cause) {
    throw refuse('the file is not a checkpoint, or is truncated', cause);
  }
  throw refuse('the file is damaged: its contents do not match their checksums');
}

function codeFor(header: Header, options: CheckpointOptions): { model: Model; integrator?: Integrator } {
  const { model = header.model && modelFromJSON(header.model), integrator } = options;
  const missing = (what: string, option: string): WildfireError =>
    new WildfireError(
      'invalid-value',
      `readCheckpoint: ${what}, which a file cannot hold. Pass it as { ${option} }.`,
    );
  if (!model) throw missing("the run's model has a JavaScript function", 'model');
  checkModel('readCheckpoint: model', model);
  if (integrator || !header.integrator) return { model, integrator };
  if (header.integrator.own)
    throw missing(`the run used your own integrator ${describe(header.integrator.name)}`, 'integrator');
  return { model, integrator: integratorNamed(header.integrator.name) };
}

/** The run that a checkpoint holds. Pass it to `simulate` as `resume`, with its `model`. */
export function readCheckpoint(bytes: Bytes, options: CheckpointOptions = {}): Run {
  checkOptions('readCheckpoint', options, ['model', 'integrator']);
  const files = unpack(toBytes('readCheckpoint', bytes));
  const header = JSON.parse(strFromU8(files['run.json'])) as Header;
  if (header.format !== format || header.version !== version) {
    throw refuse(
      `this release reads version ${version} of ${format}, not version ${describe(header.version)}. Update wildfire-pde`,
    );
  }
  const { model, integrator } = codeFor(header, options);
  const grid: Grid = checkGrid('readCheckpoint: its grid', header.grid);
  const field = (name: string): Field => {
    if (files[`${name}.npy`]?.length !== 128 + 8 * cellCount(grid))
      throw refuse(`it has no ${name} for its grid`);
    return toField(decodeOwnNpy(files[`${name}.npy`]), grid.cells);
  };
  const load = ({ time, burntFraction, fields }: SavedState, folder: string): Snapshot =>
    createSnapshot({
      time,
      grid,
      burntFraction,
      fields: Object.fromEntries(fields.map((name) => [name, field(`${folder}/${name}`)])),
    });
  const { warnings, stats, endedBy, initialFuel } = header;
  return createRun({
    ...{ model, warnings, stats, endedBy, ...load(header, 'fields') },
    arrivalTime: field('arrivalTime'),
    peakTemperature: field('peakTemperature'),
    snapshots: header.snapshots.map((snapshot, index) => load(snapshot, `snapshots/${index}`)),
    resumeState: {
      ...Object.fromEntries(
        extras.flatMap((name) => (files[`${name}.npy`] ? [[name, field(name).data]] : [])),
      ),
      initialFuel,
      solver: checkSolverOptions('readCheckpoint', { ...header.solver, integrator }),
    },
  });
}
