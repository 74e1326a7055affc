import { WildfireError } from '../../core/errors.js';
import type { Backend } from './backends/backend.js';
import type { Addon } from './backends/native/addons.js';
import type { Candidate } from './backends/native/changeover.js';
import { lower } from './lower.js';
import type { Callback, Program, Routine } from './program.js';
import type { KernelDefinition, Variable } from './stencil.js';
import type { SharedCode, Sweeper, ThreadPool } from './threads/thread-pool.js';
import { trackUniforms, type Uniforms } from './uniforms.js';
import { maximumMaxima, type Workspace } from './workspace.js';

/** What the kernels of one simulation share. */
export interface Machine {
  readonly workspace: Workspace;
  readonly backend: Backend;
  readonly threadPool: ThreadPool;
  readonly uniforms: Uniforms;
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
  sweeps = 0;
  swept = 0;
  private addon?: Addon;
  private readonly arrays: readonly Variable[];
  private readonly refreshUniforms: () => void;

  constructor(
    private readonly machine: Machine,
    definition: KernelDefinition,
  ) {
    const { workspace, backend, threadPool } = machine;
    const { heap, layout } = workspace;
    const lowered = lower(definition, layout, backend.name !== 'js');
    ({
      program: this.program,
      callbacks: this.callbacks,
      stencilled: this.stencilled,
      arrays: this.arrays,
    } = lowered);
    if (lowered.temporaries > workspace.temporaries || this.program.maxima > maximumMaxima)
      throw new WildfireError('too-large', 'The model has too many fields or constraints to compile.');
    const { routine, bytes } = backend.link(this.program, this.callbacks);
    const table = workspace.reserveTable(2 * lowered.uniforms.length + this.arrays.length);
    [this.routine, this.table, this.shared] = [routine, table, threadPool.shareModule(bytes, this.callbacks)];
    this.refreshUniforms = trackUniforms(lowered.uniforms, machine.uniforms, (slot, value) => {
      heap[table + 2 * slot] = heap[table + 2 * slot + 1] = value;
    });
    backend.changeover?.add(this);
  }

  adopt(addon: Addon): void {
    this.addon = addon;
    this.shared &&= this.machine.threadPool.shareAddon(this.shared, addon.file);
    this.machine.backend.name = 'native';
  }

  /** Brings the table up to date. */
  refresh(): void {
    const { arrays } = this;
    const { heap } = this.machine.workspace;
    const addresses = this.table + 2 * this.program.uniforms;
    this.refreshUniforms();
    for (let index = 0; index < arrays.length; index++)
      heap[addresses + index] = arrays[index].buffer.address;
  }

  run(scratch: number, blocks: number, count: number): void {
    const { heap, integers, layout } = this.machine.workspace;
    const { routine, table } = this;
    if (this.addon) return this.addon.sweep(heap, layout.stride, table, scratch, blocks, count);
    for (let at = blocks; at < blocks + 4 * count; at += 4)
      routine(table, scratch, integers[at], integers[at + 1], integers[at + 2], integers[at + 3]);
  }
}
