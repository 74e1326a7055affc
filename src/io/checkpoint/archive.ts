/** A checkpoint is a ZIP of run.json, a .npy file for each array, and their checksums. */
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { decodeOwnNpy } from '../npy.js';
import { badFile } from '../text.js';

export type Files = Record<string, Uint8Array>;

/** What every run.json starts with. */
export interface Versioned {
  readonly format: string;
  readonly version: number;
}

export const refuse = (problem: string, cause?: unknown): WildfireError =>
  badFile('readCheckpoint', problem, cause);

/** FNV-1a. The ZIP library does not check the format's own checksums. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], 0x01000193);
  return hash >>> 0;
}

/** As JSON, or `null` if it holds code. */
export function savedUnlessCode(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value));
  } catch (error) {
    if (error instanceof WildfireError && error.code === 'not-serialisable') return null;
    throw error;
  }
}

export function pack(header: Versioned, files: Files): Uint8Array {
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
export function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  try {
    let total = 0;
    const files = unzipSync(bytes, {
      filter: ({ originalSize }) => {
        total += originalSize;
        return total < 2 ** 32;
      },
    });
    const sums = Object.entries(JSON.parse(strFromU8(files['checksums.json'])) as Record<string, number>);
    if (files['run.json'] && sums.every(([name, sum]) => checksum(files[name]) === sum)) return files;
  } catch (cause) {
    throw refuse('the file is not a checkpoint, or is truncated', cause);
  }
  throw refuse('the file is damaged: its contents do not match their checksums');
}

export function headerOf(files: Files): Versioned {
  return JSON.parse(strFromU8(files['run.json'])) as Versioned;
}

export function checkVersion(header: Versioned, { format, version }: Versioned): void {
  if (header.format === format && header.version === version) return;
  throw refuse(
    `this release reads version ${version} of ${format}, not version ${describe(header.version)}. Update wildfire-pde`,
  );
}

/** For a format of which every version up to this one is read. */
export function checkVersionUpTo(header: Versioned, newest: Versioned): void {
  const isEarlier =
    Number.isInteger(header.version) && header.version >= 1 && header.version < newest.version;
  checkVersion(header, isEarlier ? { ...newest, version: header.version } : newest);
}

export function fieldIn(files: Files, name: string, grid: Grid): Field {
  if (files[`${name}.npy`]?.length !== 128 + 8 * cellCount(grid))
    throw refuse(`it has no ${name} for its grid`);
  return toField(decodeOwnNpy(files[`${name}.npy`]), grid.cells);
}
