import { WildfireError } from '../../core/errors.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { type Backend, type BackendName, createBackend } from './backends/backend.js';
import { Blocks } from './blocks.js';
import { lower } from './lower.js';
import type { Routine } from './program.js';
import { cellIndex, isUniform, type KernelDefinition, type Variable } from './stencil.js';
import { type SharedModule, threadLimit, ThreadPool } from './threads/thread-pool.js';
import { trackUniforms, type Uniforms } from './uniforms.js';
import type { Workspace } from './workspace.js';

/** Sweeps once, and returns the maxima. The array is used again by the next call. */
export type Kernel = () => Float64Array;

/** The one maximum of a kernel without a stencil, over any rectangle. Call `refresh` first if anything has changed. */
export interface BlockMaximum {
  refresh(): void;
  /** Writes it to `results[index]`, since a returned number would be allocated. */
  over(index: number, column: number, row: number, width: number, height: number): void;
}

/** What the user chose for running the kernels. */
export interface EngineOptions {
  readonly backend: BackendName;
  readonly threads?: number;
}

interface Linked {
  readonly routine: Routine;
  readonly published?: SharedModule;
  readonly table: number;
  readonly stencilled: readonly Variable[];
  /** Brings the table up to date. */
  readonly refresh: () => void;
}

/** Compiles kernels and runs them over a workspace, block by block so that temporaries stay in the cache. */
export class Engine {
  readonly backend: Backend;
  readonly threadPool: ThreadPool;
  private readonly all: Blocks;
  /** The cells that a step has to compute. */
  readonly active: Blocks;

  constructor(
    readonly workspace: Workspace,
    { backend, threads }: EngineOptions,
    private readonly uniforms: Uniforms,
  ) {
    const { columns, rows, tileWidth, blockHeight } = workspace;
    const limit = backend === 'js' ? 1 : threadLimit(threads, columns * rows);
    const capacity = Math.ceil(columns / tileWidth) * Math.ceil(rows / blockHeight);
    [this.all, this.active] = [new Blocks(workspace, capacity), new Blocks(workspace, capacity)];
    this.threadPool = new ThreadPool(workspace, limit, threads !== undefined);
    this.backend = createBackend(backend, workspace, limit > 1);
    this.threadPool.begin(this.backend.sharedMemory);
    this.all.coverGrid();
    this.active.coverGrid();
  }

  /** Compilation waits for the first call, since many kernels serve only rare cases. */
  compile(define: () => KernelDefinition, blocks = this.all): Kernel {
    let kernel: Kernel | undefined;
    return () => (kernel ??= this.build(define(), blocks))();
  }

  blockMaximum(formula: Formula, results: Float64Array): BlockMaximum {
    const { heap } = this.workspace;
    const [scratch] = this.threadPool.scratches;
    const { routine, table, refresh } = this.link({ maxima: [formula] });
    return {
      refresh,
      over(index, column, row, width, height) {
        heap[scratch] = heap[scratch + 1] = 0;
        routine(table, scratch, column, row, width, height);
        results[index] = Math.max(heap[scratch], heap[scratch + 1]);
      },
    };
  }

  private link({ stores, maxima = [] }: KernelDefinition): Linked {
    const { workspace } = this;
    const { heap, columns, layout } = workspace;
    const inGrid = (formula: Formula): Formula =>
      columns % 2 === 0 ? formula : where(constant(columns).above(cellIndex[0]), formula, 0);
    const lowered = lower({ stores, maxima: maxima.map(inGrid) }, layout, this.backend.name === 'wasm');
    const { uniforms, arrays, stencilled, program, callbacks } = lowered;
    if (lowered.temporaries > workspace.temporaries || maxima.length > 128) {
      throw new WildfireError('too-large', 'The model has too many fields or constraints to compile.');
    }
    const { routine, bytes } = this.backend.link(program, callbacks);
    const table = workspace.reserveTable(2 * uniforms.length + arrays.length);
    const refreshUniforms = trackUniforms(uniforms, this.uniforms, (slot, value) => {
      heap[table + 2 * slot] = heap[table + 2 * slot + 1] = value;
    });
    const refresh = (): void => {
      refreshUniforms();
      for (let index = 0; index < arrays.length; index++)
        heap[table + 2 * uniforms.length + index] = arrays[index].buffer.address;
    };
    return { routine, table, stencilled, refresh, published: this.threadPool.publish(bytes, callbacks) };
  }

  private build({ stores = [], maxima = [] }: KernelDefinition, blocks: Blocks): Kernel {
    const { workspace, threadPool } = this;
    const { heap } = workspace;
    const swept = maxima.filter((formula) => !isUniform(formula));
    const places = [...maxima.keys()].filter((index) => swept.includes(maxima[index]));
    const linked = stores.length + swept.length > 0 ? this.link({ stores, maxima: swept }) : undefined;
    const results = new Float64Array(maxima.length);
    const refreshUniform = trackUniforms(
      maxima.map((formula) => (swept.includes(formula) ? constant(0) : formula)),
      this.uniforms,
      (index, value) => (results[index] = Math.max(0, value || 0)),
    );
    const { scratches } = threadPool;

    // Counted loops, since iterators would leave garbage in every step.
    return () => {
      refreshUniform();
      if (!linked) return results;
      linked.refresh();
      for (let index = 0; index < linked.stencilled.length; index++)
        workspace.fillGhostsOf(linked.stencilled[index].buffer, blocks);
      for (let thread = 0; thread < scratches.length; thread++)
        for (let at = 0; at < 2 * swept.length; at++) heap[scratches[thread] + at] = 0;
      threadPool.sweep(linked.routine, linked.published, linked.table, blocks);
      for (let index = 0; index < swept.length; index++) {
        let largest = 0;
        for (let thread = 0; thread < scratches.length; thread++) {
          const at = scratches[thread] + 2 * index;
          largest = Math.max(largest, heap[at], heap[at + 1]);
        }
        results[places[index]] = largest;
      }
      return results;
    };
  }
}
