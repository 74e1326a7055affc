import { describe } from '../core/errors.js';
import { checkedLater, flag, readOptions } from '../core/options.js';
import { isFront, type ResumableFront } from '../numerics/run/front-result.js';
import type { Run } from '../numerics/run/result.js';
import { isSystemFire, isSystemRun, type SystemFire, type SystemRun } from '../numerics/run/system-result.js';
import { type Files, headerOf, refuse, unpack, type Versioned } from './checkpoint/archive.js';
import { decodeFront, encodeFront, frontFormat } from './checkpoint/front.js';
import { type CheckpointOptions, decodeRun, encodeRun, pdeFormat } from './checkpoint/pde.js';
import { decodeSystemRun, encodeSystemRun, systemFormat, type SystemHeader } from './checkpoint/system.js';
import { type Bytes, toBytes } from './text.js';

export type { CheckpointOptions };

type Resumable = Run | ResumableFront | SystemRun;

/** One kind of checkpoint. */
interface CheckpointFormat {
  /** As the option `kind` names it. */
  readonly kind: string;
  /** What it holds, for a message. */
  readonly holds: string;
  takes(run: Resumable): boolean;
  reads(header: Versioned): boolean;
  encode(run: Resumable): Uint8Array;
  decode(header: Versioned, files: Files, options: CheckpointOptions): Resumable;
}

/** The first that takes a run writes it. The last takes anything, and refuses what is no run. */
const formats: readonly CheckpointFormat[] = [
  {
    kind: 'gas',
    holds: 'a run of the gas',
    takes: isSystemFire,
    reads: (header: SystemHeader) =>
      header.format === systemFormat.format && header.fields?.includes('arrivalTime'),
    encode: encodeSystemRun,
    decode: decodeSystemRun,
  },
  {
    kind: 'system',
    holds: 'a run of simulateSystem',
    takes: isSystemRun,
    reads: ({ format }) => format === systemFormat.format,
    encode: encodeSystemRun,
    decode: decodeSystemRun,
  },
  {
    kind: 'front',
    holds: 'a front',
    takes: isFront,
    reads: ({ format }) => format === frontFormat.format,
    encode: encodeFront,
    decode: decodeFront,
  },
  {
    kind: 'model',
    holds: 'a run of simulate',
    takes: () => true,
    reads: ({ format }) => format === pdeFormat,
    encode: encodeRun,
    decode: decodeRun,
  },
];

const optionTable = {
  model: checkedLater,
  integrator: checkedLater,
  boundary: checkedLater,
  kind: { optional: true, choices: formats.map(({ kind }) => kind) },
  front: flag(false),
  system: flag(false),
} as const;

/**
 * All of a run or a front, from which it resumes bit for bit. It is a ZIP of JSON and .npy files, so `numpy.load` opens
 * it too.
 */
export function encodeCheckpoint(run: Run | ResumableFront | SystemRun): Uint8Array {
  return formats.find((format) => format.takes(run))!.encode(run);
}

/**
 * The front that a checkpoint holds. Pass it to its solver as `resume`. The option `kind` gives the result its type, and
 * refuses a checkpoint of another kind; without it, any kind is read.
 */
export function readCheckpoint(bytes: Bytes, options: { readonly kind: 'front' }): ResumableFront;
/** The run of the gas that a checkpoint holds. Pass it to `simulateSystem` as `resume`, with the same gas. */
export function readCheckpoint(bytes: Bytes, options: { readonly kind: 'gas' }): SystemFire;
/** The run of `simulateSystem` that a checkpoint holds. Pass it as `resume`, with the same system. */
export function readCheckpoint(bytes: Bytes, options: { readonly kind: 'system' }): SystemRun;
/** The run of `simulate` that a checkpoint holds. Any other kind is refused. */
export function readCheckpoint(bytes: Bytes, options: CheckpointOptions & { readonly kind: 'model' }): Run;
/** `front: true` is another name for `kind: 'front'`. */
export function readCheckpoint(bytes: Bytes, options: { readonly front: true }): ResumableFront;
/** `system: true` is another name for `kind: 'system'`. */
export function readCheckpoint(bytes: Bytes, options: { readonly system: true }): SystemRun;
/** The run that a checkpoint holds. Pass it to `simulate` as `resume`, with its `model`. */
export function readCheckpoint(bytes: Bytes, options?: CheckpointOptions): Run;
export function readCheckpoint(
  bytes: Bytes,
  options: CheckpointOptions & {
    readonly kind?: string;
    readonly front?: boolean;
    readonly system?: boolean;
  } = {},
): Resumable {
  const { kind, front, system } = readOptions('readCheckpoint', options, optionTable);
  const files = unpack(toBytes('readCheckpoint', bytes));
  const header = headerOf(files);
  const found = formats.find((format) => format.reads(header));
  if (!found) throw refuse(`this release reads no checkpoint of the format ${describe(header.format)}`);
  const asked = [kind, front && 'front', system && 'system'];
  const other = formats.find((format) => asked.includes(format.kind) && !format.reads(header));
  if (other) throw refuse(`the file holds ${found.holds}, and not ${other.holds}`);
  return found.decode(header, files, options);
}
