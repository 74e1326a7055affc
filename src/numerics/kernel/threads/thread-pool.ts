import { coreCount, nodeModule, roomForThreads, threadResources } from '../../../core/host.js';
import type { Blocks } from '../blocks.js';
import { blockLength, type Callback } from '../program.js';
import type { Workspace } from '../workspace.js';
import { headerBytes, looks, mathNames, Slot, workerSource } from './worker-source.js';

export const maximumThreads = 64;
/** A cautious cap, not a measured one: sweeps are short, and the work between them is not shared. */
const defaultThreads = 8;
/** Each thread needs this many cells in a sweep: 12 µs of native work, several times what handing it over costs. */
const cellsPerThread = 8000;
/** Starting a thread takes about 30 ms, so it waits until sweeps have covered this many cells: about 0.1 s. */
const cellsBeforeStarting = 3e7;
/** A thread claims this part of its share of what is left: few claims at first, and a short wait for the last. */
const partsPerThread = 2;
/**
 * How long a thread keeps looking before it sleeps, in ms. That bridges the work between two steps. In a virtual
 * machine, waking a thread costs the caller 10 µs, and the thread is several times that late.
 */
const usualPatience = 0.5;
/** Room for the modules of all kernels, in doubles: 2 MB, where one takes up to 50 kB. */
const codeSize = 2 ** 18;

function cores(): number {
  return nodeModule('os') ? coreCount() : navigator.hardwareConcurrency;
}

/** How many threads a run may use. */
export function threadLimit(wanted: number | undefined, cells: number): number {
  const most = wanted ?? Math.min(defaultThreads, Math.floor(cells / cellsPerThread));
  if (most <= 1) return 1;
  const inNode = nodeModule('os') !== undefined;
  if (!inNode && !(globalThis.crossOriginIsolated && typeof Worker === 'function')) return 1;
  return Math.min(wanted ?? Math.min(most, cores()), 1 + roomForThreads());
}

/** Starts a helper that does not keep the process alive. If it never arrives, the others do its share. */
function startWorker(data: object): void {
  const node = nodeModule('worker_threads');
  if (node) {
    const source = `(${workerSource})(require('node:worker_threads').workerData)`;
    new node.Worker(source, { eval: true, workerData: data, execArgv: [], resourceLimits: threadResources })
      .on('error', () => undefined)
      .unref();
  } else {
    const url = URL.createObjectURL(
      new Blob([`onmessage = ({ data }) => { (${workerSource})(data); close(); };`]),
    );
    new Worker(url).postMessage(data);
    URL.revokeObjectURL(url);
  }
}

/** Where helpers find a kernel in the shared memory, in bytes: its module, and the path of its addon, if it has one. */
export interface SharedCode {
  readonly module: number;
  readonly addon: number;
}

/** A kernel, as the pool sees it. */
export interface Sweeper {
  readonly table: number;
  /** Where it lists the arrays whose ghost cells each thread must fill: their number, and then their addresses. */
  readonly ghostTable: number;
  /** Only if helpers can run it. */
  readonly shared?: SharedCode;
  /** Computes `count` blocks on the calling thread, from the one at the address `blocks` on. */
  run(scratch: number, blocks: number, count: number): void;
}

/**
 * Threads that share each sweep. A block's result does not depend on who computes it, so neither does a run's. Each
 * thread claims a few blocks at a time, so one that is slow to start, or shares its core, holds nobody up for long.
 */
export class ThreadPool {
  /** One for each thread, the calling one first. */
  readonly scratches: readonly number[];
  /** The most threads that have been at work at once. */
  started = 1;
  private readonly patience: number;
  private readonly control: number;
  private readonly codeStart: number;
  private codeUsed = 0;
  private swept = 0;
  private slots: Int32Array = new Int32Array(0);
  private memory?: WebAssembly.Memory;

  constructor(
    private readonly workspace: Workspace,
    private limit: number,
    /** Whether the user asked for that many. */
    private readonly eager: boolean,
  ) {
    this.scratches = Array.from({ length: limit }, () => workspace.reserveScratch());
    // With more threads than cores, one that looks keeps another from its work.
    this.patience = limit > 1 && limit <= cores() ? usualPatience : 0;
    this.control = 2 * workspace.reserveLength(Slot.Alive + limit);
    this.codeStart = 8 * workspace.reserveLength(limit > 1 ? codeSize : 0);
  }

  /** Without a shared memory, the calling thread works alone. */
  begin(memory?: WebAssembly.Memory): void {
    this.memory = memory;
    this.slots = this.workspace.integers.subarray(this.control);
    if (!memory) this.limit = 1;
  }

  /** Puts a module where helpers find it. They cannot run one that calls a user's function. */
  shareModule(bytes: Uint8Array | undefined, callbacks: readonly Callback[]): SharedCode | undefined {
    const functions = callbacks.map((callback) => mathNames.findIndex((name) => Math[name] === callback));
    if (this.limit === 1 || !bytes || functions.includes(-1)) return undefined;
    const module = this.share(bytes, functions);
    return module ? { module, addon: 0 } : undefined;
  }

  shareAddon({ module }: SharedCode, file: string): SharedCode {
    return { module, addon: this.share(new TextEncoder().encode(file), []) };
  }

  /** Copies bytes behind a header, of their length and a few more integers. It returns 0 if there is no room. */
  private share(bytes: Uint8Array, numbers: readonly number[]): number {
    const start = this.codeStart + this.codeUsed;
    const size = headerBytes + 8 * Math.ceil(bytes.length / 8);
    if (this.codeUsed + size > 8 * codeSize) return 0;
    this.workspace.integers.set([bytes.length, ...numbers], start / 4);
    new Uint8Array(this.workspace.heap.buffer).set(bytes, start + headerBytes);
    this.codeUsed += size;
    return start;
  }

  private startWorkers(count: number): void {
    const { slots, memory, control, patience } = this;
    const { layout, columns, rows, ghosts } = this.workspace;
    for (let worker = 1; worker < count; worker++) {
      if (Atomics.exchange(slots, Slot.Alive + worker, 1) === 1) continue;
      try {
        startWorker({
          memory,
          control,
          worker,
          scratch: this.scratches[worker],
          stride: layout.stride,
          columns,
          rows,
          ghosts,
          patience,
        });
        this.started = Math.max(this.started, worker + 1);
      } catch {
        // Threads may be forbidden, or used up. The result is the same without.
      }
    }
  }

  /** Lets the helpers end. */
  shutDown(): void {
    this.limit = 1;
    Atomics.store(this.slots, Slot.ShutDown, 1);
    Atomics.add(this.slots, Slot.Round, 1);
    Atomics.notify(this.slots, Slot.Round);
  }

  /** A kernel with a maximum for each block writes them from the address `results` on. */
  sweep(kernel: Sweeper, blocks: Blocks, results = 0): void {
    const { slots } = this;
    this.swept += blocks.cells;
    // Inside a worker, the other cores are probably taken. Asking loads a module, so it waits until it matters.
    if (
      !this.eager &&
      this.limit > 1 &&
      this.swept >= cellsBeforeStarting &&
      nodeModule('worker_threads')?.isMainThread === false
    )
      this.limit = 1;
    const worthwhile = this.swept < cellsBeforeStarting ? 1 : Math.floor(blocks.cells / cellsPerThread);
    const threads = Math.min(this.limit, blocks.count, this.eager ? Infinity : worthwhile);
    if (!kernel.shared || threads <= 1)
      return kernel.run(results || this.scratches[0], blocks.address, blocks.count);
    this.startWorkers(threads);
    slots[Slot.Table] = kernel.table;
    slots[Slot.GhostTable] = kernel.ghostTable;
    slots[Slot.Results] = results;
    this.enqueue(kernel.shared, blocks, threads);
    for (let count = this.claim(); count > 0; count = this.claim()) {
      const first = Atomics.add(slots, Slot.Front, count);
      kernel.run(results ? results + first : this.scratches[0], blocks.address + blockLength * first, count);
      Atomics.sub(slots, Slot.Unfinished, count);
    }
    this.awaitOthers();
  }

  /** How many blocks the calling thread has taken on. */
  private claim(): number {
    const { slots } = this;
    const wanted = Math.ceil(Atomics.load(slots, Slot.Unclaimed) / slots[Slot.Parts]);
    return wanted > 0 ? Math.min(wanted, Atomics.sub(slots, Slot.Unclaimed, wanted)) : 0;
  }

  private enqueue({ module, addon }: SharedCode, { address, count }: Blocks, threads: number): void {
    const { slots } = this;
    slots[Slot.Front] = 0;
    slots[Slot.Back] = 0;
    slots[Slot.Count] = count;
    slots[Slot.Unfinished] = count;
    slots[Slot.Parts] = partsPerThread * threads;
    slots[Slot.Blocks] = address;
    slots[Slot.Module] = module;
    slots[Slot.Addon] = addon;
    Atomics.store(slots, Slot.Unclaimed, count);
    Atomics.add(slots, Slot.Round, 1);
    if (Atomics.load(slots, Slot.Sleeping) > 0) Atomics.notify(slots, Slot.Round);
  }

  private awaitOthers(): void {
    const { slots } = this;
    let end = 0;
    for (let look = 1; ; look++) {
      const left = Atomics.load(slots, Slot.Unfinished);
      if (left <= 0) break;
      if (look % looks !== 0) continue;
      end ||= performance.now() + this.patience;
      // A page's own thread may not sleep. It waits for one claim at most.
      if (performance.now() > end && typeof document === 'undefined')
        Atomics.wait(slots, Slot.Unfinished, left, 1);
    }
    if (slots[Slot.Failed]) throw new Error('A helper thread could not run its kernel. Pass threads: 1.');
  }
}
