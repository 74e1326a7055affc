import { BlockList } from '../kernel/blocks.js';
import type { Patch } from './mesh.js';
import type { PatchPool } from './pool.js';
import type { PatchWorkspace } from './workspace.js';

/** Which of a border's two levels. */
export const fineSide = 0;
export const coarseSide = 1;

/** The sums of this many sides along each axis fill the room of one patch. So packed, they stay in the cache. */
const sidesPerPatch = 8;

/**
 * Where a kernel adds up the fluxes through the side of a patch with some number: for the fine level, and for the
 * coarse. WebAssembly writes cells in pairs, so a column takes two.
 */
function placesOfSide({ mesh, pitch, steps }: PatchWorkspace, axis: number, side: number): number[] {
  const start = Math.floor(side / sidesPerPatch) * pitch;
  const index = side % sidesPerPatch;
  const [width, height] = mesh.extent;
  if (mesh.dimensions === 1) return [start + 4 * index, start + 4 * index + 2];
  const row = axis ? height + index : (index >> 2) * mesh.tile[1];
  const coarse = start + row * steps[1] + width;
  return axis ? [coarse - width, coarse] : [start + 2 * index, coarse + 2 * (index & 3)];
}

/**
 * The faces along one axis at which a level meets the coarser one. It adds up what each of the two lets through, and
 * gives the difference to the coarse cells, so that nothing is gained or lost (Berger and Colella 1989).
 */
export class Border {
  /** For each level, the blocks whose cells have those faces as their low ones. */
  readonly blocks = [new BlockList(), new BlockList()];
  /** For each level and each coarse face, the offset of its first sum in the pool's `crossings`. */
  private readonly sums: number[][] = [[], []];
  /** For each coarse face, the offset of its coarse cell. */
  private readonly cells: number[] = [];
  /** For each coarse face, 1 if the fluxes run into that cell, which they do on a patch's high side, and otherwise −1. */
  private readonly signs: number[] = [];
  /** For each quantity that moves and each coarse face: the fine flux less the coarse one, summed over time. */
  private readonly totals: Float64Array[];

  constructor(
    private readonly pool: PatchPool,
    private readonly level: number,
    patches: readonly Patch[],
    private readonly axis: number,
  ) {
    const { mesh, workspace, model } = pool;
    const across = workspace.steps[axis];
    const along = workspace.steps[1 - axis];
    for (const patch of patches) {
      for (let high = 0; high < 2; high++) {
        const source = mesh.source(level, axis, patch.first[axis] + (high ? patch.cells[axis] : -1));
        const column = axis ? patch.first[0] : source;
        const row = axis ? source : patch.first[1];
        if (mesh.at(level, column, row)) continue;
        const cell = workspace.offsetOfCell(level - 1, Math.floor(column / 2), Math.floor(row / 2));
        const length = patch.cells[1 - axis] / mesh.ratio[1 - axis];
        const fine = workspace.offset(patch) + high * patch.cells[axis] * across;
        const coarse = cell + (1 - high) * across;
        const places = placesOfSide(workspace, axis, this.blocks[fineSide].count);
        for (let face = 0; face < length; face++) {
          this.sums[fineSide].push((places[fineSide] + 2 * face * along) | 0);
          this.sums[coarseSide].push((places[coarseSide] + face * along) | 0);
          this.cells.push((cell + face * along) | 0);
          this.signs.push(2 * high - 1);
        }
        this.addFaces(fineSide, fine, patch.cells[1 - axis], places[fineSide]);
        this.addFaces(coarseSide, coarse, length, places[coarseSide]);
      }
    }
    this.totals = model.equations.transports.map(() => new Float64Array(this.cells.length));
  }

  private addFaces(which: number, offset: number, count: number, place: number): void {
    const { axis, pool } = this;
    pool.workspace.addBlock(this.blocks[which], offset, axis ? count : 1, axis ? 1 : count, place);
  }

  /** How much of each of the pool's `crossings` it uses. */
  get room(): number {
    return Math.ceil(this.blocks[fineSide].count / sidesPerPatch) * this.pool.workspace.pitch;
  }

  /** Keeps what one of the two levels has let through in the step that it has just taken. */
  accept(which: number): void {
    const { workspace, crossings, mesh } = this.pool;
    const { heap } = workspace;
    const sums = this.sums[which];
    const half = which === fineSide ? 0.5 : -0.5;
    // A coarse face is the mean of two fine ones. In 1D, and on its own level, those are the same.
    const apart = which === fineSide && mesh.dimensions > 1 ? workspace.steps[1 - this.axis] | 0 : 0;
    for (let quantity = 0; quantity < crossings.length; quantity++) {
      const total = this.totals[quantity];
      const address = crossings[quantity].buffer.address | 0;
      for (let face = 0; face < total.length; face++) {
        const at = (address + sums[face]) | 0;
        total[face] += half * (heap[at] + heap[(at + apart) | 0]);
      }
    }
  }

  /** Forgets all steps. */
  reset(): void {
    for (const total of this.totals) total.fill(0);
  }

  /** Corrects the coarse cells, once both levels have reached the same time. A field is kept within its bounds. */
  match(): void {
    const { pool, level, axis, cells, signs } = this;
    const { heap } = pool.workspace;
    const spacing = pool.mesh.grid.spacing[axis] / 2 ** (level - 1);
    pool.model.equations.transports.forEach(({ variable, range }, quantity) => {
      const { minimum = -Infinity, maximum = Infinity } = range;
      const address = pool.address(level - 1, pool.variables[variable]);
      const weights = pool.weights[variable]?.buffer.address;
      const total = this.totals[quantity];
      for (let face = 0; face < total.length; face++) {
        const cell = cells[face];
        const gain =
          (signs[face] * total[face]) / (weights === undefined ? spacing : spacing * heap[weights + cell]);
        const value = heap[(address + cell) | 0] + gain;
        const capped = value > maximum ? maximum : value;
        heap[(address + cell) | 0] = capped < minimum ? minimum : capped;
      }
    });
    this.reset();
  }
}
