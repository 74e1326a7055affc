/** The finer levels of a refined run, as files of a checkpoint. */
import { toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import type { SavedPatches } from '../../numerics/pde/state.js';
import { Mesh } from '../../numerics/refinement/mesh.js';
import { decodeOwnNpy, encodeNpy } from '../npy.js';
import { type Files, refuse } from './archive.js';

/** As JSON, in which each array is `{ $file }`. */
export function encodePatches(patches: SavedPatches, files: Files): unknown {
  let count = 0;
  const save = (name: string, value: unknown): unknown => {
    if (!(value instanceof Float64Array)) return value;
    const file = `patches/${count++}-${name.replace('@', '')}.npy`;
    files[file] = encodeNpy(toField(value, [value.length]));
    return { $file: file };
  };
  return JSON.parse(JSON.stringify(patches, save));
}

export function decodePatches(saved: unknown, files: Files, grid: Grid): SavedPatches {
  const load = (_: string, value: unknown): unknown => {
    const file = (value as { $file?: string } | null)?.$file;
    if (file === undefined) return value;
    if (!files[file]) throw refuse(`it has no ${file}`);
    return decodeOwnNpy(files[file]);
  };
  const patches = JSON.parse(JSON.stringify(saved), load) as SavedPatches;
  const mesh = new Mesh(grid, patches.levels.length);
  patches.levels.forEach(({ keys, values }, index) => {
    const cells = keys.reduce((total, key) => total + cellCount(mesh.patch(index + 1, key)), 0);
    if (Object.values(values).some(({ length }) => length !== cells))
      throw refuse(`the values of its level ${index + 1} do not fit its patches`);
  });
  return patches;
}
