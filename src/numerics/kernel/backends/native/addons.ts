import type { NativeSweep } from './c-source.js';
import { KernelCache } from './cache.js';
import { Compilation } from './compilation.js';
import { type Compiler, findCompiler } from './compiler.js';
import { attempt, digestOf, node } from './node.js';

/** A compiled kernel, and the file from which other threads can load it. */
export interface Addon {
  readonly sweep: NativeSweep;
  readonly file: string;
}

/** What this thread knows of one kernel. It outlasts a run, so that many short runs count as one long one. */
export interface AddonEntry {
  readonly key: string;
  readonly source: string;
  addon?: Addon;
  /** The cells that WebAssembly has swept in its place. */
  swept: number;
  /** The highest priority at which a compilation has been started. */
  tried?: 'idle' | 'normal';
}

/** In ms. */
const pollInterval = 50;

function load(file: string): Addon {
  const module: { exports: unknown } = { exports: {} };
  process.dlopen(module, file);
  if (typeof module.exports !== 'function') throw new Error('the compiled file is not a kernel');
  return { sweep: module.exports as NativeSweep, file };
}

const known = new Map<string, Addons>();

/** The kernels of one compiler and one cache. It runs one compilation at a time. */
export class Addons {
  /** Why the latest compilation failed. */
  failure?: string;
  private readonly entries = new Map<string, AddonEntry>();
  private running?: { compilation: Compilation; waiting: AddonEntry[]; timer: NodeJS.Timeout };

  private constructor(
    private readonly compiler: Compiler,
    private readonly cache?: KernelCache,
  ) {}

  /** It throws the reason if native kernels cannot run here. */
  static open(): Addons {
    const compiler = findCompiler();
    const cache = KernelCache.open();
    const key = `${compiler.identity}${cache?.folder}`;
    if (!known.has(key)) known.set(key, new Addons(compiler, cache));
    return known.get(key) as Addons;
  }

  /** A kernel's entry, with its addon if that is in the cache. */
  entryFor(source: string): AddonEntry {
    const key = digestOf(this.compiler.identity + source);
    const entry = this.entries.get(key) ?? { key, source, swept: 0 };
    this.entries.set(key, entry);
    this.loadCached(entry);
    return entry;
  }

  private loadCached(entry: AddonEntry): void {
    const file = entry.addon ? undefined : this.cache?.find(entry.key);
    if (file) entry.addon = attempt(() => load(file));
  }

  /** Starts on the kernels in the background, unless that has been tried, or other work is as pressing. */
  request(entries: readonly AddonEntry[], priority: 'idle' | 'normal'): void {
    const wanted = entries.filter(({ addon, tried }) => !addon && tried !== priority && tried !== 'normal');
    if (wanted.length === 0 || (this.running && (priority === 'idle' || !this.running.compilation.idle)))
      return;
    // Another process may have compiled them meanwhile.
    wanted.forEach((entry) => this.loadCached(entry));
    this.start([...new Set(wanted.filter(({ addon }) => !addon))], priority);
  }

  /** Compiles a kernel if need be, and waits for it. If there is still no addon, `failure` says why. */
  require(entry: AddonEntry): void {
    if (entry.addon) return;
    this.start([entry], 'normal');
    for (const pause = new Int32Array(new SharedArrayBuffer(4)); this.running; this.poll())
      Atomics.wait(pause, 0, 0, 1);
  }

  private start(waiting: AddonEntry[], priority: 'idle' | 'normal'): void {
    if (waiting.length === 0) return;
    for (const interrupted of this.running?.waiting ?? []) interrupted.tried = undefined;
    this.stop();
    for (const entry of waiting) entry.tried = priority;
    const sources = waiting.map(({ source }) => source);
    const begin = (folder: string): Compilation =>
      new Compilation(this.compiler, sources, folder, priority === 'idle');
    try {
      const { cache } = this;
      const compilation = (cache && attempt(() => begin(cache.folder))) ?? begin(node('os').tmpdir());
      // The timer collects what is finished after the run, for the next one.
      this.running = { compilation, waiting, timer: setInterval(() => this.poll(), pollInterval).unref() };
    } catch (error) {
      this.failure = (error as Error).message;
    }
  }

  /** Loads what the compiler has finished. */
  poll(): void {
    while (this.running) {
      const outcome = this.running.compilation.next();
      if (!outcome) return;
      const entry = this.running.waiting.shift() as AddonEntry;
      if ('file' in outcome) this.adopt(entry, outcome.file);
      else this.failure = outcome.failure;
      if (!entry.addon || this.running.waiting.length === 0) this.stop();
    }
  }

  private adopt(entry: AddonEntry, compiled: string): void {
    const file = attempt(() => this.cache?.add(entry.key, compiled)) ?? compiled;
    try {
      entry.addon = load(file);
    } catch (error) {
      this.failure = `what the C compiler made could not be loaded (${(error as Error).message})`;
      this.cache?.remove(file);
    }
  }

  private stop(): void {
    if (!this.running) return;
    clearInterval(this.running.timer);
    this.running.compilation.close();
    this.running = undefined;
    this.cache?.trim();
  }
}
