import type { Boundary, Sides } from '../../core/boundary.js';
import type { BurntPatch } from '../../core/burnt-patch.js';
import { describe, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { burntAreaOf } from '../../core/result.js';
import { modelFromJSON } from '../../models/from-json.js';
import { checkSolverOptions, type SolverOptions } from '../../numerics/pde/settings.js';
import { createSnapshot, type Snapshot } from '../../numerics/pde/state.js';
import { editedState, withReported } from '../../numerics/run/edits.js';
import { checkRun, createRun, type Run } from '../../numerics/run/result.js';
import type { Integrator } from '../../numerics/time/integrator.js';
import { integratorNamed, isRebuildable } from '../../numerics/time/named.js';
import { encodeNpy } from '../npy.js';
import { checkVersionUpTo, fieldIn, type Files, pack, savedUnlessCode, type Versioned } from './archive.js';
import { decodePatches, encodePatches } from './patches.js';
import { decodeSensors, encodeSensors, type SavedSensor } from './sensors.js';

/** What a checkpoint cannot hold, because it is code. */
export interface CheckpointOptions {
  /** The run's model, if it has a JavaScript function or an event. */
  readonly model?: Model;
  /** The run's integrator, if it is not one of the library's. */
  readonly integrator?: Integrator;
  /** The boundary of the run's grid, if it has a JavaScript function. */
  readonly boundary?: Boundary | Partial<Sides>;
}

interface SavedState {
  readonly time: number;
  readonly burntFraction: number;
  readonly fields: readonly string[];
}

/** The file run.json. Every array is a file of its own beside it. */
export interface PdeHeader extends Versioned, SavedState, Pick<Run, 'warnings' | 'stats' | 'endedBy'> {
  /** Its boundary is `null` if that holds code, and so is the model. */
  readonly grid: Omit<Grid, 'boundary'> & { readonly boundary: unknown };
  readonly model: unknown;
  readonly solver: Omit<SolverOptions, 'integrator'>;
  readonly integrator?: { readonly name: string; readonly own: boolean };
  readonly initialFuel: number;
  /** The patches that are still to be lit. */
  readonly ignitions?: readonly BurntPatch[];
  /** Of a run that was refined. */
  readonly patches?: unknown;
  /** JSON of its own, in which numbers are text, since they may be `NaN` or infinite. Absent if it was not measured. */
  readonly accuracy?: string;
  readonly snapshots: readonly SavedState[];
  readonly sensors?: readonly SavedSensor[];
}

export const pdeFormat = 'wildfire-pde/checkpoint';
const newestVersion = 4;

/** The lowest that holds the run, so that earlier releases read all that they can, and refuse what they would lose. */
function versionFor({ solver, ignitions }: Run['resumeState'], sensors?: readonly SavedSensor[]): number {
  if (sensors) return 4;
  if (ignitions) return 3;
  return solver.tolerance === undefined ? 1 : 2;
}

const extras = ['enthalpy', 'initialBiomass'] as const;

const numbersAsText = (_: string, value: unknown): unknown =>
  typeof value === 'number' ? String(value) : value;
const textAsNumbers = (_: string, value: unknown): unknown =>
  typeof value === 'string' ? Number(value) : value;

export function encodeRun(run: Run): Uint8Array {
  checkRun('encodeCheckpoint: its argument', run);
  const { grid, warnings, stats, endedBy } = run;
  const resumeState = editedState(run);
  const { integrator, ...solver } = resumeState.solver;
  const files: Files = {
    'arrivalTime.npy': encodeNpy(run.arrivalTime),
    'peakTemperature.npy': encodeNpy(run.peakTemperature),
  };
  const save = ({ time, burntFraction, fields }: Snapshot, folder: string): SavedState => {
    for (const [name, field] of Object.entries(fields)) files[`${folder}/${name}.npy`] = encodeNpy(field);
    return { time, burntFraction, fields: Object.keys(fields) };
  };
  for (const name of extras)
    if (resumeState[name]) files[`${name}.npy`] = encodeNpy(toField(resumeState[name], grid.cells));
  const sensors = encodeSensors(run.sensors, files);
  const header: PdeHeader = {
    format: pdeFormat,
    version: versionFor(resumeState, sensors),
    warnings,
    stats,
    endedBy,
    solver,
    ...save(run, 'fields'),
    grid: { ...grid, boundary: savedUnlessCode(grid.boundary) },
    model: savedUnlessCode(run.model),
    integrator: integrator && { name: integrator.name, own: !isRebuildable(integrator) },
    initialFuel: resumeState.initialFuel,
    ignitions: resumeState.ignitions,
    patches: resumeState.patches && encodePatches(resumeState.patches, files),
    accuracy: run.accuracy ? JSON.stringify(run.accuracy, numbersAsText) : undefined,
    snapshots: run.snapshots.map((snapshot, index) => save(snapshot, `snapshots/${index}`)),
    sensors,
  };
  return pack(header, files);
}

function missing(what: string, option: string): WildfireError {
  return new WildfireError(
    'invalid-value',
    `readCheckpoint: ${what}, which a file cannot hold. Pass it as { ${option} }.`,
  );
}

function gridFor({ grid }: PdeHeader, options: CheckpointOptions): Grid {
  const boundary = options.boundary ?? grid.boundary;
  if (boundary === null) throw missing("the grid's boundary has a JavaScript function", 'boundary');
  return checkGrid('readCheckpoint: its grid', { ...grid, boundary });
}

function codeFor(header: PdeHeader, options: CheckpointOptions): { model: Model; integrator?: Integrator } {
  const { model = header.model ? modelFromJSON(header.model) : undefined, integrator } = options;
  if (!model) throw missing("the run's model has a JavaScript function", 'model');
  checkModel('readCheckpoint: model', model);
  if (integrator || !header.integrator) return { model, integrator };
  if (header.integrator.own)
    throw missing(`the run used your own integrator ${describe(header.integrator.name)}`, 'integrator');
  return { model, integrator: integratorNamed(header.integrator.name) };
}

export function decodeRun(header: PdeHeader, files: Files, options: CheckpointOptions): Run {
  checkVersionUpTo(header, { format: pdeFormat, version: newestVersion });
  const { model, integrator } = codeFor(header, options);
  const grid = gridFor(header, options);
  const field = (name: string): Field => fieldIn(files, name, grid);
  const load = ({ time, burntFraction, fields }: SavedState, folder: string): Snapshot =>
    createSnapshot({
      time,
      grid,
      burntFraction,
      fields: Object.fromEntries(fields.map((name) => [name, field(`${folder}/${name}`)])),
    });
  const { warnings, stats, endedBy, initialFuel } = header;
  const arrivalTime = field('arrivalTime');
  const run = {
    model,
    warnings,
    stats,
    endedBy,
    ...load(header, 'fields'),
    accuracy: JSON.parse(header.accuracy ?? 'null', textAsNumbers) as Run['accuracy'],
    arrivalTime,
    burntArea: burntAreaOf({ grid, arrivalTime }),
    peakTemperature: field('peakTemperature'),
    snapshots: header.snapshots.map((snapshot, index) => load(snapshot, `snapshots/${index}`)),
    sensors: decodeSensors(header.sensors, files),
    resumeState: {
      ...Object.fromEntries(
        extras.flatMap((name) => (files[`${name}.npy`] ? [[name, field(name).data]] : [])),
      ),
      initialFuel,
      ...(header.ignitions && { ignitions: header.ignitions }),
      ...(header.patches !== undefined && { patches: decodePatches(header.patches, files, grid) }),
      solver: checkSolverOptions('readCheckpoint', { ...header.solver, integrator }),
    },
  };
  return createRun({ ...run, resumeState: withReported(run.resumeState, run) });
}
