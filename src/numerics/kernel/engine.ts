import { evaluate, namesIn } from '../../core/algebra.js';
import { WildfireError } from '../../core/errors.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { type Backend, type BackendName, createBackend } from './backend.js';
import { lower } from './lower.js';
import { cellIndex, type KernelDefinition } from './stencil.js';
import type { Block, Workspace } from './workspace.js';

/** The values of the symbols that are the same in every cell. */
export interface Uniforms {
  /** The names whose values may differ from one call of a kernel to the next. */
  readonly changing: ReadonlySet<string>;
  readonly uniform: (symbol: Formula) => number;
}

/** Sweeps the grid once, and returns the maxima. The array is used again by the next call. */
export type Kernel = () => Float64Array;

/** Compiles kernels and runs them over a workspace, block by block so that temporaries stay in the cache. */
export class Engine {
  readonly backend: Backend;
  private readonly scratch: number;
  private readonly blocks: Block[] = [];

  constructor(
    readonly workspace: Workspace,
    backend: BackendName,
    private readonly uniforms: Uniforms,
  ) {
    this.scratch = workspace.reserveScratch();
    this.backend = createBackend(backend, workspace);
    const { columns, rows, blockWidth, blockHeight } = workspace;
    for (let row = 0; row < rows; row += blockHeight) {
      for (let column = 0; column < columns; column += blockWidth) {
        const [width, height] = [Math.min(blockWidth, columns - column), Math.min(blockHeight, rows - row)];
        this.blocks.push({ column, row, width, height });
      }
    }
  }

  /** Compilation waits for the first call, since many kernels serve only rare cases. */
  compile(define: () => KernelDefinition): Kernel {
    let kernel: Kernel | undefined;
    return () => (kernel ??= this.build(define()))();
  }

  private build({ stores, maxima = [] }: KernelDefinition): Kernel {
    const { workspace, scratch, blocks } = this;
    const { heap, columns, layout } = workspace;
    const inGrid = (formula: Formula): Formula =>
      columns % 2 === 0 ? formula : where(constant(columns).above(cellIndex[0]), formula, 0);
    const lowered = lower({ stores, maxima: maxima.map(inGrid) }, layout, this.backend.name === 'wasm');
    const { uniforms, arrays, stencilled } = lowered;
    if (lowered.temporaries > workspace.temporaries || maxima.length > 128) {
      throw new WildfireError('too-large', 'The model has too many fields or constraints to compile.');
    }
    const routine = this.backend.link(lowered.program, lowered.callbacks);
    const table = workspace.reserveTable(2 * uniforms.length + arrays.length);
    const refresh = (slot: number): void => {
      heap[table + 2 * slot] = heap[table + 2 * slot + 1] = evaluate(uniforms[slot], this.uniforms.uniform);
    };
    const slots = [...uniforms.keys()];
    slots.forEach(refresh);
    const changing = slots.filter((slot) =>
      [...namesIn(uniforms[slot])].some((name) => this.uniforms.changing.has(name)),
    );
    const results = new Float64Array(maxima.length);

    return () => {
      changing.forEach(refresh);
      for (let index = 0; index < arrays.length; index++) {
        heap[table + 2 * uniforms.length + index] = arrays[index].buffer.address;
      }
      for (const { buffer } of stencilled) for (const block of blocks) workspace.fillGhosts(buffer, block);
      heap.fill(0, scratch, scratch + 2 * results.length);
      for (const { column, row, width, height } of blocks)
        routine(table, scratch, column, row, width, height);
      for (let index = 0; index < results.length; index++) {
        results[index] = Math.max(heap[scratch + 2 * index], heap[scratch + 2 * index + 1]);
      }
      return results;
    };
  }
}
