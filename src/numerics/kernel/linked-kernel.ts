import { WildfireError } from '../../core/errors.js';
import type { Backend } from './backends/backend.js';
import type { Addon } from './backends/native/addons.js';
import type { Candidate } from './backends/native/changeover.js';
import type { Blocks } from './blocks.js';
import { lower } from './lower.js';
import { blockLength, type Callback, type Program, type Routine } from './program.js';
import type { KernelDefinition, Variable } from './stencil.js';
import type { SharedCode, Sweeper, ThreadPool } from './threads/thread-pool.js';
import { trackUniforms, type Uniforms } from './uniforms.js';
import { maximumMaxima, tooLong, type Workspace } from './workspace.js';

/** What the kernels of one simulation share. */
export interface Machine {
  readonly workspace: Workspace;
  readonly backend: Backend;
  readonly threadPool: ThreadPool;
  readonly uniforms: Uniforms;
}

/** WebAssembly allows a function 50,000 local variables. */
const maximumValues = 49_000;

/** Compilers run out of stack on deep nesting, and WebAssembly limits the size of a function. */
function refusingLong<Result>(compile: () => Result): Result {
  try {
    return compile();
  } catch (cause) {
    throw cause instanceof RangeError || (cause as Error).name === 'CompileError' ? tooLong(cause) : cause;
  }
}

/** A compiled kernel, bound to a workspace by its table of uniform values and addresses. */
export class LinkedKernel implements Candidate, Sweeper {
  readonly program: Program;
  readonly callbacks: readonly Callback[];
  /** The arrays whose ghost cells it reads. */
  readonly stencilled: readonly Variable[];
  readonly routine: Routine;
  readonly table: number;
  shared?: SharedCode;
  swept = 0;
  private sweeps = 0;
  private addon?: Addon;
  private readonly arrays: readonly Variable[];
  private readonly refreshUniforms: () => void;

  constructor(
    private readonly machine: Machine,
    definition: KernelDefinition,
    private readonly isOfSteps = false,
  ) {
    const { workspace, backend, threadPool } = machine;
    const { heap, layout } = workspace;
    const lowered = refusingLong(() => lower(definition, layout, backend.name !== 'js'));
    [this.program, this.callbacks] = [lowered.program, lowered.callbacks];
    [this.stencilled, this.arrays] = [lowered.stencilled, lowered.arrays];
    if (lowered.temporaries > workspace.temporaries || this.program.maxima > maximumMaxima)
      throw new WildfireError('too-large', 'The model has too many fields or constraints to compile.');
    if (this.program.loops.some(({ registers }) => registers + this.program.uniforms > maximumValues))
      throw tooLong();
    const { routine, bytes } = refusingLong(() => backend.link(this.program, this.callbacks));
    const table = workspace.reserveTable(2 * lowered.uniforms.length + this.arrays.length);
    [this.routine, this.table, this.shared] = [routine, table, threadPool.shareModule(bytes, this.callbacks)];
    this.refreshUniforms = trackUniforms(lowered.uniforms, machine.uniforms, (slot, value) => {
      heap[table + 2 * slot] = heap[table + 2 * slot + 1] = value;
    });
    backend.changeover?.add(this);
  }

  get recurs(): boolean {
    return this.isOfSteps || this.sweeps > 2;
  }

  adopt(addon: Addon): void {
    this.addon = addon;
    this.shared &&= this.machine.threadPool.shareAddon(this.shared, addon.file);
    this.machine.backend.name = 'native';
  }

  /** Call before a sweep. It brings the table up to date, and counts the work. */
  prepare({ cells }: Blocks): void {
    this.sweeps++;
    this.swept += cells;
    const { arrays } = this;
    const { heap } = this.machine.workspace;
    const addresses = this.table + 2 * this.program.uniforms;
    this.refreshUniforms();
    for (let index = 0; index < arrays.length; index++)
      heap[addresses + index] = arrays[index].buffer.address;
  }

  /** For a kernel with a maximum `perBlock`: writes that of each block, from the address `results` on. */
  runEach(scratch: number, blocks: number, count: number, results: number): void {
    const { heap, integers, layout } = this.machine.workspace;
    const { routine, table } = this;
    if (this.addon) return this.addon.sweep(heap, layout.stride, table, results, blocks, count);
    for (let index = 0, at = blocks; index < count; index++, at += blockLength) {
      heap[scratch] = heap[scratch + 1] = 0;
      routine(table, scratch, integers[at], integers[at + 1], integers[at + 2], integers[at + 3], 0);
      heap[results + index] = Math.max(heap[scratch], heap[scratch + 1]);
    }
  }

  run(scratch: number, blocks: number, count: number): void {
    const { heap, integers, layout } = this.machine.workspace;
    const { routine, table } = this;
    if (this.addon) return this.addon.sweep(heap, layout.stride, table, scratch, blocks, count);
    for (let at = blocks; at < blocks + blockLength * count; at += blockLength)
      routine(
        table,
        scratch,
        integers[at],
        integers[at + 1],
        integers[at + 2],
        integers[at + 3],
        integers[at + 4],
      );
  }
}
