import { sideNames } from '../../core/boundary.js';
import type { Range } from '../../core/checks.js';
import type { Equations } from '../../core/equations.js';
import { labelOf, type ParameterValue } from '../../core/parameter.js';
import { resolve } from '../../core/resolve.js';
import type { Coefficient } from '../../core/shapes.js';
import { isSteady, type Sampler } from '../../core/varying.js';
import { type Buffer, ghostWidth } from '../kernel/stencil.js';
import { edgeSampler, edgeSymbol } from '../space/edges.js';
import { mapAsFunction, replaceMaps } from '../space/regrid.js';
import { symbolSamplers } from '../space/symbols.js';
import type { Patch } from './mesh.js';
import { meanOf, type Pattern, patternOf, windowOf, within } from './pattern.js';
import type { PatchWorkspace } from './workspace.js';

/** Cells along one axis that follow each other both in a patch and on the grid, or that all lie beyond an edge. */
interface CellRange {
  /** Counted in the patch. */
  readonly from: number;
  /** The cells of the level that they stand for. */
  readonly sources: readonly number[];
}

/** Some cells of a patch, and the samplers of a small grid that holds them. */
interface PatchWindow {
  readonly stretches: readonly CellRange[];
  readonly first: readonly number[];
  readonly columns: number;
  readonly samplerOf: (name: string) => Sampler | undefined;
}

/** Puts the parameters that vary in space on patches, ghost cells included. */
export class Maps {
  /** Steady scalars, which are averaged so that all levels hold the same mass and heat capacity. */
  private readonly averaged: [Buffer, Pattern][] = [];
  /** Everything else is sampled at the centres of each level's cells. */
  private readonly steady: [string, Buffer][] = [];
  private readonly unsteady: [string, Buffer][] = [];
  private readonly equations: Equations;
  private readonly kept = new WeakMap<Patch, { windows: PatchWindow[]; time: number }>();

  constructor(
    equations: Equations,
    private readonly workspace: PatchWorkspace,
    buffers: ReadonlyMap<string, Buffer>,
    private readonly start: number,
    /** Of a temperature. */
    private readonly range: Range,
    /** Whether any kernel reads where its cell lies. */
    private readonly placed: boolean,
  ) {
    const { mesh, grid } = workspace;
    const parameters = new Map(equations.parameters);
    const edges = new Map(
      Object.entries(grid.boundary).map(([side, each]) => [edgeSymbol(side).name, each as unknown]),
    );
    for (const [name, buffer] of buffers) {
      const declaration = resolve(equations, name)?.declaration;
      const isFixed = isSteady(declaration?.value ?? edges.get(name));
      if (declaration) {
        const label = labelOf(declaration);
        const { value, isVector } = declaration;
        const smooth = isVector || ['dx', 'dy'].some((part) => buffers.has(`${declaration.name}.${part}`));
        if (isFixed && !smooth) {
          this.averaged.push([buffer, patternOf(label, value as Coefficient, mesh, declaration)]);
          continue;
        }
        if (parameters.get(declaration.name) === declaration) {
          const replaced = replaceMaps(value, (map) => mapAsFunction(label, map, grid, smooth));
          parameters.set(declaration.name, { ...declaration, value: replaced as ParameterValue });
        }
      }
      (isFixed ? this.steady : this.unsteady).push([name, buffer]);
    }
    this.equations = { ...equations, parameters };
  }

  private stretches({ level, first, cells }: Patch, axis: number): CellRange[] {
    const { mesh } = this.workspace;
    const margin = axis < mesh.dimensions ? ghostWidth : 0;
    const stretches: { from: number; sources: number[] }[] = [];
    for (let index = -margin, before = NaN; index < cells[axis] + margin; index++) {
      const source = mesh.source(level, axis, first[axis] + index);
      if (!(Math.abs(source - before) <= 1)) stretches.push({ from: index, sources: [] });
      stretches[stretches.length - 1].sources.push(source);
      before = source;
    }
    return stretches;
  }

  private window(level: number, stretches: readonly CellRange[]): PatchWindow {
    const { mesh } = this.workspace;
    // One more cell on each side, for slopes.
    const first = stretches.map(({ sources }) => Math.max(0, Math.min(...sources) - 1));
    const ends = stretches.map(({ sources }, axis) =>
      Math.min(mesh.cells[level][axis], Math.max(...sources) + 2),
    );
    const grid = windowOf(mesh, level, first, [ends[0] - first[0], ends[1] - first[1]]);
    const ofSymbol = symbolSamplers(this.equations, grid, this.start);
    const samplerOf = (name: string): Sampler | undefined => {
      const side = sideNames.flat().findIndex((each) => edgeSymbol(each).name === name);
      if (side < 0) return ofSymbol(name);
      const axis = side >> 1;
      const high = side % 2;
      const touches = high ? ends[axis] === mesh.cells[level][axis] : first[axis] === 0;
      return touches ? edgeSampler(grid, axis, high, this.range, this.start) : undefined;
    };
    const made = new Map<string, Sampler | undefined>();
    const remembered = (name: string): Sampler | undefined => {
      if (!made.has(name)) made.set(name, samplerOf(name));
      return made.get(name);
    };
    return { stretches, first, columns: grid.cells[0], samplerOf: remembered };
  }

  private write(
    patch: Patch,
    { address }: Buffer,
    [across, along]: readonly CellRange[],
    valueAt: (column: number, row: number) => number,
  ): void {
    const { heap } = this.workspace;
    for (let row = 0; row < along.sources.length; row++) {
      const start = address + this.workspace.offset(patch, across.from, along.from + row);
      for (let column = 0; column < across.sources.length; column++)
        heap[start + column] = valueAt(across.sources[column], along.sources[row]);
    }
  }

  private sample(
    patch: Patch,
    windows: readonly PatchWindow[],
    symbols: [string, Buffer][],
    time: number,
  ): void {
    for (const { stretches, first, columns, samplerOf } of windows) {
      for (const [name, buffer] of symbols) {
        const values = samplerOf(name)?.at(time) ?? 0;
        this.write(patch, buffer, stretches, (column, row) =>
          typeof values === 'number' ? values : values[(row - first[1]) * columns + column - first[0]],
        );
      }
    }
  }

  /** Gives a new patch its values. */
  fill(patch: Patch, time: number): void {
    const { mesh, places } = this.workspace;
    const { level } = patch;
    const isSampled = this.steady.length + this.unsteady.length > 0;
    if (!isSampled && !this.placed && this.averaged.length === 0) return;
    const columns = this.stretches(patch, 0);
    const rows = this.stretches(patch, 1);
    const parts = rows.flatMap((along) => columns.map((across) => [across, along]));
    for (const part of parts) {
      const first = part.map(({ sources }) => Math.min(...sources));
      const cells = part.map(({ sources }, axis) => Math.max(...sources) + 1 - first[axis]);
      for (const [buffer, whole] of this.averaged) {
        const pattern = within(whole, mesh, level, first, cells);
        this.write(patch, buffer, part, (column, row) => meanOf(pattern, mesh, level, column, row));
      }
      const unwrapped = part.map(({ from, sources }, axis) => ({
        from,
        sources: sources.map((_, index) => (patch.first[axis] + from + index) / 2 ** level),
      }));
      if (this.placed)
        places.forEach((buffer, axis) => this.write(patch, buffer, unwrapped, (x, y) => (axis ? y : x)));
    }
    if (!isSampled) return;
    const windows = parts.map((part) => this.window(level, part));
    this.sample(patch, windows, [...this.steady, ...this.unsteady], time);
    if (this.unsteady.length > 0) this.kept.set(patch, { windows, time });
  }

  /** Brings what changes in time up to date. */
  refresh(patches: readonly Patch[], time: number): void {
    if (this.unsteady.length === 0) return;
    for (const patch of patches) {
      const kept = this.kept.get(patch);
      if (!kept || kept.time === time) continue;
      kept.time = NaN;
      this.sample(patch, kept.windows, this.unsteady, time);
      kept.time = time;
    }
  }
}
