import { checkAxes, checkInteger, checkOptions } from '../../core/checks.js';
import { brief, describe, invalid, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, createGrid, maximumCells } from '../../core/grid.js';
import { createSnapshot, type FireState } from '../pde/state.js';
import { Mesh, type Patch } from '../refinement/mesh.js';
import { windowOf } from '../refinement/pattern.js';
import { checkRun, type Run } from './result.js';

/** Options of {@link finestState}. */
export interface FinestOptions {
  /** The south-west and north-east corners of the part to read, in m. It grows to whole cells. All by default. */
  readonly from?: readonly number[];
  readonly to?: readonly number[];
  /** How many times the cells of the run's grid are halved. As often as the run did by default. */
  readonly level?: number;
}

/** A run's last state on the cells of one of its levels. */
export interface FinestState extends FireState {
  /** The level that each cell's values come from. Where it is a coarser one, they repeat those of its cells. */
  readonly level: Field;
}

/** The mesh of a run, and its patches on each level from 1 on. */
export function patchesOf({ grid, resumeState }: Run): { mesh: Mesh; levels: Patch[][] } {
  const saved = resumeState.patches?.levels ?? [];
  const mesh = new Mesh(grid, saved.length);
  return {
    mesh,
    levels: saved.map(({ keys }, index) => Array.from(keys, (key) => mesh.patch(index + 1, key))),
  };
}

/** The first cell of a level within two corners, and how many there are. */
function cellsBetween(mesh: Mesh, level: number, { from, to }: FinestOptions): number[][] {
  const { origin, size } = mesh.grid;
  const corners = { from: from ?? origin, to: to ?? origin.map((low, axis) => low + size[axis]) };
  const [low, high] = Object.entries(corners).map(([name, corner]) => {
    if (checkAxes(`finestState: ${name}`, corner).length !== size.length)
      throw invalid(`finestState: ${name}`, 'one coordinate for each axis of the grid', corner);
    return mesh.spacing(level).map((width, axis) => (corner[axis] - origin[axis]) / width);
  });
  const first = [0, 1].map((axis) => Math.max(0, Math.floor((low[axis] ?? 0) + 1e-6)));
  const cells = first.map(
    (index, axis) => Math.min(mesh.cells[level][axis], Math.ceil((high[axis] ?? 1) - 1e-6)) - index,
  );
  if (cells.some((count) => count < 1)) {
    throw new WildfireError(
      'invalid-value',
      `finestState: no cell of the grid lies between from ${describe(corners.from)} and to ${describe(corners.to)}.`,
    );
  }
  if (cellCount({ cells }) > maximumCells) {
    throw new WildfireError(
      'too-large',
      `finestState: that is ${brief(cellCount({ cells }) / 1e6, 3)} million cells, above the limit of ` +
        `${maximumCells / 1e6} million. Read a part with from and to, or a lower level.`,
    );
  }
  return [first, cells];
}

/**
 * The last state of a run with a `tolerance`, on its finest cells. Only the ground around the front is still held on
 * those; `level` says where. Any other run comes back on its own cells.
 *
 * @example
 * ```ts
 * const { grid, temperature } = finestState(run, { from: [100, 100], to: [140, 140] });
 * ```
 */
export function finestState(run: Run, options: FinestOptions = {}): FinestState {
  checkRun('finestState: the first argument', run);
  checkOptions('finestState', options, ['from', 'to', 'level']);
  const { mesh, levels } = patchesOf(run);
  const level = checkInteger('finestState: level', options.level ?? mesh.depth, 0, mesh.depth);
  const [first, cells] = cellsBetween(mesh, level, options);
  const { size, origin, ...window } = windowOf(mesh, level, first, cells);
  const grid = createGrid({ size, origin, cells: window.cells });

  /** Writes a rectangle of a coarser level, or of the same. */
  const paint = (
    target: Float64Array,
    patch: Omit<Patch, 'key' | 'slot'>,
    valueAt: (cell: number) => number,
  ): void => {
    const coarser = level - patch.level;
    const [[west, east], [south, north]] = mesh.ratio.map((ratio, axis) => [
      Math.max(first[axis], patch.first[axis] * ratio ** coarser),
      Math.min(first[axis] + cells[axis], (patch.first[axis] + patch.cells[axis]) * ratio ** coarser),
    ]);
    for (let row = south; row < north; row++) {
      const start = ((row >> coarser) - patch.first[1]) * patch.cells[0] - patch.first[0];
      for (let column = west; column < east; column++)
        target[(row - first[1]) * cells[0] + column - first[0]] = valueAt(start + (column >> coarser));
    }
  };
  const read = (name: string, coarse?: Field): Field => {
    const target = new Float64Array(cellCount(grid));
    if (coarse) paint(target, { level: 0, first: [0, 0], cells: mesh.cells[0] }, (cell) => coarse.data[cell]);
    run.resumeState.patches?.levels.slice(0, level).forEach(({ values }, index) => {
      const own = values[name] ?? values.enthalpy;
      let start = 0;
      for (const patch of levels[index]) {
        paint(target, patch, (cell) => (coarse ? own[start + cell] : patch.level));
        start += cellCount(patch);
      }
    });
    return toField(target, grid.cells);
  };
  const fields = Object.fromEntries(
    Object.entries(run.fields).map(([name, field]) => [name, read(name, field)]),
  );
  return Object.assign(createSnapshot({ time: run.time, burntFraction: run.burntFraction, grid, fields }), {
    arrivalTime: read('@arrival', run.arrivalTime),
    peakTemperature: read('@peak', run.peakTemperature),
    level: read('level'),
  });
}
