import { BlockList } from '../kernel/blocks.js';
import type { Patch } from './mesh.js';
import type { Pool } from './pool.js';

/** A side of a patch that meets a coarser cell. Its places are offsets in the arrays. */
interface Side {
  /** Where each of the two levels has the first of its faces, as the low face of a cell. */
  readonly fine: number;
  readonly coarse: number;
  /** The first coarse cell outside, and 1 if the fluxes run into it, or −1. */
  readonly cell: number;
  readonly sign: number;
  /** In coarse cells. */
  readonly length: number;
}

/** Which of a border's two levels. */
export const [fineSide, coarseSide] = [0, 1];

/**
 * The faces along one axis at which a level meets the coarser one. It adds up what each of the two lets through, and
 * gives the difference to the coarse cells, so that nothing is gained or lost (Berger and Colella 1989).
 */
export class Border {
  /** For each level, the blocks whose cells have those faces as their low ones. */
  readonly blocks = [new BlockList(), new BlockList()];
  private readonly sides: Side[] = [];
  /** For each quantity that moves and each coarse face: the fine flux less the coarse one, summed over time. */
  private readonly totals: Float64Array[];
  /** The same for the step that is being tried. */
  private readonly trials: Float64Array[];

  constructor(
    private readonly pool: Pool,
    private readonly level: number,
    patches: readonly Patch[],
    private readonly axis: number,
  ) {
    const { mesh, workspace, model } = pool;
    const across = workspace.steps[axis];
    let faces = 0;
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
        this.sides.push({ fine, coarse, cell, sign: 2 * high - 1, length });
        faces += length;
        this.addFaces(fineSide, fine, patch.cells[1 - axis]);
        this.addFaces(coarseSide, coarse, length);
      }
    }
    [this.totals, this.trials] = [0, 1].map(() =>
      model.equations.transports.map(() => new Float64Array(faces)),
    );
  }

  private addFaces(which: number, offset: number, count: number): void {
    this.pool.workspace.addBlocks(this.blocks[which], offset, this.axis ? count : 1, this.axis ? 1 : count);
  }

  /** Forgets the step that is being tried, and with `all` the earlier ones too. */
  reset(all = false): void {
    for (const trial of this.trials) trial.fill(0);
    if (all) for (const total of this.totals) total.fill(0);
  }

  /** Adds the fluxes of a quantity, which a kernel has left in the pool's output, for a duration. */
  add(which: number, quantity: number, duration: number): void {
    const { workspace, output, mesh } = this.pool;
    const { heap } = workspace;
    const trial = this.trials[quantity];
    const along = workspace.steps[1 - this.axis];
    const halves = which === fineSide && mesh.dimensions > 1;
    const factor = which === coarseSide ? -duration : duration / 2 ** +halves;
    const { sides } = this;
    const { address } = output.buffer;
    for (let side = 0, index = 0; side < sides.length; side++) {
      const { fine, coarse, length } = sides[side];
      let at = (address + (which === fineSide ? fine : coarse)) | 0;
      for (const end = index + length; index < end; index++, at = (at + (halves ? 2 * along : along)) | 0)
        trial[index] += factor * (halves ? heap[at] + heap[(at + along) | 0] : heap[at]);
    }
  }

  /** Keeps the step that was tried. */
  accept(): void {
    for (let quantity = 0; quantity < this.totals.length; quantity++) {
      const [total, trial] = [this.totals[quantity], this.trials[quantity]];
      for (let index = 0; index < total.length; index++) total[index] += trial[index];
    }
  }

  /** Corrects the coarse cells, once both levels have reached the same time. A field is kept within its bounds. */
  match(): void {
    const { pool, level, axis } = this;
    const { heap, steps } = pool.workspace;
    const spacing = pool.mesh.grid.spacing[axis] / 2 ** (level - 1);
    pool.model.equations.transports.forEach(({ variable, range }, quantity) => {
      const { minimum = -Infinity, maximum = Infinity } = range;
      const address = pool.address(level - 1, pool.variables[variable]);
      const weights = pool.weights[variable]?.buffer.address;
      const total = this.totals[quantity];
      let index = 0;
      for (const { cell, sign, length } of this.sides) {
        for (let at = cell, end = index + length; index < end; index++, at += steps[1 - axis]) {
          const gain =
            (sign * total[index]) / (weights === undefined ? spacing : spacing * heap[weights + at]);
          heap[address + at] = Math.max(minimum, Math.min(maximum, heap[address + at] + gain));
        }
      }
      total.fill(0);
    });
  }
}
