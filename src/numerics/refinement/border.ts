import { BlockList } from '../kernel/blocks.js';
import type { Patch } from './mesh.js';
import type { Pool } from './pool.js';

/** Which of a border's two levels. */
export const [fineSide, coarseSide] = [0, 1];

function addPairs(
  totals: Float64Array,
  heap: Float64Array,
  offsets: readonly number[],
  first: number,
  second: number,
  factor: number,
): void {
  for (let index = 0; index < totals.length; index++)
    totals[index] += factor * (heap[(first + offsets[index]) | 0] + heap[(second + offsets[index]) | 0]);
}

/**
 * The faces along one axis at which a level meets the coarser one. It adds up what each of the two lets through, and
 * gives the difference to the coarse cells, so that nothing is gained or lost (Berger and Colella 1989).
 */
export class Border {
  /** For each level, the blocks whose cells have those faces as their low ones. */
  readonly blocks = [new BlockList(), new BlockList()];
  /** For each level, the offset of the first of those cells at each coarse face. */
  private readonly faces: number[][] = [[], []];
  /** For each coarse face, 1 if it is on the high side of its patch, and 0 if on the low. */
  private readonly sides: number[] = [];
  /** For each quantity that moves and each coarse face: the fine flux less the coarse one, summed over time. */
  private readonly totals: Float64Array[];
  /** The same without the step that is being tried. */
  private readonly accepted: Float64Array[];

  constructor(
    private readonly pool: Pool,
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
        for (let face = 0; face < length; face++) {
          this.faces[fineSide].push((fine + 2 * face * along) | 0);
          this.faces[coarseSide].push((coarse + face * along) | 0);
          this.sides.push(high);
        }
        this.addFaces(fineSide, fine, patch.cells[1 - axis]);
        this.addFaces(coarseSide, coarse, length);
      }
    }
    [this.totals, this.accepted] = [0, 1].map(() =>
      model.equations.transports.map(() => new Float64Array(this.sides.length)),
    );
  }

  private addFaces(which: number, offset: number, count: number): void {
    this.pool.workspace.addBlocks(this.blocks[which], offset, this.axis ? count : 1, this.axis ? 1 : count);
  }

  /** Forgets the step that is being tried, and with `all` the earlier ones too. */
  reset(all = false): void {
    for (let quantity = 0; quantity < this.totals.length; quantity++) {
      if (all) this.accepted[quantity].fill(0);
      this.totals[quantity].set(this.accepted[quantity]);
    }
  }

  /** Adds the fluxes of a quantity, which a kernel has left in the pool's output, for a duration. */
  add(which: number, quantity: number, duration: number): void {
    const { workspace, output, mesh } = this.pool;
    const [total, faces, address] = [this.totals[quantity], this.faces[which], output.buffer.address | 0];
    // A coarse face is the mean of two fine ones. In 1D, and on its own level, those are the same.
    const other =
      which === fineSide && mesh.dimensions > 1 ? address + workspace.steps[1 - this.axis] : address;
    addPairs(
      total,
      workspace.heap,
      faces,
      address,
      other | 0,
      (which === fineSide ? duration : -duration) / 2,
    );
  }

  /** Keeps the step that was tried. */
  accept(): void {
    for (let quantity = 0; quantity < this.totals.length; quantity++)
      this.accepted[quantity].set(this.totals[quantity]);
  }

  /** Corrects the coarse cells, once both levels have reached the same time. A field is kept within its bounds. */
  match(): void {
    const { pool, level, axis } = this;
    const { heap, steps } = pool.workspace;
    const [faces, sides, across] = [this.faces[coarseSide], this.sides, steps[axis]];
    const spacing = pool.mesh.grid.spacing[axis] / 2 ** (level - 1);
    pool.model.equations.transports.forEach(({ variable, range }, quantity) => {
      const { minimum = -Infinity, maximum = Infinity } = range;
      const address = pool.address(level - 1, pool.variables[variable]);
      const weights = pool.weights[variable]?.buffer.address;
      const total = this.totals[quantity];
      for (let face = 0; face < total.length; face++) {
        // On a patch's high side the fluxes run into the coarse cell, and on its low side out of the one before the face.
        const cell = faces[face] - (sides[face] ? 0 : across);
        const gain =
          (sides[face] ? total[face] : -total[face]) /
          (weights === undefined ? spacing : spacing * heap[weights + cell]);
        const value = heap[(address + cell) | 0] + gain;
        heap[(address + cell) | 0] = value < minimum ? minimum : value > maximum ? maximum : value;
      }
    });
    this.reset(true);
  }
}
