/** Moves values between a patch and the tile that it covers. Both ways keep heat and fuel. */
import type { Range } from '../../core/checks.js';
import { halfOffset } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { Pool } from './pool.js';

const knownRows = new WeakMap<readonly Patch[], Int32Array>();

/**
 * Five integers for each row of coarse cells under some patches: its offset, that of its first fine cell, its length,
 * and its first cell's column and row on its level.
 */
function rowsUnder({ mesh, workspace }: Pool, patches: readonly Patch[]): Int32Array {
  let rows = knownRows.get(patches);
  if (rows) return rows;
  const heightOf = ({ cells }: Patch): number => cells[1] / mesh.ratio[1];
  rows = new Int32Array(5 * patches.reduce((total, patch) => total + heightOf(patch), 0));
  let at = 0;
  for (const patch of patches) {
    const parent = mesh.parentOf(patch);
    const [west, south] = [patch.first[0] / 2, patch.first[1] / 2];
    for (let row = 0; row < heightOf(patch); row++) {
      rows[at++] = workspace.offset(parent, west - parent.first[0], south - parent.first[1] + row);
      rows[at++] = workspace.offset(patch, 0, 2 * row);
      rows[at++] = patch.cells[0] / 2;
      rows[at++] = west;
      rows[at++] = south + row;
    }
  }
  knownRows.set(patches, rows);
  return rows;
}

/** Calls `visit` for each coarse cell under some patches, with its offset and that of its first fine cell. */
function eachFamily(
  pool: Pool,
  patches: readonly Patch[],
  visit: (coarse: number, fine: number, column: number, row: number) => void,
): void {
  const rows = rowsUnder(pool, patches);
  for (let at = 0; at < rows.length; at += 5) {
    for (let cell = 0; cell < rows[at + 2]; cell++)
      visit(rows[at] + cell, rows[at + 1] + 2 * cell, rows[at + 3] + cell, rows[at + 4]);
  }
}

/** From a family's lower two cells to its upper two. In 1D they are the same two, which changes no mean. */
const upwards = ({ workspace }: Pool): number => workspace.layout.stride;

/** Written as a departure from the first, so that equal values have exactly that mean. */
function familyMean(heap: Float64Array, at: number, up: number, weights?: number): number {
  const first = heap[at];
  const second = heap[at + 1] - first;
  const third = heap[at + up] - first;
  const fourth = heap[at + up + 1] - first;
  if (weights === undefined) return first + (second + third + fourth) / 4;
  const total = heap[weights] + heap[weights + 1] + heap[weights + up] + heap[weights + up + 1];
  const sum = heap[weights + 1] * second + heap[weights + up] * third + heap[weights + up + 1] * fourth;
  return total > 0 ? first + sum / total : first;
}

/** It follows every step, so it is a loop of its own. */
function plainMeans(heap: Float64Array, rows: Int32Array, fine: number, coarse: number, up: number): void {
  for (let row = 0; row < rows.length; row += 5) {
    let at = (fine + rows[row + 1]) | 0;
    for (let to = (coarse + rows[row]) | 0, end = (to + rows[row + 2]) | 0; to < end; to++, at = (at + 2) | 0)
      heap[to] = 0.25 * (heap[at] + heap[at + 1] + (heap[at + up] + heap[at + up + 1]));
  }
}

/** Where a variable lies on a level and on the one before, and where its weights do. */
function addressesOf(pool: Pool, level: number, name: string): [number, number, number | undefined] {
  const variable = pool.stored[name];
  const weights = pool.weights[name === '@initialBiomass' ? 'biomass' : name];
  return [pool.address(level, variable), pool.address(level - 1, variable), weights?.buffer.address];
}

/** Gives the covered cells the means of the cells that cover them. */
export function restrict(
  pool: Pool,
  level: number,
  patches: readonly Patch[],
  names: readonly string[],
): void {
  const { heap } = pool.workspace;
  const up = upwards(pool);
  const rows = rowsUnder(pool, patches);
  for (const name of names) {
    const [fine, coarse, weights] = addressesOf(pool, level, name);
    if (weights === undefined) plainMeans(heap, rows, fine | 0, coarse | 0, up | 0);
    else {
      eachFamily(pool, patches, (parent, first) => {
        heap[coarse + parent] = familyMean(heap, fine + first, up, weights + first);
      });
    }
  }
}

/**
 * The same for the records. A cell's peak is that of its hottest part. The arrival time of a cell of the grid is that
 * at its centre, so each level in between hands on the time of the cell that lies nearest to that centre.
 */
export function restrictRecords(pool: Pool, level: number, patches: readonly Patch[]): void {
  const { heap } = pool.workspace;
  const up = upwards(pool);
  const [[arrival], [peak]] = ['@arrival', '@peak'].map((name) => addressesOf(pool, level, name));
  const half = 2 ** (level - 2);
  eachFamily(pool, patches, (coarse, fine, column, row) => {
    const [at, hot] = [arrival + fine, peak + fine];
    heap[peak + coarse] = Math.max(heap[hot], heap[hot + 1], heap[hot + up], heap[hot + up + 1]);
    if (level > 1) heap[arrival + coarse] = heap[at + (column & half ? 0 : 1) + (row & half ? 0 : up)];
    else {
      // The median of the four.
      const low = Math.max(Math.min(heap[at], heap[at + 1]), Math.min(heap[at + up], heap[at + up + 1]));
      const high = Math.min(Math.max(heap[at], heap[at + 1]), Math.max(heap[at + up], heap[at + up + 1]));
      heap[arrival + coarse] = (low + high) / 2;
    }
  });
}

/** Gives new patches the values of the cells that they cover: with limited slopes, which need ghost cells, or without. */
export function prolong(
  pool: Pool,
  level: number,
  patches: readonly Patch[],
  name: string,
  sloped: boolean,
): void {
  const { heap } = pool.workspace;
  const up = upwards(pool);
  const [fine, coarse] = addressesOf(pool, level, name);
  eachFamily(pool, patches, (parent, first) => {
    const at = fine + first;
    const value = heap[coarse + parent];
    const east = sloped ? halfOffset(heap, coarse + parent, 1) : 0;
    const north = sloped ? halfOffset(heap, coarse + parent, up) : 0;
    heap[at] = value - east - north;
    heap[at + 1] = value + east - north;
    heap[at + up] = value - east + north;
    heap[at + up + 1] = value + east + north;
  });
}

/**
 * Gives each family of new cells the mean of the cell that it covers. Their distances from the bound towards which they
 * must move shrink in proportion, so ground that had no fuel gets none, and no cell passes a bound.
 */
export function conserve(
  pool: Pool,
  level: number,
  patches: readonly Patch[],
  name: string,
  range: Range,
): void {
  const { heap } = pool.workspace;
  const up = upwards(pool);
  const family = up ? [0, 1, up, up + 1] : [0, 1];
  const [fine, coarse, weights] = addressesOf(pool, level, name);
  eachFamily(pool, patches, (parent, first) => {
    const at = fine + first;
    const wanted = heap[coarse + parent];
    const mean = familyMean(heap, at, up, weights === undefined ? weights : weights + first);
    // Rounding must not put fuel into a firebreak.
    if (Math.abs(wanted - mean) <= 8 * Number.EPSILON * Math.abs(mean)) return;
    const bound = wanted < mean ? range.minimum : range.maximum;
    for (const cell of family) {
      const share = bound === undefined || bound === mean ? 1 : (heap[at + cell] - bound) / (mean - bound);
      heap[at + cell] =
        share === 1
          ? heap[at + cell] - mean + wanted
          : (bound as number) + share * (wanted - (bound as number));
    }
  });
}
