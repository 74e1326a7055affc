import { checkChoice, checkOptions } from '../core/checks.js';
import { isSystemRun, type SystemRun } from '../numerics/run/system-run.js';
import { isFront, type ResumableFront } from '../numerics/run/front-result.js';
import { checkRun, type Run } from '../numerics/run/result.js';
import { headerOf, refuse, unpack } from './checkpoint/archive.js';
import { decodeFront, encodeFront, frontFormat, type FrontHeader } from './checkpoint/front.js';
import { type CheckpointOptions, decodeRun, encodeRun, type PdeHeader } from './checkpoint/pde.js';
import { decodeSystemRun, encodeSystemRun, systemFormat, type SystemHeader } from './checkpoint/system.js';
import { type Bytes, toBytes } from './text.js';

export type { CheckpointOptions };

/**
 * All of a run or a front, from which it resumes bit for bit. It is a ZIP of JSON and .npy files, so `numpy.load` opens
 * it too.
 */
export function encodeCheckpoint(run: Run | ResumableFront | SystemRun): Uint8Array {
  if (isSystemRun(run)) return encodeSystemRun(run);
  if (isFront(run)) return encodeFront(run);
  checkRun('encodeCheckpoint: its argument', run);
  return encodeRun(run);
}

/**
 * The front that a checkpoint holds. Pass it to its solver as `resume`. The option `front` gives the result its type,
 * and refuses the checkpoint of a PDE; without it, either kind is read.
 */
export function readCheckpoint(bytes: Bytes, options: { readonly front: true }): ResumableFront;
/** The run of `simulateSystem` that a checkpoint holds. Pass it as `resume`, with the same system. */
export function readCheckpoint(bytes: Bytes, options: { readonly system: true }): SystemRun;
/** The run that a checkpoint holds. Pass it to `simulate` as `resume`, with its `model`. */
export function readCheckpoint(bytes: Bytes, options?: CheckpointOptions): Run;
export function readCheckpoint(
  bytes: Bytes,
  options: CheckpointOptions & { readonly front?: true; readonly system?: true } = {},
): Run | ResumableFront | SystemRun {
  checkOptions('readCheckpoint', options, ['model', 'integrator', 'boundary', 'front', 'system']);
  const wantsFront = checkChoice('readCheckpoint: front', options.front ?? false, [true, false]);
  const files = unpack(toBytes('readCheckpoint', bytes));
  const header = headerOf(files);
  if (header.format === systemFormat.format && !wantsFront)
    return decodeSystemRun(header as SystemHeader, files);
  if (options.system) throw refuse('the file does not hold a run of simulateSystem');
  if (header.format === frontFormat.format) return decodeFront(header as FrontHeader, files);
  if (wantsFront) throw refuse('the file holds a run of simulate, and not a front');
  return decodeRun(header as PdeHeader, files, options);
}
