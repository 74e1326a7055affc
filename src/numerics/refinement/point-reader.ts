import { pointWeights, weightedMean } from '../../core/point-weights.js';
import { valueInCell } from '../kernel/cell-value.js';
import { Load, type Variable } from '../kernel/stencil.js';
import { formulaOfField } from '../pde/point-reader.js';
import type { Hierarchy } from './hierarchy.js';

/** Under which names the levels keep what each cell has been through. */
const storedNames: Readonly<Record<string, string>> = { arrivalTime: '@arrival', peakTemperature: '@peak' };

/** A function that reads a field at a point between steps, on the finest level that holds all the cells around it. */
export function finestReader(
  hierarchy: Hierarchy,
  name: string,
  point: readonly number[],
): (time: number) => number {
  const { pool, baseGrid } = hierarchy;
  const { mesh, storage, workspace } = pool;
  const formula = formulaOfField(storage, name);
  const isRecord = Object.hasOwn(storedNames, name);
  const resting = baseGrid.values[isRecord ? storedNames[name] : name];
  const levels = mesh.cells.map((counts, level) => {
    const grid = { ...mesh.grid, cells: counts.slice(0, mesh.dimensions), spacing: mesh.spacing(level) };
    return pointWeights('A sensor', grid, point);
  });
  const offsetOf = (level: number, cell: number): number => {
    const [columns] = mesh.cells[level];
    return workspace.offsetOfCell(level, cell % columns, Math.floor(cell / columns));
  };
  return (time) => {
    let level = mesh.depth;
    while (level > 0 && levels[level].cells.some((cell) => offsetOf(level, cell) < 0)) level--;
    const { cells, weights } = levels[level];
    if (isRecord) hierarchy.gather();
    if (!(formula instanceof Load)) pool.enter(hierarchy.level(level), time);
    return weightedMean(weights, (index) => {
      const offset = offsetOf(level, cells[index]);
      if (offset < 0) return resting[cells[index]];
      return formula instanceof Load
        ? workspace.heap[pool.address(level, formula.source as Variable) + offset]
        : valueInCell(storage.engine, formula, offset);
    });
  };
}
