import { evaluate, namesIn } from '../../core/algebra.js';
import { WildfireError } from '../../core/errors.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { type Backend, type BackendName, createBackend } from './backend.js';
import { Blocks } from './blocks.js';
import { Crew, type Published, threadLimit } from './crew.js';
import { lower } from './lower.js';
import type { Routine } from './program.js';
import { cellIndex, isUniform, type KernelDefinition, type Variable } from './stencil.js';
import type { Workspace } from './workspace.js';

/** The values of the symbols that are the same in every cell. */
export interface Uniforms {
  /** The names whose values may differ from one call of a kernel to the next. */
  readonly changing: ReadonlySet<string>;
  readonly uniform: (symbol: Formula) => number;
}

/** Sweeps once, and returns the maxima. The array is used again by the next call. */
export type Kernel = () => Float64Array;

/** The one maximum of a kernel without a stencil, over any rectangle. Call `refresh` first if anything has changed. */
export interface Gauge {
  refresh(): void;
  over(column: number, row: number, width: number, height: number): number;
}

interface Linked {
  readonly routine: Routine;
  readonly published?: Published;
  readonly table: number;
  readonly stencilled: readonly Variable[];
  /** Brings the table up to date. */
  readonly refresh: () => void;
}

/** Compiles kernels and runs them over a workspace, block by block so that temporaries stay in the cache. */
export class Engine {
  readonly backend: Backend;
  readonly crew: Crew;
  private readonly all: Blocks;
  /** The cells that a step has to compute. */
  readonly active: Blocks;

  constructor(
    readonly workspace: Workspace,
    { backend, threads }: { readonly backend: BackendName; readonly threads?: number },
    private readonly uniforms: Uniforms,
  ) {
    const { columns, rows, tileWidth, blockHeight } = workspace;
    const limit = backend === 'js' ? 1 : threadLimit(threads, columns * rows);
    const capacity = Math.ceil(columns / tileWidth) * Math.ceil(rows / blockHeight);
    [this.all, this.active] = [new Blocks(workspace, capacity), new Blocks(workspace, capacity)];
    this.crew = new Crew(workspace, limit, threads !== undefined);
    this.backend = createBackend(backend, workspace, limit > 1);
    this.crew.begin(this.backend.sharedMemory);
    this.all.coverGrid();
    this.active.coverGrid();
  }

  /** Compilation waits for the first call, since many kernels serve only rare cases. */
  compile(define: () => KernelDefinition, blocks = this.all): Kernel {
    let kernel: Kernel | undefined;
    return () => (kernel ??= this.build(define(), blocks))();
  }

  gauge(formula: Formula): Gauge {
    const { heap } = this.workspace;
    const [scratch] = this.crew.scratches;
    const { routine, table, refresh } = this.link({ maxima: [formula] });
    return {
      refresh,
      over(column, row, width, height) {
        heap[scratch] = heap[scratch + 1] = 0;
        routine(table, scratch, column, row, width, height);
        return Math.max(heap[scratch], heap[scratch + 1]);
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
    const set = (slot: number): void => {
      heap[table + 2 * slot] = heap[table + 2 * slot + 1] = evaluate(uniforms[slot], this.uniforms.uniform);
    };
    const slots = [...uniforms.keys()];
    slots.forEach(set);
    const changing = slots.filter((slot) =>
      [...namesIn(uniforms[slot])].some((name) => this.uniforms.changing.has(name)),
    );
    const refresh = (): void => {
      changing.forEach(set);
      for (let index = 0; index < arrays.length; index++)
        heap[table + 2 * uniforms.length + index] = arrays[index].buffer.address;
    };
    return { routine, table, stencilled, refresh, published: this.crew.publish(bytes, callbacks) };
  }

  private build({ stores = [], maxima = [] }: KernelDefinition, blocks: Blocks): Kernel {
    const { workspace, crew } = this;
    const { heap } = workspace;
    const swept = maxima.filter((formula) => !isUniform(formula));
    const places = maxima.map((formula) => swept.indexOf(formula));
    const linked = stores.length + swept.length > 0 ? this.link({ stores, maxima: swept }) : undefined;
    const results = new Float64Array(maxima.length);

    return () => {
      if (linked) {
        linked.refresh();
        for (const { buffer } of linked.stencilled) workspace.fillGhostsOf(buffer, blocks);
        for (const scratch of crew.scratches)
          for (let at = 0; at < 2 * swept.length; at++) heap[scratch + at] = 0;
        crew.sweep(linked.routine, linked.published, linked.table, blocks);
      }
      for (let index = 0; index < results.length; index++) {
        const at = 2 * places[index];
        results[index] = at < 0 ? Math.max(0, evaluate(maxima[index], this.uniforms.uniform) || 0) : 0;
        if (at >= 0)
          for (const scratch of crew.scratches)
            results[index] = Math.max(results[index], heap[scratch + at], heap[scratch + at + 1]);
      }
      return results;
    };
  }
}
