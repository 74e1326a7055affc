/** The memory of a backward sweep. It is set aside in the run's own workspace, before that is allocated. */
import { mapValues } from '../../core/records.js';
import { Blocks } from '../kernel/blocks.js';
import { type Buffer, ghostWidth, type Variable } from '../kernel/stencil.js';
import type { ExtraRoom, Workspace } from '../kernel/workspace.js';
import type { PlannedStorage, Variables } from '../mesh/storage.js';

/**
 * A ghost cell gathers from a face that reads another temporary, which makes four stencils. A block may have the rows of
 * two tiles, and the ghost rows on both sides.
 */
export const adjointRoom: ExtraRoom = { margin: 4 * ghostWidth, blockRows: 16 + 2 * ghostWidth };

/** A value, and the objective's slope by it. */
export interface Differentiated {
  readonly value: Variable;
  readonly cotangent: Variable;
}

/** What the results of one place in a step are kept in. */
export interface StageArrays extends Differentiated {
  /** The variable that it holds, if it is a state and not a change. */
  readonly pool: string;
}

export class AdjointArrays {
  readonly workspace: Workspace;
  /** The cotangent of each variable of the state. */
  readonly cotangents: Variables;
  /** What those are computed in, and then swapped with. */
  readonly spares: Variables;
  /** What crossings within a step add to the cotangents at its start, and at its end. */
  readonly pending: readonly Variables[];
  /** The cotangents of arrays that no step changes, by the buffer of their values. */
  readonly constants = new Map<Buffer, Variable>();
  /** Those of the uniform symbols, by name. */
  readonly sums = new Map<string, Variable>();
  /** Weights that are zero but in a few cells, for a moment. */
  readonly readings: Variable;
  readonly arrivals: Variable;
  /** How often a jump has been crossed in each cell. */
  readonly crossings: Variable;
  /** A temperature that cells are given. */
  readonly imposed: Differentiated;
  /** The cells that the sweep computes, with their ghost cells. */
  readonly active: Blocks;
  /** The same in two parts: those that need the state, and those where it is as good as at rest. */
  readonly disturbed: Blocks;
  readonly quiet: Blocks;
  /** The cells whose stages are computed. */
  readonly staged: Blocks;
  /** Tiles that have just been left out. */
  readonly switched: Blocks;
  /** How many blocks lie across the rows. */
  readonly bands: number;
  /** A sum has one row for each band, and they are so far apart. */
  readonly sumStride: number;
  readonly stages = new Map<string, StageArrays>();

  constructor(
    { space, current, workspace, initialBiomass }: PlannedStorage,
    /** The symbols by which the run is differentiated. */
    readonly varied: ReadonlySet<string>,
  ) {
    this.workspace = workspace;
    const state = (): Variables => mapValues(current, () => this.variable());
    this.cotangents = state();
    this.spares = state();
    this.pending = [state(), state()];
    this.readings = this.variable();
    this.arrivals = this.variable();
    this.crossings = this.variable();
    this.imposed = { value: this.variable(), cotangent: this.variable() };
    this.constants.set(this.imposed.value.buffer, this.imposed.cotangent);
    if (initialBiomass) this.constants.set(initialBiomass.buffer, this.variable());
    this.active = new Blocks(workspace, 2 * workspace.tileCount);
    this.disturbed = new Blocks(workspace, 2 * workspace.tileCount);
    this.quiet = new Blocks(workspace, 2 * workspace.tileCount);
    this.staged = new Blocks(workspace, workspace.tileCount);
    this.switched = new Blocks(workspace, workspace.tileCount);
    this.bands = Math.max(1, Math.floor(workspace.rows / workspace.blockHeight));
    this.sumStride = workspace.layout.stride || workspace.arrayLength;
    for (const name of varied) {
      const map = space.inputs.buffers.get(name);
      if (map) this.constants.set(map, this.variable());
      else {
        const address = workspace.reserveLength(this.bands * this.sumStride) + adjointRoom.margin;
        this.sums.set(name, { buffer: { address }, isSum: true });
      }
    }
  }

  variable(): Variable {
    return { buffer: this.workspace.reserve() };
  }

  /** The arrays for one of the results of a pool. All kinds of step share them. */
  stage(pool: string, index: number): StageArrays {
    const key = `${pool} ${index}`;
    if (!this.stages.has(key))
      this.stages.set(key, { pool, value: this.variable(), cotangent: this.variable() });
    return this.stages.get(key) as StageArrays;
  }

  /** Makes the spares of some variables their cotangents. */
  swap(names: readonly string[]): void {
    for (const name of names) {
      const one = this.cotangents[name].buffer;
      const other = this.spares[name].buffer;
      [one.address, other.address] = [other.address, one.address];
    }
  }

  /** Sets an array to zero, with its ghost cells. */
  clear({ buffer, isSum }: Variable): void {
    if (isSum) this.rowsOf(buffer).fill(0);
    else {
      this.workspace.write(buffer, 0);
      this.workspace.fillAllGhosts(buffer);
    }
  }

  /** The value of a sum. */
  total({ buffer }: Variable): number {
    return this.rowsOf(buffer).reduce((total, value) => total + value, 0);
  }

  private rowsOf({ address }: Buffer): Float64Array {
    const start = address - adjointRoom.margin;
    return this.workspace.heap.subarray(start, start + this.bands * this.sumStride);
  }

  /** Where a cell lies in the heap, given its index in a field's data. */
  addressOf({ buffer }: Variable, cell: number): number {
    const { columns } = this.workspace;
    return this.workspace.at(buffer, cell % columns, Math.floor(cell / columns));
  }
}
