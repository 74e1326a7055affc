import { constant, type Formula } from '../../core/formula.js';
import { type Backend, type BackendName, createBackend } from './backends/backend.js';
import type { ShareDone } from './backends/native/changeover.js';
import { Blocks } from './blocks.js';
import { LinkedKernel } from './linked-kernel.js';
import { isUniform, type KernelDefinition } from './stencil.js';
import { threadLimit, ThreadPool } from './threads/thread-pool.js';
import { trackUniforms, type Uniforms } from './uniforms.js';
import type { Workspace } from './workspace.js';

/** Sweeps once, and returns the maxima. The array is used again by the next call. */
export type Kernel = () => Float64Array;

/**
 * Finds the maximum of a formula without a stencil in each of some blocks, which may be of any size. The array is used
 * again by the next call.
 */
export type BlockMaxima = (blocks: Blocks) => Float64Array;

/** What the user chose for running the kernels. */
export interface EngineOptions {
  readonly backend: BackendName;
  readonly threads?: number;
}

/** Compiles kernels and runs them over a workspace, block by block so that temporaries stay in the cache. */
export class Engine {
  readonly backend: Backend;
  readonly threadPool: ThreadPool;
  readonly all: Blocks;
  /** The cells that a step has to compute. */
  readonly active: Blocks;
  /** Two lists for other uses, such as {@link blockMaxima}, with room for a block in each tile. */
  readonly probes: Blocks;
  readonly corners: Blocks;
  private readonly probeResults: number;
  /** From this, `'auto'` foresees whether compiling will pay. */
  readonly progress: ShareDone = { done: 0 };

  constructor(
    readonly workspace: Workspace,
    { backend, threads }: EngineOptions,
    readonly uniforms: Uniforms,
  ) {
    const { columns, rows, tileCount: capacity } = workspace;
    const limit = backend === 'js' ? 1 : threadLimit(threads, columns * rows);
    this.all = new Blocks(workspace, capacity);
    this.active = new Blocks(workspace, capacity);
    this.probes = new Blocks(workspace, capacity);
    this.corners = new Blocks(workspace, capacity);
    this.probeResults = workspace.reserveLength(capacity);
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

  blockMaxima(formula: Formula): BlockMaxima {
    const { workspace, probeResults } = this;
    const linked = this.link({ maxima: [formula], perBlock: true });
    const results = workspace.heap.subarray(probeResults);
    return (blocks) => {
      linked.prepare(blocks);
      this.threadPool.sweep(linked, blocks, probeResults);
      return results;
    };
  }

  private link({ maxima = [], ...rest }: KernelDefinition, blocks?: Blocks): LinkedKernel {
    const definition = { ...rest, maxima: maxima.map((each) => this.workspace.withinRow(each)) };
    return new LinkedKernel(this, definition, blocks === this.active);
  }

  private build({ stores = [], maxima = [], ...rest }: KernelDefinition, blocks: Blocks): Kernel {
    const { backend, threadPool, progress } = this;
    const { heap } = this.workspace;
    const swept = maxima.filter((formula) => !isUniform(formula));
    const places = [...maxima.keys()].filter((index) => swept.includes(maxima[index]));
    const linked =
      stores.length + swept.length > 0 ? this.link({ ...rest, stores, maxima: swept }, blocks) : undefined;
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
      linked.prepare(blocks);
      for (let thread = 0; thread < scratches.length; thread++)
        for (let at = 0; at < 2 * swept.length; at++) heap[scratches[thread] + at] = 0;
      backend.changeover?.count(blocks.cells, progress, threadPool.started);
      threadPool.sweep(linked, blocks);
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
