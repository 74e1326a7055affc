/** Moves values between a patch and the tile that it covers. Both ways keep heat and fuel. */
import type { Range } from '../../core/checks.js';
import { halfOffset } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { Pool } from './pool.js';

/** Calls `visit` for each coarse cell under some patches, with its offset and that of its first fine cell. */
function eachFamily(
  { mesh, workspace }: Pool,
  patches: readonly Patch[],
  visit: (coarse: number, fine: number, column: number, row: number) => void,
): void {
  const stride = workspace.steps[1];
  for (const patch of patches) {
    const parent = mesh.parentOf(patch);
    const [west, south] = [patch.first[0] / 2, patch.first[1] / 2];
    const coarse = workspace.offset(parent, west - parent.first[0], south - parent.first[1]);
    const fine = workspace.offset(patch);
    const [columns, rows] = [patch.cells[0] / 2, patch.cells[1] / mesh.ratio[1]];
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++)
        visit(coarse + row * stride + column, fine + 2 * (row * stride + column), west + column, south + row);
    }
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
  const { mesh, workspace } = pool;
  const { heap, steps } = workspace;
  const up = upwards(pool);
  const addresses = names.map((name) => addressesOf(pool, level, name));
  // It follows every step, so it spares the call for each cell that eachFamily would make.
  for (const patch of patches) {
    const parent = mesh.parentOf(patch);
    const tile = workspace.offset(
      parent,
      patch.first[0] / 2 - parent.first[0],
      patch.first[1] / 2 - parent.first[1],
    );
    const own = workspace.offset(patch);
    const [columns, rows] = [patch.cells[0] >> 1, patch.cells[1] / mesh.ratio[1]];
    for (const [fine, coarse, weights] of addresses) {
      for (let row = 0; row < rows; row++) {
        for (let cell = row * steps[1], end = cell + columns; cell < end; cell++) {
          const at = own + 2 * cell;
          heap[coarse + tile + cell] = familyMean(
            heap,
            fine + at,
            up,
            weights === undefined ? weights : weights + at,
          );
        }
      }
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
